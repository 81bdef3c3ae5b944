//! Tests of the real binary. They form one executable, so that they link once.

mod accuracy;
mod architecture;
mod close_limit;
mod cluster;
mod combinations;
mod faults;
mod fields;
mod grid_defaults;
mod horizon;
mod inputs;
mod library;
mod particle;
mod perturbation;
mod release;
mod results;
mod second_order;
mod slicings;
mod solver;
mod support;
mod worldtube;

//! The run: set up, step, observe, checkpoint.

pub mod close_limit;
mod features;
pub mod gauge;
mod gaussian;
mod grid;
mod hooks;
mod observer;
pub mod particle;
mod problem;
pub mod run;
mod schedule;
pub mod slice_data;
mod solver;
pub mod spacetime;
pub mod worldtube;

pub use grid::Grid;
pub use hooks::*;
pub use problem::Problem;
pub use solver::{MONITOR_SERIES, MONITOR_TOLERANCE, Solver};

//! Gravitational perturbations of a Schwarzschild black hole, after O. Sarbach and M. Tiglio,
//! Phys. Rev. D 64, 084016 (2001).

mod analysis;
mod boundaries;
#[doc(hidden)]
pub mod cli;
mod error;
mod feature;
mod formats;
mod gauge;
mod geometry;
mod initial_data;
mod input;
mod job;
pub mod matching;
mod math;
mod numerics;
mod parallel;
mod parameters;
mod physics;
pub mod pointwise;
mod postprocess;
mod problem;
mod report;
mod solver;
mod sources;
mod spacetime;
mod storage;

mod warning;

pub use error::Error;
pub use parameters::Parameters;

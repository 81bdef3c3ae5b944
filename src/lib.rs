//! Gravitational perturbations of a Schwarzschild black hole, after O. Sarbach and M. Tiglio,
//! Phys. Rev. D 64, 084016 (2001).

mod analysis;
#[doc(hidden)]
pub mod cli;
mod error;
mod evolution;
mod geometry;
mod input;
pub mod matching;
mod math;
mod numerics;
mod parallel;
mod physics;
pub mod pointwise;
mod storage;

pub use error::Error;

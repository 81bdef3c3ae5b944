//! Gravitational perturbations of a Schwarzschild black hole, after O. Sarbach and M. Tiglio,
//! Phys. Rev. D 64, 084016 (2001).
//!
//! - [`Simulation`] evolves a problem in memory, from YAML text or from [`Parameters`].
//! - [`Horizon`] gives the horizon's geometry from the master functions on it.
//! - [`pointwise`] maps between master functions, ADM amplitudes and Weyl scalars at one point.
//! - [`matching`] evolves the exterior of a 3D code's domain, step by step with that code.

#![cfg_attr(not(test), warn(clippy::disallowed_methods))]

mod analysis;
mod boundaries;
#[doc(hidden)]
pub mod cli;
mod equations;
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
mod simulation;
mod solver;
mod sources;
mod spacetime;
mod storage;

mod warning;

pub use analysis::horizon::{Horizon, HorizonSurface};
pub use error::{Error, ErrorKind};
pub use parameters::Parameters;
pub use physics::{Mode, Parity};
pub use simulation::{Simulation, Slice};
pub use warning::Warning;

//! Formulas at a point. Nothing here knows of grids, ranks or files.

pub mod close_limit;
pub mod energy;
mod mode;
pub mod particle;
pub mod perturbation;
pub mod potential;
pub mod radiation;
pub mod sphere;

pub use mode::{Mode, Parity};

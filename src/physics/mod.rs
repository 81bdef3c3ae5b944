//! Formulas at a point. Nothing here knows of grids, ranks or files.
//!
//! "The paper" is O. Sarbach and M. Tiglio, Phys. Rev. D 64, 084016 (2001). Throughout the crate
//! its equations are numbered as in the preprint, arXiv:gr-qc/0104061v2.

pub mod close_limit;
pub mod energy;
pub mod horizon;
mod mode;
pub mod particle;
pub mod perturbation;
pub mod potential;
pub mod radiation;
pub mod second_order;
pub mod sphere;

pub use mode::{Mode, Parity};

//! The run: set up, step, observe, checkpoint.

pub mod close_limit;
pub mod gauge;
mod grid;
mod hooks;
pub mod particle;
pub mod run;
pub mod slice_data;
pub mod spacetime;
pub mod worldtube;

pub use grid::Grid;
pub use hooks::*;

//! The rank grid, its messages and its reductions. The only user of MPI.

mod launch;
mod layout;
mod memory;
mod rank_grid;
mod world;

pub use launch::{Launch, forgo_clean_shutdown};
pub use layout::{Layout, Share};
pub use memory::check_memory;
pub use rank_grid::RankGrid;
pub use world::World;

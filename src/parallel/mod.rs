//! The rank grid, its messages and its reductions. Only `mpi_communicator` and `launch` call MPI.

mod alarm;
mod launch;
mod layout;
mod memory;
mod mpi_communicator;
mod portions;
mod rank_grid;
mod usage;
mod world;

pub use alarm::Alarm;
pub use launch::Launch;
pub use layout::{Layout, Share};
pub use memory::{check_memory, check_node_memory};
pub use mpi_communicator::Message;
pub use rank_grid::RankGrid;
pub use usage::{MessageCost, peak_memory, processor_seconds};
pub use world::World;

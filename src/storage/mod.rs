//! The files in a run's folder.

pub mod checkpoint;
mod checksum;
pub mod extrapolation;
pub mod names;
pub mod recorded;
pub mod rows;
mod shared;
pub mod snapshot;
mod step_files;
pub mod waveforms;

pub use shared::check_is_shared;
pub use step_files::StepFiles;

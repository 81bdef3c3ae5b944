//! The files in a run's folder.

pub mod checkpoint;
pub mod extrapolation;
pub mod journal;
pub mod names;
pub mod recorded;
mod shared;
pub mod snapshot;
mod step_files;
pub mod waveforms;

pub use shared::check_is_shared;
pub use step_files::StepFiles;

//! The files in a run's folder.

pub mod checkpoint;
pub mod extrapolation;
pub mod journal;
mod series;
mod shared;
pub mod snapshot;
mod step_files;
pub mod waveforms;

pub use series::{SeriesSpec, row_width};
pub use shared::{MatrixBlock, Transfer};
pub use step_files::StepFiles;

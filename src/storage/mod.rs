//! Files. The only user of HDF5.

pub mod checkpoint;
pub mod disk;
pub mod export;
pub mod hdf;
pub mod journal;
mod series;
mod shared;
pub mod slice;
pub mod snapshot;
mod step_files;
pub mod waveforms;
pub mod worldtube;

pub use series::{SeriesSpec, row_width};
pub use shared::{Block, Transfer};
pub use step_files::StepFiles;

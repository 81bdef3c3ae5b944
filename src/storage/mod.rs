//! Files. The only user of HDF5.

pub mod export;
mod series;
pub mod slice;
pub mod worldtube;

pub use series::{SeriesSpec, row_width};

//! Files that rwz exchanges with other codes, and what all files have in common.

pub mod disk;
pub mod export;
pub mod hdf;
pub mod hdf_image;
pub mod slice;
pub mod worldtube;

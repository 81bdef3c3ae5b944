//! Files. The only user of HDF5.

pub mod export;
pub mod slice;
pub mod worldtube;

//! From file to file: exports, the metric of a stored slice, and the master functions of ADM data.

pub mod export;
pub mod slice;
pub mod worldtube;

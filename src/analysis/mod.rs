//! From stored runs and data to results.

pub mod convergence;
pub mod export;
pub mod orbit;
pub mod report;
pub mod slice;
pub mod worldtube;

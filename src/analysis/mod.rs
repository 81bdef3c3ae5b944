//! From stored runs and data to results.

pub mod convergence;
pub mod export;
pub mod orbit;
pub mod page;
pub mod record;
pub mod report;
pub mod signal;
pub mod slice;
pub mod worldtube;

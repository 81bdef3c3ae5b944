//! Data that drive the inner edge.

pub mod worldtube;

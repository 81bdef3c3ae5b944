//! From file to file: exports, the horizon, the metric of a stored slice, and the master
//! functions of ADM data.

#![allow(clippy::disallowed_methods, reason = "nothing here feeds an evolution")]

pub mod export;
pub mod horizon;
pub mod slice;
pub mod worldtube;

//! From waveforms and slices, as arrays, to results.

#![allow(clippy::disallowed_methods, reason = "nothing here feeds an evolution")]

pub mod convergence;
pub mod orbit;
pub mod reconstruction;
pub mod record;
pub mod signal;

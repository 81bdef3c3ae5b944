//! From waveforms and slices, as arrays, to results.

pub mod convergence;
pub mod orbit;
pub mod reconstruction;
pub mod record;
pub mod signal;

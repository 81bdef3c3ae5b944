//! From waveforms and slices, as arrays, to results.

#![allow(clippy::disallowed_methods, reason = "nothing here feeds an evolution")]

pub mod absorption;
pub mod accuracy;
pub mod budget;
pub mod convergence;
pub mod fluxes;
pub mod found_tones;
pub mod horizon;
pub mod in_plane;
pub mod merger;
pub mod orbit;
pub mod quadratic_modes;
pub mod reconstruction;
pub mod record;
pub mod redshift;
pub mod run;
pub mod signal;
pub mod spectrum;
pub mod tails;
pub mod tones;

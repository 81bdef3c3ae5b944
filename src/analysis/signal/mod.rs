//! Tools for time series, whose times increase but need not be evenly spaced.

mod envelope;
mod free_tones;
mod ringdown;
mod sampling;
mod tail;
mod tone_filter;

pub use crate::math::quadrature::{integral, quadrature_weights};
pub use envelope::envelope;
pub use free_tones::{FoundTone, find_tones};
pub use ringdown::{NoRingdown, Ringdown, Tone, ToneReading, fit_ringdown};
pub use sampling::{EvenSampling, principal_direction};
pub use tail::{Tail, fit_tail};
pub use tone_filter::ToneFilter;

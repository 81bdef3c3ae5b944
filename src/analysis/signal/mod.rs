//! Tools for time series, whose times increase but need not be evenly spaced.

mod ringdown;
mod sampling;
mod spectrum;
mod tail;

pub use ringdown::{NoRingdown, Ringdown, fit_ringdown};
pub use sampling::{EvenSampling, integral, principal_direction, quadrature_weights};
pub use spectrum::Spectrometer;
pub use tail::{Tail, fit_tail};

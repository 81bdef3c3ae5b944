//! The bounds of the tests of close-limit collisions. Errors of series are relative to their peak,
//! and others to their value, unless they are called absolute.

/// The energy at null infinity, against the frequency domain.
pub const ENERGY: f64 = 1e-5;
/// The angular momentum, against the same.
pub const ANGULAR_MOMENTUM: f64 = 3e-5;
/// The signed news, against the same.
pub const WAVEFORM: f64 = 1e-5;
/// The master function, against a run with a distant layer.
pub const LAYER_OFFSET: f64 = 1e-4;
/// The master function, against a run with half the mass.
pub const MASS_SCALING: f64 = 1e-9;
/// Isotropic coordinates against the tortoise coordinate.
pub const OTHER_COORDINATES: f64 = 1e-8;
/// The Painlevé-Gullstrand pair's energy, in each mode and in all, against the frequency domain.
pub const FLAT_PAIR_ENERGY: f64 = 1e-6;
/// Its signed news, against the same.
pub const FLAT_PAIR_NEWS: f64 = 1e-4;
/// Its master function, which the fading of the data shifts.
pub const FLAT_PAIR_STRAIN: f64 = 3e-3;
/// The stated error of an energy, over the true one.
pub const STATED_ERROR: std::ops::Range<f64> = 0.5..100.0;

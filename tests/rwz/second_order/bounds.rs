//! The bounds of the tests of the second order. Errors of series are relative to their peak.

/// The default scheme, against the reference waveforms; and two forms of one problem.
pub const WAVEFORM: f64 = 1e-7;
/// How far a measured order may be from the scheme's.
pub const ORDER: f64 = 0.5;
/// Ψ4 against differences of the strain, and the memory against a sum over the rows.
pub const DIFFERENCES: f64 = 1e-6;
/// Two forms of one quantity, which differ by rounding. Ψ4 has two derivatives of that.
pub const ROUNDING: f64 = 1e-9;
/// A complex ratio from single tones, and from a pulse, relative to its modulus.
pub const RATIO_FROM_TONES: f64 = 1e-5;
pub const RATIO_FROM_A_PULSE: f64 = 1e-3;
pub const RATIO_AT_ORDER_2: f64 = 1e-3;
/// The rounding of the reference ratios.
pub const REFERENCE_RATIO: f64 = 1e-9;
/// The frequency of a quadratic mode from single tones, for M = 1.
pub const FREQUENCY: f64 = 1e-5;
/// A single tone at first order, against its exponential.
pub const TONE: f64 = 1e-9;
/// A tail's exponent.
pub const TAIL_EXPONENT: f64 = 0.05;

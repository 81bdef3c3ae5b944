//! The bounds of the tests of the evolution. Errors of series are relative to their peak,
//! and others to their value, unless they are called absolute.

/// How far the order in space may be from the scheme's.
pub const SPACE_ORDER: f64 = 0.3;
/// The same in time.
pub const TIME_ORDER: f64 = 0.2;

/// The same in double-double.
pub const DOUBLE_DOUBLE_ORDER: f64 = 0.3;
/// The change between its two finest levels; absolute.
pub const DOUBLE_DOUBLE_ERROR: f64 = 1e-18;
/// The size of the l = 4 tail.
pub const TAIL_OF_L_4: f64 = 1e-19;
/// A tail's local exponent, against Price's.
pub const TAIL_EXPONENT: f64 = 0.03;

/// What is left of a pulse of height 1 at t = 30,000 M; absolute.
pub const DECAYED: f64 = 1e-11;

/// The monitors of the energy balance and the constraint.
pub const MONITORS: f64 = 1e-8;
/// The energy through both edges by t = 150 M, against that of the data.
pub const RADIATED_ENERGY: f64 = 1e-4;

/// The default scheme, against spectral waveforms.
pub const SPECTRAL_REFERENCE: f64 = 1e-9;
/// A complex mode, against the real one that it scales.
pub const COMPLEX_AMPLITUDE: f64 = 1e-13;
/// The height of a pulse that has travelled.
pub const PULSE_HEIGHT: f64 = 0.01;
/// What goes the other way.
pub const PULSE_REFLECTION: f64 = 0.02;
/// Ψ0 at the horizon, against differences of `master_dot`.
pub const HORIZON_CURVATURE: f64 = 1e-7;

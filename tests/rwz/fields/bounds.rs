//! The bounds of the tests of other fields. Errors of series are relative to their peak, those of
//! frequencies are absolute for M = 1, and others are relative to their value.

/// The default scheme, against spectral waveforms and their energies.
pub const WAVEFORM: f64 = 1e-8;
pub const ENERGY: f64 = 1e-7;
/// A fitted fundamental of a massless field with l ≥ 1, and Leaver's value that it is shown with.
pub const FREQUENCY: f64 = 1e-7;
pub const LEAVER: f64 = 1e-12;
/// The same fit for l = 0 and for a massive field, whose tails are strong.
pub const FREQUENCY_UNDER_A_TAIL: f64 = 1e-5;
/// A tone that was found without a frequency to look for: the best of a run, and any.
pub const BEST_TONE: f64 = 1e-6;
pub const TONE: f64 = 1e-4;
/// A tail's exponent, against Price's; and its size at t = 1000 M, against the reference.
pub const TAIL_EXPONENT: f64 = 0.03;
pub const TAIL: f64 = 1e-3;
/// The exponent of a massive field's amplitude, against −l − 3/2.
pub const MASSIVE_EXPONENT: f64 = 0.1;

/// The monitors of the energy balance and the constraint.
pub const MONITORS: f64 = 1e-8;
/// Two forms of one quantity, which differ by rounding.
pub const IDENTITY: f64 = 1e-11;
/// A recorded derivative, against differences between observers.
pub const DIFFERENCES: f64 = 1e-6;
/// The net energy through a sphere, against what the hole has taken.
pub const NET_ENERGY: f64 = 1e-5;
/// A bump against its formula, in double-double.
pub const THIRTY_DIGITS: f64 = 1e-27;
/// How far a measured order may be from the scheme's.
pub const ORDER: f64 = 0.4;
/// The default edge of a massive field, against one further out.
pub const FAR_EDGE: f64 = 1e-11;

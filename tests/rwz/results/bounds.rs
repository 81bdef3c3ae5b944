//! The bounds of the tests of waves, reports and studies. Errors of series are relative to their peak,
//! and others to their value, unless they are called absolute.

/// How far a study's order may be from the scheme's.
pub const STUDY_ORDER: f64 = 0.6;
/// A study's estimated error over the true one.
pub const ERROR_RATIO: std::ops::Range<f64> = 0.5..3.0;
/// The extrapolated waveform's error over the finest level's.
pub const EXTRAPOLATION_GAIN: f64 = 0.5;
/// The energy's estimated error over the true one.
pub const LEAST_ENERGY_RATIO: f64 = 0.5;
/// The energy's estimated relative error over the waveform's true one.
pub const ENERGY_ESTIMATE: f64 = 10.0;
/// The error of a study in double-double.
pub const DOUBLE_DOUBLE_ERROR: f64 = 1e-18;
/// Its least order.
pub const DOUBLE_DOUBLE_ORDER: f64 = 7.5;

/// Exported Ψ4, against the run's.
pub const EXPORTED_PSI4: f64 = 1e-15;

/// A fitted Mω, against Leaver's; absolute if that is above 1.
pub const FITTED_FREQUENCY: f64 = 1e-5;
/// A fitted tail's exponent, against Price's.
pub const TAIL_EXPONENT: f64 = 0.03;

/// The strain, against the master functions.
pub const STRAIN: f64 = 1e-14;
/// Ψ4 and Ψ0, against differences of the strain and of `master_dot`.
pub const WEYL_SCALARS: f64 = 1e-7;
/// The monitor of the energy balance.
pub const ENERGY_BALANCE: f64 = 1e-8;
/// The energy through both ends, against that of the data.
pub const RADIATED_ENERGY: f64 = 1e-8;
/// The spectrum's integral, against that energy.
pub const SPECTRUM_SUM: f64 = 1e-8;
/// Greybody factors, against the frequency domain; absolute.
pub const GREYBODY_FACTOR: f64 = 1e-6;

//! How far results may be from those of version 0.1.0, relative to their peak.

/// Any series or field.
pub const AGREEMENT: f64 = 1e-11;
/// Version 0.1.0 rounded a source differently. The master function differs by 1e-14, and each time
/// derivative magnifies that about 60 times.
pub const AGREEMENT_OF_PARTICLE: f64 = 2e-10;
/// A run whose prescribed lapse depends on t. Version 0.1.0 took a Runge-Kutta step for it, so the two
/// agree only to the error of a time step.
pub const AGREEMENT_OF_GAUGE: f64 = 1e-7;
/// The sum of both words of a double-double run.
pub const AGREEMENT_IN_DOUBLE_DOUBLE: f64 = 1e-25;

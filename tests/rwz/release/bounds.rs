//! How far results may be from those of version 0.1.0, relative to their peak.

/// Any series or field.
pub const AGREEMENT: f64 = 1e-11;
/// The sum of both words of a double-double run.
pub const AGREEMENT_IN_DOUBLE_DOUBLE: f64 = 1e-25;

//! The bounds of the tests of stored files. Errors of series are relative to their peak,
//! and others to their value, unless they are called absolute.

/// A snapshot's areal radius; absolute.
pub const SNAPSHOT_RADIUS: f64 = 1e-13;
/// The first snapshot's fields, against the Gaussian.
pub const SNAPSHOT_FIELDS: f64 = 1e-9;

/// A continued run of format 1, against a new run of its input.
pub const CONTINUED_AGAINST_NEW: f64 = 1e-6;

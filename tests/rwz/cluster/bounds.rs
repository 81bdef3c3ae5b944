//! The bounds of the tests of stored files. Errors of series are relative to their peak,
//! and others to their value, unless they are called absolute.

/// A snapshot's areal radius; absolute.
pub const SNAPSHOT_RADIUS: f64 = 1e-13;
/// The first snapshot's fields, against the Gaussian.
pub const SNAPSHOT_FIELDS: f64 = 1e-9;

/// The waveform file's size, and the bytes written to it, over those of its numbers.
pub const DISK: f64 = 1.3;
/// The bytes that the busiest of four ranks writes, over a quarter of those that one rank does.
pub const WRITERS_BALANCE: f64 = 1.3;

/// The rows of a run whose interval was changed, against one that has a row at every step. Their
/// time steps differ by round-off.
pub const OTHER_ROWS: f64 = 1e-12;
/// The error that the report states for the energies from such rows.
pub const UNEVEN_ROWS: f64 = 1e-2;

/// A continued run of format 1, against a new run of its input.
pub const CONTINUED_AGAINST_NEW: f64 = 1e-6;

//! The bounds of the tests of users' slicings. Errors of series are relative to their peak,
//! and others to their value, unless they are called absolute.

/// Kerr-Schild as formulas, against the built-in slicing.
pub const FORMULAS: f64 = 1e-12;
/// The same as a table.
pub const TABLE: f64 = 1e-10;
/// The same with r ≠ x and another clock.
pub const STRETCHED: f64 = 1e-9;

/// A wave in flat space, against the exact one.
pub const FLAT_SPACE: f64 = 1e-9;

/// Mω of l = 2, against Leaver's; absolute.
pub const FREQUENCY: f64 = 1e-8;

/// The time-dependent example, against Kerr-Schild.
pub const TIME_DEPENDENT: f64 = 1e-8;
/// How far its order may be from the scheme's.
pub const ORDER: f64 = 0.4;
/// The default step on a slicing that changes quickly, against Kerr-Schild with the same cells.
pub const FAST_SLICING: f64 = 2e-8;
/// At an absorbing edge whose speeds change: the scheme's order, the cells, and the error with twice as many.
pub const MOVING_EDGE: [(u32, u32, f64); 3] = [(4, 400, 1e-6), (6, 400, 1e-9), (8, 400, 1e-12)];

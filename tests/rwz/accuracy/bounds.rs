//! What the tests of `accuracy` allow. A requested accuracy is its own bound.

/// The stated error of an energy over the true one.
pub const LEAST_STATED_OVER_TRUE: f64 = 0.5;
/// In M: with its usual switch-on, the orbit at 10 M needs twice as long for 1e-6.
pub const LATEST_END_OF_CIRCULAR_ORBIT: f64 = 700.0;

//! Numbers rounded for people to read.

/// Rounds to significant digits. Ten digits hide the round-off of a computed number.
pub fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A time or a length, to six digits and without trailing zeros.
pub fn plain(value: f64) -> String {
    let rounded = to_digits(value, 6);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        // Adding 0 turns −0 into 0.
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

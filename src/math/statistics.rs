//! The modulus of a number, and the peak and the median of a list.

use num_complex::Complex64;

/// |z|, with the same bits on every machine.
pub fn modulus(z: Complex64) -> f64 {
    libm::hypot(z.re, z.im)
}

/// The largest modulus.
pub fn peak(values: &[Complex64]) -> f64 {
    values.iter().copied().map(modulus).fold(0.0, f64::max)
}

/// The middle value, or the upper of two.
pub fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

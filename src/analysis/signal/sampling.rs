//! Prepares a series for a fit or a transform: makes it real, and evenly spaced.

use num_complex::Complex64;

use crate::math::lagrange::{Interpolator, window};
use crate::math::{Linear, peak};

/// The phase factor that makes the real part of a series as large as it can be. The equation is
/// real, so that part is a solution too. It is 1 for a real series.
pub fn principal_direction(values: &[Complex64]) -> Complex64 {
    let scale = peak(values).max(f64::MIN_POSITIVE);
    let squares: Complex64 = values.iter().map(|value| (value / scale).powi(2)).sum();
    Complex64::cis(-squares.arg() / 2.0)
}

/// Takes series to evenly spaced times over the same span, at order 12.
pub struct EvenSampling {
    pub start: f64,
    pub step: f64,
    /// One for each new time; none if the times are even already.
    stencils: Vec<Interpolator<f64, 1>>,
}

impl EvenSampling {
    /// There must be two times or more.
    pub fn new(times: &[f64]) -> Self {
        let start = times[0];
        let step = (times[times.len() - 1] - start) / (times.len() - 1) as f64;
        let even = |row: usize| start + step * row as f64;
        let stencil_at = |row: usize| {
            let rows = window(times.len(), times.partition_point(|&t| t < even(row)), 12);
            Interpolator::through(rows, |i| (times[i] - even(row)) / step, 0.0)
        };
        let is_even = (0..times.len()).all(|row| (times[row] - even(row)).abs() < 1e-9 * step);
        let stencils =
            if is_even { Vec::new() } else { (0..times.len()).map(stencil_at).collect() };
        Self { start, step, stencils }
    }

    pub fn apply<T: Linear>(&self, values: &[T]) -> Vec<T> {
        if self.stencils.is_empty() {
            return values.to_vec();
        }
        self.stencils.iter().map(|stencil| stencil.apply(|row| values[row])[0]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uneven_samples_are_made_even() {
        let even = (0..=100).map(|i| 10.0 * f64::from(i) / 100.0);
        let times: Vec<f64> = even.map(|s| s + 0.3 * s.sin()).collect();
        let sampling = EvenSampling::new(&times);
        let values = sampling.apply(&times.iter().map(|t| t.cos()).collect::<Vec<_>>());
        for (row, value) in values.iter().enumerate() {
            assert!((value - (sampling.step * row as f64).cos()).abs() < 1e-12);
        }
    }
}

//! Integration and interpolation by polynomials through the nearest samples.

use std::ops::Mul;

use num_complex::Complex64;

use crate::math::lagrange::{taylor_weights, window};
use crate::math::peak;

/// The phase factor that makes the real part of a series as large as it can be. The equation is
/// real, so that part is a solution too. It is 1 for a real series.
pub fn principal_direction(values: &[Complex64]) -> Complex64 {
    let scale = peak(values).max(f64::MIN_POSITIVE);
    let squares: Complex64 = values.iter().map(|value| (value / scale).powi(2)).sum();
    Complex64::cis(-squares.arg() / 2.0)
}

/// Weights of the samples in the integral over the part of `span` that they cover. The rule has
/// order 8, and away from the ends of evenly spaced times it is the trapezoidal one.
pub fn quadrature_weights(times: &[f64], span: [f64; 2]) -> Vec<f64> {
    let mut weights = vec![0.0; times.len()];
    for upper in 1..times.len() {
        let (from, to) = (times[upper - 1].max(span[0]), times[upper].min(span[1]));
        if from >= to {
            continue;
        }
        let rows = window(times.len(), upper, 8);
        let nodes: Vec<f64> =
            times[rows.clone()].iter().map(|t| (t - from) / (to - from)).collect();
        for (power, terms) in taylor_weights(&nodes, 0.0, nodes.len()).iter().enumerate() {
            for (weight, term) in weights[rows.clone()].iter_mut().zip(terms) {
                *weight += term * (to - from) / (power + 1) as f64;
            }
        }
    }
    weights
}

/// Σ weight × `integrand(row)`.
pub fn integral(weights: &[f64], integrand: impl Fn(usize) -> f64) -> f64 {
    weights.iter().enumerate().map(|(row, weight)| weight * integrand(row)).sum::<f64>() + 0.0
}

/// Takes series to evenly spaced times over the same span, at order 12.
pub struct EvenSampling {
    pub start: f64,
    pub step: f64,
    /// The first row and the weights for each new time; none if the times are even already.
    stencils: Vec<(usize, Vec<f64>)>,
}

impl EvenSampling {
    /// There must be two times or more.
    pub fn new(times: &[f64]) -> Self {
        let start = times[0];
        let step = (times[times.len() - 1] - start) / (times.len() - 1) as f64;
        let even = |row: usize| start + step * row as f64;
        let stencil_at = |row: usize| {
            let rows = window(times.len(), times.partition_point(|&t| t < even(row)), 12);
            let nodes: Vec<f64> =
                times[rows.clone()].iter().map(|t| (t - even(row)) / step).collect();
            (rows.start, taylor_weights(&nodes, 0.0, 1).swap_remove(0))
        };
        let is_even = (0..times.len()).all(|row| (times[row] - even(row)).abs() < 1e-9 * step);
        let stencils =
            if is_even { Vec::new() } else { (0..times.len()).map(stencil_at).collect() };
        Self { start, step, stencils }
    }

    pub fn apply<T: Copy + Mul<f64, Output = T> + std::iter::Sum>(&self, values: &[T]) -> Vec<T> {
        if self.stencils.is_empty() {
            return values.to_vec();
        }
        let sample = |(first, weights): &(usize, Vec<f64>)| {
            values[*first..].iter().zip(weights).map(|(&value, &weight)| value * weight).sum()
        };
        self.stencils.iter().map(sample).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn uneven_times(count: u32) -> Vec<f64> {
        (0..=count)
            .map(|i| 10.0 * f64::from(i) / f64::from(count))
            .map(|s| s + 0.3 * s.sin())
            .collect()
    }

    #[test]
    fn integrals_between_any_limits_converge_at_order_8() {
        let error = |count| {
            let times = uneven_times(count);
            let weights = quadrature_weights(&times, [0.777, 8.9]);
            (integral(&weights, |row| times[row].exp()) - 8.9f64.exp() + 0.777f64.exp()).abs()
        };
        let order = (error(50) / error(100)).log2();
        assert!((7.5..8.5).contains(&order), "{order}");
    }

    #[test]
    fn uneven_samples_are_made_even() {
        let times = uneven_times(100);
        let sampling = EvenSampling::new(&times);
        let values = sampling.apply(&times.iter().map(|t| t.cos()).collect::<Vec<_>>());
        for (row, value) in values.iter().enumerate() {
            assert!((value - (sampling.step * row as f64).cos()).abs() < 1e-12);
        }
    }
}

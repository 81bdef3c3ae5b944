//! Integrals of functions, by Gauss-Legendre rules, and of samples at any times.
//!
//! Each result depends on its arguments alone. Evenly spaced samples that arrive one at a time
//! are summed by [`gregory`](super::gregory), which need not keep them.

use std::num::NonZeroUsize;
use std::sync::{LazyLock, Mutex, PoisonError};

use gauss_quad::GaussLegendre;

use super::lagrange::{Interpolator, window};

static RULE: LazyLock<GaussLegendre> =
    LazyLock::new(|| GaussLegendre::new(const { NonZeroUsize::new(12).unwrap() }));
/// Bounds the work on an integrand that is noisier than the tolerance.
const MAX_HALVINGS: u32 = 8;

/// A function, with the relative error that its integrals may have.
pub struct Integrand<F> {
    pub function: F,
    pub tolerance: f64,
}

impl<F: Fn(f64) -> f64> Integrand<F> {
    pub fn integral(&self, from: f64, to: f64) -> f64 {
        let estimate = RULE.integrate(from, to, &self.function);
        self.refine(from, to, estimate, self.tolerance * estimate.abs(), MAX_HALVINGS)
    }

    fn refine(&self, from: f64, to: f64, estimate: f64, error: f64, halvings: u32) -> f64 {
        let middle = from.midpoint(to);
        let left = RULE.integrate(from, middle, &self.function);
        let right = RULE.integrate(middle, to, &self.function);
        if halvings > 0 && (left + right - estimate).abs() > error {
            self.refine(from, middle, left, error, halvings - 1)
                + self.refine(middle, to, right, error, halvings - 1)
        } else {
            left + right
        }
    }
}

/// Remembers the integrals over whole panels, so that a long range is integrated only once.
#[derive(Debug, Default)]
pub struct Antiderivative(Mutex<Vec<f64>>);

impl Antiderivative {
    /// The integral from `origin` to `to`. Every call must give the same first three arguments.
    pub fn at(
        &self,
        integrand: &Integrand<impl Fn(f64) -> f64>,
        origin: f64,
        panel: f64,
        to: f64,
    ) -> f64 {
        let whole = if panel == 0.0 { 0 } else { ((to - origin) / panel) as usize };
        let edge = |index: usize| origin + panel * index as f64;
        let mut sums = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for index in sums.len()..whole {
            let before = sums.last().copied().unwrap_or(0.0);
            sums.push(before + integrand.integral(edge(index), edge(index + 1)));
        }
        let before = whole.checked_sub(1).map_or(0.0, |last| sums[last]);
        drop(sums);
        before + integrand.integral(edge(whole), to)
    }
}

/// The nodes and weights of eight-point Gauss-Legendre quadrature.
pub fn gauss_nodes(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    static RULE: LazyLock<GaussLegendre> =
        LazyLock::new(|| GaussLegendre::new(const { NonZeroUsize::new(8).unwrap() }));
    let half = (to - from) / 2.0;
    RULE.iter().map(move |&(node, weight)| (from + half * (1.0 + node), half * weight))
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
        // In s = (t − from)/(to − from), the term sᵏ integrates to (to − from)/(k + 1).
        let (rows, s) = (window(times.len(), upper, 8), |i: usize| (times[i] - from) / (to - from));
        let interpolator = Interpolator::<f64, 8>::through(rows, s, 0.0);
        for (row, terms) in interpolator.weights() {
            for (k, term) in terms.iter().enumerate() {
                weights[row] += term * (to - from) / (k + 1) as f64;
            }
        }
    }
    weights
}

/// Σ weight × `integrand(row)`. Adding 0 turns the −0 of an empty sum into 0.
pub fn integral(weights: &[f64], integrand: impl Fn(usize) -> f64) -> f64 {
    weights.iter().enumerate().map(|(row, weight)| weight * integrand(row)).sum::<f64>() + 0.0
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
}

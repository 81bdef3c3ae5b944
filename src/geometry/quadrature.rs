//! Integrals of smooth functions. Each result depends on its arguments alone.

use std::num::NonZeroUsize;
use std::sync::{LazyLock, Mutex, PoisonError};

use gauss_quad::GaussLegendre;

static RULE: LazyLock<GaussLegendre> =
    LazyLock::new(|| GaussLegendre::new(const { NonZeroUsize::new(12).unwrap() }));
/// Bounds the work on an integrand that is noisier than the tolerance.
const MAX_HALVINGS: u32 = 8;

/// A function, with the relative error that its integrals may have.
pub(super) struct Integrand<F> {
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
pub(super) struct Antiderivative(Mutex<Vec<f64>>);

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

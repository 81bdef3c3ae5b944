//! A stationary slicing given at points.

use super::Metric;
use crate::math::Real;
use crate::math::lagrange::Interpolator;

/// Derivatives up to the fourth are those of the interpolant.
const TAYLOR_TERMS: usize = 5;

#[derive(Debug)]
pub struct TableSlicing {
    /// Ascending, and at least [`Self::STENCIL`] of them.
    pub xs: Vec<f64>,
    /// α, β, γ and r.
    pub columns: [Vec<f64>; 4],
    pub tolerance: f64,
}

impl TableSlicing {
    /// The rows that one interpolating polynomial passes through.
    pub const STENCIL: usize = 10;

    pub fn range(&self) -> [f64; 2] {
        [self.xs[0], self.xs[self.xs.len() - 1]]
    }

    pub(super) fn metric<T: Real>(&self, x: T) -> Metric<T> {
        let interpolator =
            Interpolator::<_, TAYLOR_TERMS>::around(&self.xs, Self::STENCIL, x.value());
        let below = self.xs.partition_point(|&node| node <= x.value()).saturating_sub(1);
        // Zero, but with the derivatives of x.
        let offset = x - x.value();
        let interpolate = |column: &Vec<f64>| {
            // Differences from a nearby value keep the weights' rounding out of the derivatives.
            let terms = interpolator.apply(|row| column[row] - column[below]);
            terms.iter().rfold(T::of(0.0), |sum, &term| sum * offset + term) + column[below]
        };
        self.columns.each_ref().map(interpolate).into()
    }
}

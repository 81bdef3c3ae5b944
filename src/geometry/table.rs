//! A stationary slicing given at points.

use super::Metric;
use crate::math::lagrange::Interpolator;
use crate::math::{Dual, Real};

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

    /// The distance between the two rows around `x`.
    pub(super) fn spacing(&self, x: f64) -> f64 {
        let above = self.xs.partition_point(|&row| row <= x).clamp(1, self.xs.len() - 1);
        self.xs[above] - self.xs[above - 1]
    }

    /// The relative error of the interpolation at `x`, from a polynomial through two rows fewer.
    pub(super) fn interpolation_error(&self, x: f64) -> f64 {
        let (_, x) = Dual::coordinates(0.0, x);
        let [fine, coarse] = [Self::STENCIL, Self::STENCIL - 2].map(|rows| self.through(rows, x));
        let miss = |fine: f64, coarse: f64| (coarse / fine - 1.0).abs();
        let light = fine.alpha.value / fine.gamma.value;
        miss(fine.alpha.value, coarse.alpha.value)
            + miss(fine.gamma.value, coarse.gamma.value)
            + miss(fine.r.value, coarse.r.value)
            + miss(fine.r.x, coarse.r.x)
            + ((coarse.beta.value - fine.beta.value) / light).abs()
    }

    pub(super) fn metric<T: Real>(&self, x: T) -> Metric<T> {
        self.through(Self::STENCIL, x)
    }

    fn through<T: Real>(&self, rows: usize, x: T) -> Metric<T> {
        let interpolator = Interpolator::<_, TAYLOR_TERMS>::around(&self.xs, rows, x.value());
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

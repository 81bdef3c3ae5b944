//! A stationary slicing given at points.

use super::Metric;
use crate::math::{Real, lagrange};

/// Derivatives up to the fourth are those of the interpolant.
const TAYLOR_TERMS: usize = 5;

#[derive(Debug)]
pub struct TableSlicing {
    xs: Vec<f64>,
    columns: [Vec<f64>; 4],
    pub(super) tolerance: f64,
}

impl TableSlicing {
    /// The rows that one interpolating polynomial passes through.
    pub const STENCIL: usize = 10;

    /// From α, β, γ and r at ascending `xs`, of which there are at least [`Self::STENCIL`].
    pub fn new(xs: Vec<f64>, columns: [Vec<f64>; 4], tolerance: f64) -> Self {
        Self { xs, columns, tolerance }
    }

    pub fn range(&self) -> [f64; 2] {
        [self.xs[0], self.xs[self.xs.len() - 1]]
    }

    pub(super) fn metric<T: Real>(&self, x: T) -> Metric<T> {
        let above = self.xs.partition_point(|&node| node <= x.value());
        let rows = lagrange::window(self.xs.len(), above, Self::STENCIL);
        let weights = lagrange::taylor_weights(&self.xs[rows.clone()], x.value(), TAYLOR_TERMS);
        let offset = x - x.value();
        let interpolate = |column: &Vec<f64>| {
            // Differences from a nearby value keep the weights' rounding out of the derivatives.
            let (samples, nearby) = (&column[rows.clone()], column[above.saturating_sub(1)]);
            let term = |row: &Vec<f64>| -> f64 {
                row.iter().zip(samples).map(|(weight, sample)| weight * (sample - nearby)).sum()
            };
            weights.iter().rev().fold(T::of(0.0), |sum, row| sum * offset + term(row)) + nearby
        };
        self.columns.each_ref().map(interpolate).into()
    }
}

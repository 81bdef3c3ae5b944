//! A slicing given by formulas.

use super::Metric;
use crate::math::expression::{Expression, Program};
use crate::math::{Dual, Real};

#[derive(Debug)]
pub struct CustomSlicing {
    metric: Program,
    pub(super) stationary: bool,
    pub(super) tolerance: f64,
}

impl CustomSlicing {
    /// From the expressions of α, β, γ and r.
    pub fn new(components: [Expression; 4], tolerance: f64) -> Self {
        let metric = Program::record(|t, x| components.each_ref().map(|part| part.evaluate(t, x)));
        Self { metric, stationary: !components.iter().any(Expression::depends_on_time), tolerance }
    }

    pub(super) fn metric<T: Real>(&self, t: T, x: T) -> Metric<T> {
        std::array::from_fn(self.metric.evaluate(t, x)).into()
    }

    /// The coefficients of the master equation, with their derivatives written out.
    pub(super) fn coefficients(&self) -> Program {
        Program::record(|t, x| {
            let (t, x) = Dual::coordinates(t, x);
            self.metric(t, x).operator().coefficients()
        })
    }
}

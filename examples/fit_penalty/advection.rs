//! The model problem: ∂t u + ∂x u = 0 with u = 0 at the inflow edge, on a grid of unit spacing.
//!
//! It is discretised as the solver discretises each characteristic field.

use nalgebra::{DMatrix, DVector};

use crate::numerics::{stability, stencil};

/// One scheme for it, but for the weights of the penalty.
pub struct Advection {
    derivative: DMatrix<f64>,
    /// 1 plus the dissipation of one step.
    filter: DMatrix<f64>,
    time_order: usize,
    dt: f64,
}

impl Advection {
    /// Every integrator, with each of the `dissipations`, at each of the `shares` of its CFL limit.
    pub fn schemes(order: usize, points: usize, dissipations: &[f64], shares: &[f64]) -> Vec<Self> {
        let slope = [vec![0.0], stencil::derivative(order)].concat();
        let derivative = operator(order, points, &slope, -1.0);
        let damping = operator(order, points, &stencil::dissipation(order), 1.0);
        let mut schemes = Vec::new();
        for time_order in [4, 6, 8] {
            for &dissipation in dissipations {
                let limit = stability::cfl_limit(order, time_order, dissipation);
                schemes.extend(shares.iter().map(|share| share * limit).map(|dt| Self {
                    derivative: derivative.clone(),
                    filter: DMatrix::identity(points, points) + &damping * (dt * dissipation),
                    time_order,
                    dt,
                }));
            }
        }
        schemes
    }

    /// ∂t u + s ∂x u = 0.15 s² u with s = 1/(1 + x/12), at the strongest dissipation. The falling
    /// speed turns short waves back to the edge, and the last term amplifies them. It is like the
    /// exact lapse inside the horizon of Kerr-Schild slices, at dx = 0.3 M.
    pub fn trap(order: usize, points: usize) -> Self {
        let speeds =
            DMatrix::from_diagonal(&DVector::from_fn(points, |x, _| 1.0 / (1.0 + x as f64 / 12.0)));
        let plain = Self::schemes(order, points, &[1.0], &[1.0]).pop().expect("three schemes");
        Self { derivative: &speeds * plain.derivative - &speeds * &speeds * 0.15, ..plain }
    }

    /// The matrix of a step, A = filter × the Taylor polynomial of exp(dt L), where
    /// (L u)_i = −u'_i − `weights[i]` u_0.
    pub fn step(&self, weights: &[f64]) -> DMatrix<f64> {
        let mut change = &self.derivative * -self.dt;
        for (i, weight) in weights.iter().enumerate() {
            change[(i, 0)] -= weight * self.dt;
        }
        (1..=self.time_order)
            .rfold(self.filter.clone(), |sum, k| sum * &change / k as f64 + &self.filter)
    }

    /// ln(A's spectral radius)/dt, from ‖Aⁿ‖^(1/n) at n = 2²⁰.
    pub fn growth_rate(&self, weights: &[f64]) -> f64 {
        let (mut power, mut rate) = (self.step(weights), 0.0);
        for squarings in 0..=20 {
            rate += libm::log(power.normalize_mut()) / f64::from(1 << squarings);
            power = &power * &power;
        }
        rate / self.dt
    }
}

/// The matrix of `weights[0]` u(i) + Σ_k `weights[k]` (u(i + k) + `sign` u(i − k)), with the ghost
/// points at both edges extrapolated.
fn operator(order: usize, points: usize, weights: &[f64], sign: f64) -> DMatrix<f64> {
    let mut matrix = DMatrix::identity(points, points) * weights[0];
    for (k, weight) in weights.iter().enumerate().skip(1) {
        // The terms that look towards the left edge, and their mirror images.
        let mut add = |row: usize, column: usize, share: f64| {
            matrix[(row, column)] += sign * weight * share;
            matrix[(points - 1 - row, points - 1 - column)] += weight * share;
        };
        for row in 0..k {
            for (column, share) in stencil::extrapolation(order, k - row).into_iter().enumerate() {
                add(row, column, share);
            }
        }
        (k..points).for_each(|row| add(row, row - k, 1.0));
    }
    matrix
}

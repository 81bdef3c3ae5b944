//! The time step: the Taylor polynomial of the solution of ∂t u = L(t) u + f(t).
//!
//! With u[k], L[k] and f[k] the coefficients of θᵏ at the time t + θ dt,
//!
//! ```text
//! (k + 1) u[k+1] = dt (Σ_j L[j] u[k−j] + f[k])        u(t + dt) = Σ_k u[k]
//! ```
//!
//! Stage k makes u[k+1], with one pass of the stencils. L includes the conditions at the edges, so
//! the step keeps its order there, which a Runge-Kutta method does not (Carpenter, Gottlieb,
//! Abarbanel and Don 1995).
//!
//! Where L is constant, Horner's rule gives the same sum with fewer stores:
//! u + dt L(u + dt/2 L(u + dt/3 L(…))).

use num_complex::Complex64;

use crate::math::{DoubleDouble, Real};

pub const MAX_ORDER: usize = 8;

/// A step has as many stages as its order.
#[derive(Clone, Copy, Debug)]
pub struct Integrator {
    pub order: usize,
    /// Whether L is constant, so that the stages are the brackets of Horner's rule.
    pub is_nested: bool,
}

impl Integrator {
    /// The factor of dt L in a stage.
    pub fn weight(&self, stage: usize) -> DoubleDouble {
        let divisor = if self.is_nested { self.order - stage } else { stage + 1 };
        DoubleDouble::of(divisor as f64).recip()
    }

    /// The weight of u[`term`] in what a stage takes in. A given function, such as f or boundary
    /// data, enters the stage with the same weights of its own terms.
    pub fn share(&self, stage: usize, term: usize) -> DoubleDouble {
        let is_held = if self.is_nested { term <= stage } else { term == stage };
        let factors = (1..=term).filter(|_| self.is_nested && is_held);
        factors.fold(DoubleDouble::of(f64::from(is_held)), |share, k| {
            share * k as f64 / (self.order + k - stage) as f64
        })
    }

    /// The factor by which a step multiplies an eigenvector of a constant L, for dt L = `z`.
    pub fn amplification(order: usize, z: Complex64) -> Complex64 {
        (1..=order).rfold(Complex64::ONE, |inner, k| z * inner / k as f64 + 1.0)
    }

    /// How many points far one step carries information, with differences of this order: a
    /// derivative for each stage, and the dissipation.
    pub fn reach(&self, space_order: usize) -> usize {
        (self.order + 1) * space_order / 2 + 1
    }
}

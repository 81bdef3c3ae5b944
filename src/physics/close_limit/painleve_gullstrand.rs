//! Two holes on a flat slice, in the form of a single Painlevé-Gullstrand hole.
//!
//! The metric is flat and K_ij = −∂i ∂j φ, which solves the momentum constraint. In terms of
//! p = grad φ the Hamiltonian constraint is Laplace's equation for x·p − φ, and that has a closed
//! solution with two holes. Outside them φ = 2 √(2r) + Σ f_l β^l P_l to first order in each f_l,
//! with β = √(2/r). The family was derived for this code.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::math::Real;

/// Hole 1 is at z = D m₂ and hole 2 at z = −D m₁, with m₁ + m₂ = 1.
#[derive(Clone)]
pub struct FlatPair {
    /// D.
    pub separation: f64,
    /// The θ in (0, π/2] with 2θ − sin 2θ = 2π m, for the lighter hole's m.
    angle: f64,
    /// +1 if hole 1 is the lighter, −1 if hole 2 is, and 0 for equal holes.
    asymmetry: f64,
}

impl FlatPair {
    /// `mass_ratio` is m₂/m₁.
    pub fn new(separation: f64, mass_ratio: f64) -> Self {
        let lighter = mass_ratio.min(1.0) / (1.0 + mass_ratio);
        let (mut low, mut high) = (0.0, FRAC_PI_2);
        for _ in 0..64 {
            let angle = f64::midpoint(low, high);
            let is_low = 2.0 * angle - libm::sin(2.0 * angle) < TAU * lighter;
            (low, high) = if is_low { (angle, high) } else { (low, angle) };
        }
        let asymmetry = f64::from(mass_ratio > 1.0) - f64::from(mass_ratio < 1.0);
        Self { separation, angle: high, asymmetry }
    }

    /// The factor of Y_l0: √(4π/(2l + 1)) f_l. If hole 2 is the lighter,
    /// f_l = −(−1)^l (2/π l) (D/2)^((l + 1)/2) (sin((l − 1) θ)/(l − 1) − sin((l + 1) θ)/(l + 1)).
    pub fn multipole(&self, l: u32) -> f64 {
        let (side, l) = (if l.is_multiple_of(2) { 1.0 } else { self.asymmetry }, f64::from(l));
        let part = |n: f64| libm::sin(n * self.angle) / n;
        let size = libm::pow(0.5 * self.separation, 0.5 * (l + 1.0)) * 2.0 / (PI * l);
        -side * size * (part(l - 1.0) - part(l + 1.0)) * (2.0 * TAU / (2.0 * l + 1.0)).sqrt()
    }
}

/// Ψ and r² ∂t Ψ, as factors of f_l, for u > 0. With Λ = (l − 1) (l + 2) + 6u,
/// Ψ = 2 (l + 2) β^(l + 1)/((l + 1) Λ) and ∂t Ψ = −2 (l − 1) β^l/(r² Λ).
pub fn flat_pair_profiles<T: Real>(l: u32, u: T) -> (T, T) {
    let (beta, degree) = ((u * 2.0).sqrt(), f64::from(l));
    let common = beta.powi(l as i32) * 2.0 / (u * 6.0 + (degree - 1.0) * (degree + 2.0));
    (common * beta * (degree + 2.0) / (degree + 1.0), common * (1.0 - degree))
}

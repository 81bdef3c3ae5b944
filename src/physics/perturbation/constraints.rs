//! The linearised Hamiltonian and momentum constraints, for any l and in any gauge.
//!
//! They follow from splitting the slice into spheres, with mean curvature 2 r_s/r + τ Y, and K_ij
//! into its radial part, its mixed part and its part on the spheres.

use num_complex::Complex64;

use super::frame::eigenvalues;
use super::{Amplitude, BackgroundFrame, Even, Odd};

/// A sum that vanishes for valid data.
#[derive(Clone, Copy, Debug, Default)]
pub struct Constraint {
    /// The modulus of the sum.
    pub residual: f64,
    /// The sum of its terms' moduli.
    pub scale: f64,
}

impl Constraint {
    fn of<V: Amplitude, const TERMS: usize>(terms: [V; TERMS]) -> Self {
        let terms: [Complex64; TERMS] = terms.map(V::into);
        let modulus = |term: &Complex64| term.norm_sqr().sqrt();
        Self { residual: modulus(&terms.iter().sum()), scale: terms.iter().map(modulus).sum() }
    }
}

impl BackgroundFrame {
    /// ∂s (r_n/r).
    fn expansion_slope(&self) -> f64 {
        (self.k_ss - self.r_n / self.r) * self.r_s / self.r
    }

    /// ∂s γ/γ.
    fn gamma_log_slope(&self) -> f64 {
        self.metric.gamma.x / (self.gamma * self.gamma)
    }

    /// The terms of (∂s + 2 r_s/r) W, for the mixed part W = (π − r_n q/r)/γ of K_ij.
    fn mixed_divergence<V: Amplitude>(&self, [pi, pi_x, q, q_x]: [V; 4]) -> [V; 4] {
        let Self { gamma, r, r_n, r_s, .. } = *self;
        let weight = (2.0 * r_s / r - self.gamma_log_slope()) / gamma;
        [
            pi_x / (gamma * gamma),
            -q_x * (r_n / (r * gamma * gamma)),
            pi * weight,
            -q * (weight * r_n / r + self.expansion_slope() / gamma),
        ]
    }

    /// The angular momentum constraint, from the amplitudes and their x-derivatives.
    pub fn odd_constraint<V: Amplitude>(
        &self,
        l: u32,
        data: &Odd<V>,
        slope: &Odd<V>,
    ) -> Constraint {
        let weight = eigenvalues(l).1 / (self.r * self.r);
        let [a, b, c, d] = self.mixed_divergence([data.pi1, slope.pi1, data.h1, slope.h1]);
        Constraint::of([a, b, c, d, -data.pi2 * weight, data.h2 * (weight * self.r_n / self.r)])
    }

    /// The Hamiltonian, radial momentum and angular momentum constraints, from the amplitudes,
    /// their x-derivatives and K''. There is no third for l = 0.
    pub fn even_constraints<V: Amplitude>(
        &self,
        l: u32,
        data: &Even<V>,
        slope: &Even<V>,
        k_xx: V,
    ) -> [Constraint; 3] {
        let Self { gamma, r, r_n, r_s, k_ss, .. } = *self;
        let (angular, lambda) = eigenvalues(l);
        let (area, expansion, spread) = (r * r, r_n / r, r_s / r);
        let spread_s = self.r_ss() / r - spread * spread;
        let (stretch, gamma_s) = (data.h / (gamma * gamma), self.gamma_log_slope());
        let stretch_s = slope.h / gamma.powi(3) - stretch * (2.0 * gamma_s);
        let tilt = data.q * (angular / (gamma * area));
        let tau = slope.k / gamma - stretch * spread + tilt;
        // δK^x_x and half the trace of δK^A_B.
        let radial_pi = data.pi_h / (gamma * gamma);
        let (radial, trace) = (radial_pi - stretch * k_ss, data.pi_k - data.k * expansion);

        let hamiltonian = Constraint::of([
            (data.k + data.g * (angular / 2.0)) * (lambda / area),
            stretch * (angular / area + 4.0 * spread_s),
            -self.second_radial(slope.k, k_xx) * 2.0,
            stretch_s * (2.0 * spread),
            -slope.q * (2.0 * angular / (gamma * gamma * area)),
            tilt * (2.0 * gamma_s + 4.0 * spread),
            -tau * (6.0 * spread),
            radial * (4.0 * expansion),
            trace * (4.0 * (k_ss + expansion)),
        ]);
        let radial_momentum = Constraint::of([
            -slope.pi_k * (2.0 / gamma),
            slope.k * (2.0 * expansion / gamma),
            (data.k * 2.0 + stretch) * self.expansion_slope(),
            radial * (2.0 * spread),
            -trace * (2.0 * spread),
            tau * (k_ss - expansion),
            -data.pi_q * (angular / (gamma * area)),
            tilt * expansion,
        ]);
        if l == 0 {
            return [hamiltonian, radial_momentum, Constraint::default()];
        }
        let [a, b, c, d] = self.mixed_divergence([data.pi_q, slope.pi_q, data.q, slope.q]);
        let angular_momentum = Constraint::of([
            a,
            b,
            c,
            d,
            -data.pi_k,
            data.k * expansion,
            -radial_pi,
            (data.g * expansion - data.pi_g) * (lambda / 2.0),
            stretch * ((k_ss + expansion) / 2.0),
        ]);
        [hamiltonian, radial_momentum, angular_momentum]
    }
}

//! The linearised Hamiltonian and momentum constraints, for any l and in any gauge.
//!
//! They are not in the paper. They follow from R + (K^i_i)² − K_ij K^ij = 0 and
//! D_j K^j_i − D_i K^j_j = 0 on splitting the slice into spheres. [`BackgroundFrame`] defines ∂s,
//! r_n, r_s and K_ss. With L = l (l + 1), λ = L − 2 and the amplitudes of [`Even`] and [`Odd`]:
//!
//! ```text
//! θ = r_n/r                        `expansion`, half the trace of K^A_B
//! χ = r_s/r                        `spread`, half the spheres' mean curvature in the slice
//! η = h/γ²                         `stretch`
//! τ = ∂s K − χ η + L q/(γ r²)      the change of that mean curvature; its last term is `tilt`
//! P = π_h/γ² − K_ss η              `radial`, the change of K_ss
//! T = π_K − θ K                    `trace`, the change of θ
//! W = (π_q − θ q)/γ                the mixed part of K_ij; in odd parity, (π1 − θ h1)/γ
//! ```
//!
//! The code multiplies the formulas out, because a residual is judged by the size of its terms.

use num_complex::Complex64;

use super::frame::eigenvalues;
use super::{Amplitude, BackgroundFrame, Even, Odd};
use crate::math::modulus;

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
        Self { residual: modulus(terms.iter().sum()), scale: terms.into_iter().map(modulus).sum() }
    }
}

impl BackgroundFrame {
    /// ∂s θ = (K_ss − θ) χ.
    fn expansion_slope(&self) -> f64 {
        (self.k_ss - self.r_n / self.r) * self.r_s / self.r
    }

    /// ∂s γ/γ.
    fn gamma_log_slope(&self) -> f64 {
        self.metric.gamma.x / (self.gamma * self.gamma)
    }

    /// The terms of (∂s + 2χ) W, from π_q, q and their x-derivatives, or from π1 and h1.
    fn mixed_divergence<V: Amplitude>(&self, pi: V, pi_x: V, q: V, q_x: V) -> [V; 4] {
        let Self { gamma, r, r_n, r_s, .. } = *self;
        let weight = (2.0 * r_s / r - self.gamma_log_slope()) / gamma;
        [
            pi_x / (gamma * gamma),
            -q_x * (r_n / (r * gamma * gamma)),
            pi * weight,
            -q * (weight * r_n / r + self.expansion_slope() / gamma),
        ]
    }

    /// The angular component of the momentum constraint, (∂s + 2χ) W − λ (π2 − θ h2)/r² = 0, from
    /// the amplitudes and their x-derivatives.
    pub fn odd_constraint<V: Amplitude>(
        &self,
        l: u32,
        data: &Odd<V>,
        slope: &Odd<V>,
    ) -> Constraint {
        let weight = eigenvalues(l).1 / (self.r * self.r);
        let [a, b, c, d] = self.mixed_divergence(data.pi1, slope.pi1, data.h1, slope.h1);
        Constraint::of([a, b, c, d, -data.pi2 * weight, data.h2 * (weight * self.r_n / self.r)])
    }

    /// The Hamiltonian constraint, and the radial and angular parts of the momentum constraint,
    /// from the amplitudes, their x-derivatives and K''. There is no third for l = 0.
    ///
    /// ```text
    /// 0 = λ (K + L G/2)/r² + (L/r² + 2 ∂s χ) η − 2 ∂s τ − 6χ τ + 4θ P + 4 (K_ss + θ) T
    /// 0 = −2 ∂s T + η ∂s θ + 2χ (P − T) + (K_ss − θ) τ − L W/r²
    /// 0 = (∂s + 2χ) W − T − π_h/γ² − λ (π_G − θ G)/2 + (K_ss + θ) η/2
    /// ```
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
        let [a, b, c, d] = self.mixed_divergence(data.pi_q, slope.pi_q, data.q, slope.q);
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

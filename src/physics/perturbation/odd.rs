//! Odd parity: between Φ and the ADM amplitudes (Sarbach and Tiglio, sections II.A and III.A).
//!
//! λ = (l − 1) (l + 2), and h_t, h_x are the paper's invariant one-form h^(inv).
//! [`BackgroundFrame`] defines ∂n, ∂s, r_n and r_s.

use super::frame::eigenvalues;
use super::{BackgroundFrame, Field, Jet, Linear};

/// Odd-parity ADM amplitudes, with S_A = (−∂φ Y/sin θ, sin θ ∂θ Y) and S_AB = ∇_(A S_B).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Odd<V> {
    /// δg_tA = b S_A.
    pub b: V,
    /// δg_xA = h1 S_A.
    pub h1: V,
    /// δg_AB = 2 h2 S_AB.
    pub h2: V,
    /// δK_xA = π1 S_A.
    pub pi1: V,
    /// δK_AB = 2 π2 S_AB.
    pub pi2: V,
}

impl<V: Linear> Odd<V> {
    /// The amplitudes of g_ij and K_ij alone: h1, h2, π1 and π2.
    pub(crate) fn on_slice([h1, h2, pi1, pi2]: [V; 4]) -> Self {
        Self { h1, h2, pi1, pi2, b: V::default() }
    }
}

/// The parts of [`Odd`] that no gauge function enters.
#[derive(Clone, Copy, Debug, Default)]
pub struct OddInvariants<V> {
    pub h_t: V,
    pub h_x: V,
    /// π1 − r_n h1/r.
    pub pi1: V,
    /// π2 − r_n h2/r.
    pub pi2: V,
}

impl BackgroundFrame {
    /// The perturbation of a Regge-Wheeler function, for l ≥ 2. It reads Φ, Φ' and ∂t Φ.
    ///
    /// ```text
    /// h_t = β h_x − α ∂s (r Φ)      Eq. (44)        π1 − r_n h1/r = λ γ Φ/2r        Eq. (50)
    /// h_x = −γ ∂n (r Φ)             Eq. (45)        π2 − r_n h2/r = ∂s (r Φ)/2      Eq. (51)
    /// ```
    pub fn odd_invariants<V: Linear>(&self, l: u32, phi: &Jet<V>) -> OddInvariants<V> {
        let Self { alpha, beta, gamma, r, r_n, r_s, .. } = *self;
        let (_, lambda) = eigenvalues(l);
        // ∂n and ∂s of r Φ.
        let normal = self.normal(phi.t, phi.x) * r + phi.value * r_n;
        let radial = phi.x * (r / gamma) + phi.value * r_s;
        let h_x = -normal * gamma;
        OddInvariants {
            h_t: h_x * beta - radial * alpha,
            h_x,
            pi1: phi.value * (lambda * gamma / (2.0 * r)),
            pi2: radial / 2.0,
        }
    }

    /// The amplitudes in the gauge k, which is 0 in Regge and Wheeler's: b = h_t + r² ∂t (k/r²),
    /// h1 = h_x + r² (k/r²)' and h2 = k, Eqs. (47) to (49). For l = 1, k is the f of Eq. (53), and
    /// h2 and π2 multiply a harmonic that vanishes.
    pub fn odd_amplitudes<V: Linear>(&self, parts: &OddInvariants<V>, k: &Field<V>) -> Odd<V> {
        let (r, expansion) = (self.metric.r, self.r_n / self.r);
        let h1 = parts.h_x + k.x - k.value * (2.0 * r.x / r.value);
        Odd {
            b: parts.h_t + k.t - k.value * (2.0 * r.t / r.value),
            h1,
            h2: k.value,
            pi1: parts.pi1 + h1 * expansion,
            pi2: parts.pi2 + k.value * expansion,
        }
    }

    /// Φ, ∂t Φ and Φ' from data in any gauge, for l ≥ 2:
    ///
    /// ```text
    /// Φ        = 2 (r π1 − r_n h1)/(λ γ)                    Eq. (43)
    /// ∂s (r Φ) = 2 (π2 − r_n h2/r)                          Eqs. (41) and (44)
    /// h_x      = h1 − r² (h2/r²)'                           Eq. (42)
    /// ∂t Φ     = (β γ ∂s (r Φ) − α h_x/γ − Φ ∂t r)/r        Eq. (46), its last term corrected
    /// ```
    ///
    /// It does not read b, and of the x-derivatives `slope` only h2'. Φ' is the slope of Φ only if
    /// the data solve the constraint.
    pub fn odd_master<V: Linear>(&self, l: u32, data: &Odd<V>, slope: &Odd<V>) -> Jet<V> {
        let Self { alpha, beta, gamma, r, r_n, r_s, .. } = *self;
        let (_, lambda) = eigenvalues(l);
        let value = (data.pi1 * r - data.h1 * r_n) * (2.0 / (lambda * gamma));
        let radial = (data.pi2 - data.h2 * (r_n / r)) * 2.0;
        let h_x = data.h1 - slope.h2 + data.h2 * (2.0 * self.metric.r.x / r);
        Jet {
            value,
            t: (radial * (beta * gamma) - h_x * (alpha / gamma) - value * self.metric.r.t) / r,
            x: (radial - value * r_s) * (gamma / r),
            ..Jet::default()
        }
    }
}

//! Odd parity: between Φ and the ADM amplitudes.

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
    /// For l ≥ 2; reads Φ, Φ' and ∂t Φ.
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

    /// The amplitudes in the gauge k, which is 0 in Regge and Wheeler's. For l = 1 it is the
    /// paper's f, and h2 and π2 multiply a harmonic that vanishes.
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

    /// Φ, ∂t Φ and Φ' from data in any gauge, for l ≥ 2. Of the x-derivatives `slope` only h2' is
    /// read, and b is not. Φ' holds as far as the data solve the constraint.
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

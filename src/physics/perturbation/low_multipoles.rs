//! The stationary multipoles: a change of mass (l = 0) and a spin (l = 1, odd).
//!
//! Their harmonics are not normalised: Y = 1, and Y = n^i, the unit radial vector's components.

use super::{BackgroundFrame, Even, EvenInvariants, Linear, Odd, OddInvariants};

impl BackgroundFrame {
    /// H_ab = 2 δM ∇_a v ∇_b v/r, which on Kerr-Schild slices is M → M + δM.
    pub fn mass_invariants<V: Linear>(&self, delta_mass: V) -> EvenInvariants<V> {
        let Self { gamma, r, r_n, r_s, k_ss, .. } = *self;
        let [_, ingoing] = self.null_slopes();
        let h = delta_mass * (2.0 / (r * ingoing * ingoing));
        let log_slope = -r_s / r - 2.0 * (self.r_ss() - k_ss * r_s) / ingoing;
        EvenInvariants {
            h,
            h_ns: h,
            pi_h: h * (gamma * gamma * (k_ss - log_slope + ingoing / r) / 2.0),
            pi_k: h * ((r_n - 2.0 * r_s) / (2.0 * r)),
            ..EvenInvariants::default()
        }
    }

    /// δM from l = 0 data in any gauge. It reads h, K, π_K and K'.
    pub fn mass_of<V: Linear>(&self, data: &Even<V>, slope: &Even<V>) -> V {
        let Self { mass, gamma, r, r_n, r_s, .. } = *self;
        data.pi_k * (r * r * r_n)
            + data.h * (r * r_s * r_s / (2.0 * gamma * gamma))
            + data.k * ((r - mass) / 2.0 - r * r_s * r_s)
            - slope.k * (r * r * r_s / (2.0 * gamma))
    }

    /// The gauge (p_n, p_s, G) that even l = 1 data consist of, where M > 0, except that p_s lacks
    /// its term −r² G'/(2γ). The data have G = π_G = 0.
    pub fn dipole_gauge_of<V: Linear>(&self, data: &Even<V>, slope: &Even<V>) -> [V; 3] {
        let psi = self.even_master(1, data, slope);
        let p_n = psi.value * self.r_n - self.normal(psi.t, psi.x) * self.r;
        [p_n, data.q / self.gamma, psi.value * (2.0 / self.r)]
    }

    /// h_a = 2 J ∇_a v/r: Kerr to first order in its spin, regular at the horizon.
    pub fn spin_invariants<V: Linear>(&self, spin: V) -> OddInvariants<V> {
        let [h_t, h_x] = self.advanced_time_gradient().map(|slope| spin * (2.0 * slope / self.r));
        let pi1 = spin * (3.0 * self.gamma / (self.r * self.r));
        OddInvariants { h_t, h_x, pi1, pi2: V::default() }
    }

    /// J from odd l = 1 data in any gauge. It reads h1 and π1.
    pub fn spin_of<V: Linear>(&self, data: &Odd<V>) -> V {
        (data.pi1 * self.r - data.h1 * self.r_n) * (self.r / (3.0 * self.gamma))
    }
}

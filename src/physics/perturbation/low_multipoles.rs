//! The stationary multipoles: a change of mass (l = 0) and a spin (l = 1, odd).
//!
//! Their harmonics are not normalised: Y = 1, and Y = n^i, the unit radial vector's components.
//! v is the advanced Eddington-Finkelstein time. Equation numbers are Sarbach and Tiglio's.

use super::{BackgroundFrame, Even, EvenInvariants, Linear, Odd, OddInvariants};

impl BackgroundFrame {
    /// H_ab = 2 δM ∇_a v ∇_b v/r and K = 0, which on Kerr-Schild slices is M → M + δM. A change of
    /// gauge takes it to Eq. (32), which is singular at the horizon. Eq. (54) gives the π:
    ///
    /// ```text
    /// H = H_ns = 2 δM/(r (r_s − r_n)²)                    π_K = (r_n − 2 r_s) H/2r
    /// π_h = γ² (K_ss − ∂s ln H + (r_s − r_n)/r) H/2
    /// ```
    pub fn mass_invariants<V: Linear>(&self, delta_mass: V) -> EvenInvariants<V> {
        let Self { gamma, r, r_n, r_s, k_ss, .. } = *self;
        let ingoing = self.null_slopes().ingoing;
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

    /// δM = r² r_n π_K + r r_s² h/2γ² + (r − M) K/2 − r_s ∂s (r² K)/2, from l = 0 data in any
    /// gauge. It is Eq. (33) in the ADM form of section III.B.4. Of `slope` it reads K'.
    pub fn mass_of<V: Linear>(&self, data: &Even<V>, slope: &Even<V>) -> V {
        let Self { mass, gamma, r, r_n, r_s, .. } = *self;
        data.pi_k * (r * r * r_n)
            + data.h * (r * r_s * r_s / (2.0 * gamma * gamma))
            + data.k * ((r - mass) / 2.0 - r * r_s * r_s)
            - slope.k * (r * r * r_s / (2.0 * gamma))
    }

    /// The gauge (p_n, p_s, G) of even l = 1 data, which for M > 0 are pure gauge (Eqs. (30) and
    /// (31)). The data must have G = π_G = 0. With Ψ from [`even_master`](Self::even_master),
    /// p_n = r_n Ψ − r ∂n Ψ, G = 2Ψ/r and p_s = q/γ − r² G'/2γ; the paper does not give these.
    /// The caller must add the last term, since G' is not known at one point.
    pub fn dipole_gauge_of<V: Linear>(&self, data: &Even<V>, slope: &Even<V>) -> [V; 3] {
        let psi = self.even_master(1, data, slope);
        let p_n = psi.value * self.r_n - self.normal(psi.t, psi.x) * self.r;
        [p_n, data.q / self.gamma, psi.value * (2.0 / self.r)]
    }

    /// h_a = 2J ∇_a v/r, which is Kerr to first order in J, and π1 − r_n h1/r = 3J γ/r², Eq. (52).
    /// A change of gauge takes h_a to Eq. (11), which is singular at the horizon.
    pub fn spin_invariants<V: Linear>(&self, spin: V) -> OddInvariants<V> {
        let [h_t, h_x] = self.advanced_time_gradient().map(|slope| spin * (2.0 * slope / self.r));
        let pi1 = spin * (3.0 * self.gamma / (self.r * self.r));
        OddInvariants { h_t, h_x, pi1, pi2: V::default() }
    }

    /// J = r (r π1 − r_n h1)/3γ, from odd l = 1 data in any gauge: Eq. (52).
    pub fn spin_of<V: Linear>(&self, data: &Odd<V>) -> V {
        (data.pi1 * self.r - data.h1 * self.r_n) * (self.r / (3.0 * self.gamma))
    }
}

//! Even parity: between Ψ and the ADM amplitudes (Sarbach and Tiglio, sections II.B and III.B).
//!
//! L = l (l + 1), λ = L − 2, Λ = λ r + 6M, N = 1 − 2M/r and ζ = Λ Ψ/r. V is Zerilli's potential,
//! and ° marks an amplitude in Regge-Wheeler gauge. [`BackgroundFrame`] defines ∂n, ∂s, r_n, r_s,
//! K_ss and A. The paper has coordinate components where these formulas have frame components.

use super::frame::eigenvalues;
use super::{BackgroundFrame, Field, Jet, Linear};
use crate::physics::Parity;

/// Even-parity ADM amplitudes, with ĝ the unit sphere's metric and
/// Y_AB = ∇_A ∇_B Y + l (l + 1) ĝ_AB Y/2.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Even<V> {
    /// δα = a Y.
    pub a: V,
    /// δg_tx = b1 Y.
    pub b1: V,
    /// δg_tA = b2 ∇_A Y.
    pub b2: V,
    /// δg_tt = H_tt Y.
    pub h_tt: V,
    /// δg_xx = h Y.
    pub h: V,
    /// δg_xA = q ∇_A Y.
    pub q: V,
    /// K in δg_AB = r² (K ĝ_AB Y + G Y_AB).
    pub k: V,
    /// G in δg_AB.
    pub g: V,
    /// δK_xx = π_h Y.
    pub pi_h: V,
    /// δK_xA = π_q ∇_A Y.
    pub pi_q: V,
    /// π_K in δK_AB = r² (π_K ĝ_AB Y + π_G Y_AB).
    pub pi_k: V,
    /// π_G in δK_AB.
    pub pi_g: V,
}

impl<V: Linear> Even<V> {
    /// The amplitudes of g_ij and K_ij alone: h, q, K, G, π_h, π_q, π_K and π_G.
    pub(crate) fn on_slice([h, q, k, g, pi_h, pi_q, pi_k, pi_g]: [V; 8]) -> Self {
        Self { h, q, k, g, pi_h, pi_q, pi_k, pi_g, ..Self::default() }
    }
}

/// The perturbation in Regge-Wheeler gauge: the invariants of Eqs. (14) and (15), and π_h°, π_q°
/// and π_K°. It vanishes for l = 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct EvenInvariants<V> {
    /// H = H_nn = H_ss.
    pub h: V,
    pub h_ns: V,
    pub k: V,
    /// ∂s K°.
    pub k_s: V,
    pub pi_h: V,
    pub pi_q: V,
    pub pi_k: V,
}

/// The gauge functions, with p_a in the frame. They vanish in Regge-Wheeler gauge.
#[derive(Clone, Copy, Debug, Default)]
pub struct EvenGauge<V> {
    pub p_n: Field<V>,
    pub p_s: Field<V>,
    pub g: Field<V>,
}

impl<V> From<[Field<V>; 3]> for EvenGauge<V> {
    fn from([p_n, p_s, g]: [Field<V>; 3]) -> Self {
        Self { p_n, p_s, g }
    }
}

impl<V: Linear> EvenGauge<V> {
    pub fn values(&self) -> [V; 3] {
        [self.p_n.value, self.p_s.value, self.g.value]
    }
}

impl BackgroundFrame {
    /// The perturbation of a Zerilli function, for l ≥ 2:
    ///
    /// ```text
    /// H       = r V Ψ − 2r ∇s ∇s Ψ − 2λ r (r_s ∂s Ψ + r_n ∂n Ψ)/Λ
    /// H_ns    =       − 2r ∇n ∇s Ψ − 2λ r (r_n ∂s Ψ + r_s ∂n Ψ)/Λ
    /// K°      = 2 (r_n ∂n Ψ − r_s ∂s Ψ) − (L − 12M N/Λ) Ψ/r          Eq. (25)
    /// r ∂n K° = r_s H_ns − r_n H − ∂n ζ                              Eq. (20)
    /// r ∂s K° = r_s H − r_n H_ns − ∂s ζ                              Eq. (20)
    /// π_h°    = γ² (K_ss H − ∂n K° − ∂s H_ns)/2                      Eq. (54), with (18) for ∂n H
    /// π_q°    = −γ H_ns/2                                            Eq. (54)
    /// π_K°    = (2 r_n K° − r_s H_ns − ∂n ζ)/2r                      Eq. (54)
    /// ```
    ///
    /// The paper solves Eq. (20) for H_ab, which divides by N. Here H_ab is −2r/Λ times the
    /// trace-free part of ∇_a ∇_b (Λ Ψ), which is the same tensor and is regular at the horizon.
    pub fn even_invariants<V: Linear>(&self, l: u32, psi: &Jet<V>) -> EvenInvariants<V> {
        let Self { mass, gamma, r, r_n, r_s, k_ss, .. } = *self;
        let (angular, lambda) = eigenvalues(l);
        let denominator = self.zerilli_denominator(lambda);
        // The suffixes _s and _n stand for ∂s and ∂n.
        let weight = 2.0 * lambda * r / denominator;
        let weight_s = 12.0 * lambda * mass * r_s / (denominator * denominator);
        let (d, psi) = (self.derivatives(psi), psi.value);

        let h = psi * (r * self.potential(l, Parity::Even))
            - d.ss * (2.0 * r)
            - (d.s * r_s + d.n * r_n) * weight;
        let cross = d.s * r_n + d.n * r_s;
        let h_ns = -d.ns * (2.0 * r) - cross * weight;
        let cross_s =
            d.s * (2.0 * k_ss * r_s) + d.n * (self.r_ss() + k_ss * r_n) + d.ss * r_n + d.ns * r_s;
        let h_ns_s = -(d.ns * r_s + d.ns_s * r) * 2.0 - cross * weight_s - cross_s * weight;

        let k = (d.n * r_n - d.s * r_s) * 2.0
            - psi * ((angular - 12.0 * mass * self.schwarzschild_factor() / denominator) / r);
        let zeta_n = d.n * (denominator / r) - psi * (6.0 * mass * r_n / (r * r));
        let zeta_s = d.s * (denominator / r) - psi * (6.0 * mass * r_s / (r * r));
        let k_n = (h_ns * r_s - h * r_n - zeta_n) / r;
        EvenInvariants {
            h,
            h_ns,
            k,
            k_s: (h * r_s - h_ns * r_n - zeta_s) / r,
            pi_h: (h * k_ss - k_n - h_ns_s) * (gamma * gamma / 2.0),
            pi_q: -h_ns * (gamma / 2.0),
            pi_k: (k * (2.0 * r_n) - h_ns * r_s - zeta_n) / (2.0 * r),
        }
    }

    /// From the paper's gauge functions: p_n = (p_t − β p_x)/α and p_s = p_x/γ.
    pub fn even_gauge<V: Linear>(&self, [p_t, p_x, g]: [Field<V>; 3]) -> EvenGauge<V> {
        EvenGauge {
            p_n: p_t.minus(p_x.times(self.metric.beta)).over(self.metric.alpha),
            p_s: p_x.over(self.metric.gamma),
            g,
        }
    }

    /// (p_t, p_x, G) from (p_n, p_s, G): p_t = α p_n + β γ p_s and p_x = γ p_s.
    pub fn coordinate_gauge<V: Linear>(&self, [p_n, p_s, g]: [V; 3]) -> [V; 3] {
        [p_n * self.alpha + p_s * (self.beta * self.gamma), p_s * self.gamma, g]
    }

    /// K' and G', which [`even_master`](Self::even_master) reads. By Eq. (15),
    /// K' = γ ∂s (K° + 2 (r_s p_s − r_n p_n)/r) − L G'/2.
    pub fn even_slopes<V: Linear>(
        &self,
        l: u32,
        parts: &EvenInvariants<V>,
        gauge: &EvenGauge<V>,
    ) -> [V; 2] {
        let Self { gamma, r, r_n, r_s, k_ss, .. } = *self;
        let EvenGauge { p_n, p_s, g } = *gauge;
        let shift_s = p_s.value * (self.r_ss() - r_s * r_s / r)
            - p_n.value * (r_s * (k_ss - r_n / r))
            + (p_s.x * r_s - p_n.x * r_n) / gamma;
        [(parts.k_s + shift_s * (2.0 / r)) * gamma - g.x * (eigenvalues(l).0 / 2.0), g.x]
    }

    /// The amplitudes in the gauge (p_n, p_s, G), for any l:
    ///
    /// ```text
    /// a    = α (A p_s − H/2 − ∂n p_n)                                       Eq. (59)
    /// b1   = β h + α γ (H_ns + ∂s p_n + ∂n p_s − K_ss p_s − A p_n)          Eq. (60)
    /// b2   = α p_n + β γ p_s + r² ∂t G/2                                    Eq. (61)
    /// H_tt = 2β b1 − 2α a − β² h                                            Eq. (35)
    /// h    = γ² (H + 2 ∂s p_s − 2 K_ss p_n)                                 Eq. (14)
    /// q    = γ p_s + r² G'/2                                                Eq. (56)
    /// K    = K° + 2 (r_s p_s − r_n p_n)/r − L G/2                           Eq. (15)
    /// π_G  = (r r_n G − p_n)/r²                                             Eq. (55)
    /// π_q  = π_q° + γ (r_s p_n/r − ∂s p_n + K_ss p_s) + r r_n G'/2
    /// π_K  = π_K° − L π_G/2 + ((M/r − r_n²) p_n − r r_s ∂s p_n + r_s (r_n + r K_ss) p_s)/r²
    /// π_h  = π_h° + γ² (2 K_ss ∂s p_s + p_s ∂s K_ss − ∂s ∂s p_n − (K_ss² + 2M/r³) p_n)
    /// ```
    ///
    /// The last three are Eq. (54) with the lines above put in, which the paper does not write out.
    /// Its π_h has a misprint. For l < 2, an amplitude whose harmonic vanishes means nothing.
    pub fn even_amplitudes<V: Linear>(
        &self,
        l: u32,
        parts: &EvenInvariants<V>,
        gauge: &EvenGauge<V>,
    ) -> Even<V> {
        let Self { mass, alpha, beta, gamma, r, r_n, r_s, k_ss, acceleration, .. } = *self;
        let (angular, _) = eigenvalues(l);
        let (p_n, p_s, g) = (gauge.p_n.value, gauge.p_s.value, gauge.g);
        let (p_n_s, p_s_s) = (gauge.p_n.x / gamma, gauge.p_s.x / gamma);
        let p_n_n = self.normal(gauge.p_n.t, gauge.p_n.x);
        let p_s_n = self.normal(gauge.p_s.t, gauge.p_s.x);
        let (area, radial_metric) = (r * r, gamma * gamma);

        let h = (parts.h + (p_s_s - p_n * k_ss) * 2.0) * radial_metric;
        let a = (p_s * acceleration - parts.h / 2.0 - p_n_n) * alpha;
        let b1 = h * beta
            + (parts.h_ns + p_n_s + p_s_n - p_s * k_ss - p_n * acceleration) * (alpha * gamma);
        let pi_g = (g.value * (r * r_n) - p_n) / area;
        let gauge_pi_h = p_s_s * (2.0 * k_ss) + p_s * self.k_ss_s
            - self.second_radial(gauge.p_n.x, gauge.p_n.xx)
            - p_n * (k_ss * k_ss + 2.0 * mass / (area * r));
        let gauge_pi_k =
            p_n * (mass / r - r_n * r_n) - p_n_s * (r * r_s) + p_s * (r_s * (r_n + r * k_ss));
        Even {
            a,
            b1,
            b2: p_n * alpha + p_s * (beta * gamma) + g.t * (area / 2.0),
            h_tt: b1 * (2.0 * beta) - a * (2.0 * alpha) - h * (beta * beta),
            h,
            q: p_s * gamma + g.x * (area / 2.0),
            k: parts.k + (p_s * r_s - p_n * r_n) * (2.0 / r) - g.value * (angular / 2.0),
            g: g.value,
            pi_h: parts.pi_h + gauge_pi_h * radial_metric,
            pi_q: parts.pi_q
                + (p_n * (r_s / r) - p_n_s + p_s * k_ss) * gamma
                + g.x * (r * r_n / 2.0),
            pi_k: parts.pi_k - pi_g * (angular / 2.0) + gauge_pi_k / area,
            pi_g,
        }
    }

    /// The gauge (p_n, p_s, G) of data with l ≥ 2: p_n = r r_n G − r² π_G and
    /// p_s = (q − r² G'/2)/γ, Eqs. (55) and (56). Of the x-derivatives `slope` only G' is read.
    pub fn gauge_of<V: Linear>(&self, data: &Even<V>, slope: &Even<V>) -> [V; 3] {
        let r = self.r;
        [
            (data.g * self.r_n - data.pi_g * r) * r,
            (data.q - slope.g * (r * r / 2.0)) / self.gamma,
            data.g,
        ]
    }

    /// Ψ, ∂t Ψ and Ψ' from data in any gauge, for l ≥ 2. With K̄ = K + L G/2 and
    /// w = 2 (π_q − r_n q/r)/γ:
    ///
    /// ```text
    /// ∂n ζ = 2 r_n K̄ − 2r (π_K + L π_G/2) + r_s w − 2 (r − 3M) p_n/r²       Eq. (57)
    /// ∂s ζ = r_s h/γ² − r ∂s K̄ + r_n w − 2 (r − 3M) p_s/r²                  Eq. (58)
    /// K°   = K̄ − 2 (r_s p_s − r_n p_n)/r                                    Eq. (15)
    /// Ψ    = −(r/L) (K° + 2r (r_s ∂s ζ − r_n ∂n ζ)/Λ)                       Eq. (25)
    /// dΨ   = (r dζ + 6M Ψ dr/r)/Λ
    /// ```
    ///
    /// It reads neither lapse nor shift, and of the x-derivatives `slope` only K' and G'. Ψ' is the
    /// slope of Ψ only if the data solve the constraints.
    pub fn even_master<V: Linear>(&self, l: u32, data: &Even<V>, slope: &Even<V>) -> Jet<V> {
        let Self { mass, alpha, beta, gamma, r, r_n, r_s, .. } = *self;
        let (angular, lambda) = eigenvalues(l);
        let denominator = self.zerilli_denominator(lambda);
        let [p_n, p_s, _] = self.gauge_of(data, slope);
        let (k, k_x) = (data.k + data.g * (angular / 2.0), slope.k + slope.g * (angular / 2.0));
        let w = (data.pi_q - data.q * (r_n / r)) * (2.0 / gamma);
        let weight = 2.0 * (r - 3.0 * mass) / (r * r);
        let zeta_n = k * (2.0 * r_n) - (data.pi_k + data.pi_g * (angular / 2.0)) * (2.0 * r)
            + w * r_s
            - p_n * weight;
        let zeta_s = data.h * (r_s / (gamma * gamma)) - k_x * (r / gamma) + w * r_n - p_s * weight;
        let invariant_k = k - (p_s * r_s - p_n * r_n) * (2.0 / r);
        let value = -(invariant_k + (zeta_s * r_s - zeta_n * r_n) * (2.0 * r / denominator))
            * (r / angular);
        let partial = |zeta: V, r_partial: f64| {
            (zeta * r + value * (6.0 * mass * r_partial / r)) / denominator
        };
        Jet {
            value,
            t: partial(zeta_n * alpha + zeta_s * (beta * gamma), self.metric.r.t),
            x: partial(zeta_s * gamma, self.metric.r.x),
            ..Jet::default()
        }
    }
}

//! The background at a point, in the frame e_n = (∂t − β ∂x)/α, e_s = ∂x/γ.

use super::{Field, Jet, Linear};
use crate::geometry::{Background, Metric};
use crate::math::Dual;
use crate::physics::potential::scaled_potential;
use crate::physics::{Mode, Parity};

/// ds² = −α² dt² + γ² (dx + β dt)² + r² dΩ² at a point (Sarbach and Tiglio, Eq. (72)). ∂n and ∂s
/// are the derivatives along e_n and e_s, and r_n = ∂n r, r_s = ∂s r. The paper's ∂0 is α ∂n.
#[derive(Clone, Copy, Debug)]
pub struct BackgroundFrame {
    pub mass: f64,
    pub alpha: f64,
    pub beta: f64,
    pub gamma: f64,
    pub r: f64,
    pub r_n: f64,
    pub r_s: f64,
    /// K_ss = K_xx/γ² = (∂t γ − β γ' − γ β')/(α γ), the radial extrinsic curvature.
    pub k_ss: f64,
    /// A = ∂s α/α, the acceleration of the normal observers.
    pub acceleration: f64,
    /// ∂s K_ss.
    pub k_ss_s: f64,
    /// α, β, γ and r with their derivatives.
    pub metric: Metric<Field<f64>>,
}

/// A master function's derivatives in the frame.
pub(super) struct FrameDerivatives<V> {
    pub n: V,
    pub s: V,
    /// ∇s ∇s Z = ∂s ∂s Z − K_ss ∂n Z.
    pub ss: V,
    /// ∇n ∇s Z = ∂s ∂n Z − K_ss ∂s Z.
    pub ns: V,
    /// ∂s of `ns`.
    pub ns_s: V,
}

/// The growth of r along the radial null vectors e_s ± e_n, which both point outwards.
pub(super) struct NullSlopes {
    /// r_s + r_n.
    pub outgoing: f64,
    /// r_s − r_n.
    pub ingoing: f64,
}

impl BackgroundFrame {
    /// From the metric functions with their derivatives. Second time derivatives are not read.
    pub fn new(metric: Metric<Dual<Dual<f64>>>, mass: f64) -> Self {
        let Metric { alpha, beta, gamma, r } = metric;
        let k_ss =
            (gamma.t - beta.value * gamma.x - gamma.value * beta.x) / (alpha.value * gamma.value);
        let [alpha, beta, gamma, r] = [alpha, beta, gamma, r].map(Field::of);
        Self {
            mass,
            alpha: alpha.value,
            beta: beta.value,
            gamma: gamma.value,
            r: r.value,
            r_n: (r.t - beta.value * r.x) / alpha.value,
            r_s: r.x / gamma.value,
            k_ss: k_ss.value,
            acceleration: alpha.x / (alpha.value * gamma.value),
            k_ss_s: k_ss.x / gamma.value,
            metric: Metric { alpha, beta, gamma, r },
        }
    }

    /// The background as a slice file stores it: α, β, γ, r, ∂t r, r', γ' and K_ss.
    pub fn samples(&self) -> [f64; 8] {
        let Metric { gamma, r, .. } = self.metric;
        [self.alpha, self.beta, self.gamma, self.r, r.t, r.x, gamma.x, self.k_ss]
    }

    /// From [`samples`](Self::samples). They suffice only for the inverse maps and the constraints.
    pub fn from_samples(samples: [f64; 8], mass: f64) -> Self {
        let [alpha, beta, gamma, r, r_t, r_x, gamma_x, k_ss] = samples;
        let linear = |value, t, x| Jet { value, t, x, ..Jet::default() }.to_dual();
        let metric = Metric {
            alpha: linear(alpha, 0.0, 0.0),
            beta: linear(beta, 0.0, 0.0),
            gamma: linear(gamma, alpha * gamma * k_ss + beta * gamma_x, gamma_x),
            r: linear(r, r_t, r_x),
        };
        Self::new(metric, mass)
    }

    /// The frame of a background at (t, x), short of null infinity.
    pub fn at(background: &Background, t: f64, x: f64) -> Self {
        let (t, x) = Dual::coordinates(t, x);
        let (t, x) = Dual::coordinates(t, x);
        Self::new(background.metric(t, x), background.mass())
    }

    /// Whether the metric is finite, with positive α, γ and r.
    pub fn is_regular(&self) -> bool {
        self.samples().iter().all(|sample| sample.is_finite())
            && self.alpha.min(self.gamma).min(self.r) > 0.0
    }

    /// r², with its derivatives.
    pub fn area(&self) -> Field<f64> {
        self.metric.r.times(self.metric.r)
    }

    /// N = 1 − 2M/r = r_s² − r_n².
    pub fn schwarzschild_factor(&self) -> f64 {
        1.0 - 2.0 * self.mass / self.r
    }

    /// The product of the two slopes is N, which gives the smaller one without cancellation.
    pub(super) fn null_slopes(&self) -> NullSlopes {
        let larger = self.r_s + self.r_n.abs();
        let smaller = match self.r_s - self.r_n.abs() {
            // This loses at most two bits. N loses more near the horizon of static slices.
            difference if 4.0 * difference > larger => difference,
            _ => self.schwarzschild_factor() / larger,
        };
        let (outgoing, ingoing) =
            if self.r_n < 0.0 { (smaller, larger) } else { (larger, smaller) };
        NullSlopes { outgoing, ingoing }
    }

    /// (∂t v, v') = (α + γ β, γ)/(r_s − r_n), for the advanced Eddington-Finkelstein time v.
    pub fn advanced_time_gradient(&self) -> [f64; 2] {
        let ingoing = self.null_slopes().ingoing;
        [(self.alpha + self.gamma * self.beta) / ingoing, self.gamma / ingoing]
    }

    /// ∂n F = (∂t F − β F')/α.
    pub fn normal<V: Linear>(&self, t: V, x: V) -> V {
        (t - x * self.beta) / self.alpha
    }

    /// The derivative along Killing time, r_s ∂n F − r_n ∂s F, from ∂t F and F'.
    pub fn killing<V: Linear>(&self, t: V, x: V) -> V {
        self.normal(t, x) * self.r_s - x * (self.r_n / self.gamma)
    }

    /// The master equation's potential V.
    pub fn potential(&self, l: u32, parity: Parity) -> f64 {
        scaled_potential(Mode { l, m: 0, parity }, self.mass / self.r) / (self.r * self.r)
    }

    /// Λ = λ r + 6M, the paper's r (a0 + λ).
    pub(super) fn zerilli_denominator(&self, lambda: f64) -> f64 {
        lambda * self.r + 6.0 * self.mass
    }

    /// ∂s r_s = K_ss r_n + M/r², from Eq. (2) in vacuum, which also gives ∂s r_n = K_ss r_s.
    pub fn r_ss(&self) -> f64 {
        self.k_ss * self.r_n + self.mass / (self.r * self.r)
    }

    /// ∂s ∂s F = (F'' − F' γ'/γ)/γ².
    pub(super) fn second_radial<V: Linear>(&self, x: V, xx: V) -> V {
        (xx - x * (self.metric.gamma.x / self.gamma)) / (self.gamma * self.gamma)
    }

    pub(super) fn derivatives<V: Linear>(&self, z: &Jet<V>) -> FrameDerivatives<V> {
        // Only x-derivatives of these two are taken, so ∂t² Z is not needed.
        let z_t = Field { value: z.t, t: V::default(), x: z.tx, xx: z.txx };
        let z_x = Field { value: z.x, t: z.tx, x: z.xx, xx: z.xxx };
        let n = z_t.minus(z_x.times(self.metric.beta)).over(self.metric.alpha);
        let (s, s_s) = (z.x / self.gamma, self.second_radial(z.x, z.xx));
        FrameDerivatives {
            n: n.value,
            s,
            ss: s_s - n.value * self.k_ss,
            ns: n.x / self.gamma - s * self.k_ss,
            ns_s: self.second_radial(n.x, n.xx) - s * self.k_ss_s - s_s * self.k_ss,
        }
    }
}

/// L = l (l + 1) and λ = L − 2.
pub(super) fn eigenvalues(l: u32) -> (f64, f64) {
    let mode = Mode { l, m: 0, parity: Parity::Even };
    (mode.angular(), mode.lambda())
}

//! The metric perturbation at the particle, in Regge and Wheeler's gauge, and its part h_ab u^a u^b.
//!
//! T is Schwarzschild's time and s the tortoise radius. L = l (l + 1), λ = L − 2, Λ = λ + 6M/r and
//! f = 1 − 2M/r. With Z = −2 Ψ or −2 Φ, as Martel and Poisson (2005) have it:
//!
//! ```text
//! even   K = ∂s Z + P Z,  with P = (λ L/2 + 3λ M/r + 12 M²/r²)/(r Λ)
//!        h_TT = f² h_rr = (Λ/2) (L Z/2r − K) + r ∂s K
//!        f h_Tr = r ∂T ∂s Z + (λ (1 − 3M/r) − 6 M²/r²) ∂T Z/Λ
//! odd    h_T = (r ∂s Z + f Z)/2        h_r = r ∂T Z/2f
//! ```

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;

use crate::geometry::WaveOperator;
use crate::physics::perturbation::Jet;
use crate::physics::potential::scaled_potential;
use crate::physics::radiation::spin_harmonic;
use crate::physics::{Mode, Parity};

/// The amplitudes of a harmonic: three even ones, and two odd ones.
pub const METRIC_AMPLITUDES: [&str; 5] = ["h_tt", "h_tr", "K", "h_t", "h_r"];

/// The [`METRIC_AMPLITUDES`] of one mode, where a stationary slicing has the wave operator `o`.
pub fn metric_amplitudes(
    mode: Mode,
    mass: f64,
    o: &WaveOperator<f64>,
    master: &Jet<Complex64>,
) -> [Complex64; 5] {
    let (r, u, k) = (o.inverse_radius.recip(), mass * o.inverse_radius, o.killing_t);
    let (f, barrier) = (1.0 - 2.0 * u, scaled_potential(mode, u));
    let Jet { value, t, x, tx, xx, .. } = *master;
    let tt = tx * o.c1 + xx * o.c2 + t * o.c3 + x * o.c4 - value * (o.potential_weight * barrier);
    // ∂s = `along` ∂x + `height` ∂T, since light has ds/dT = ±1.
    let gap = o.speed_out - o.speed_in;
    let along = -2.0 * k * o.speed_out * o.speed_in / gap;
    let height = -(o.speed_out + o.speed_in) / gap;
    let [z, z_t, z_tt] = [value, t * k, tt * (k * k)].map(|it| it * -2.0);
    let z_s = x * (-2.0 * along) + z_t * height;
    let z_ts = tx * (-2.0 * k * along) + z_tt * height;

    let zero = Complex64::ZERO;
    if mode.parity == Parity::Odd {
        return [zero, zero, zero, (z_s * r + z * f) * 0.5, z_t * (0.5 * r / f)];
    }
    let (angular, lambda) = (mode.angular(), mode.lambda());
    let big_lambda = lambda + 6.0 * u;
    let p = (lambda * (0.5 * angular + 3.0 * u) + 12.0 * u * u) / (r * big_lambda);
    let p_r = -(u * (3.0 * lambda + 24.0 * u) / r + lambda * p) / (r * big_lambda);
    let trace = z_s + z * p;
    let trace_s = z_tt + z * (f * (barrier / (r * r) + p_r)) + z_s * p;
    let h_tt = (z * (0.5 * angular / r) - trace) * (0.5 * big_lambda) + trace_s * r;
    let h_tr = z_ts * r + z_t * ((lambda * (1.0 - 3.0 * u) - 6.0 * u * u) / big_lambda);
    [h_tt, h_tr / f, trace, zero, zero]
}

/// A particle's radius and four-velocity, with its energy E and angular momentum J per unit mass.
#[derive(Clone, Copy)]
pub struct FourVelocity {
    /// The hole's.
    pub mass: f64,
    pub r: f64,
    /// dr/dτ.
    pub radial: f64,
    pub energy: f64,
    pub angular_momentum: f64,
}

impl FourVelocity {
    fn redshift(&self) -> f64 {
        1.0 - 2.0 * self.mass / self.r
    }

    /// dT/dτ.
    pub fn dilation(&self) -> f64 {
        self.energy / self.redshift()
    }

    /// The factor of each of the [`METRIC_AMPLITUDES`] in h_ab u^a u^b on the equator. The even ones
    /// go with Y_lm, and the odd ones with ∂θ Y_lm.
    pub fn factors(&self) -> [f64; 5] {
        let (rate, radial, across) = (self.dilation(), self.radial, self.angular_momentum / self.r);
        let (falling, turning) = (radial / self.redshift(), 2.0 * across / self.r);
        let diagonal = rate * rate + falling * falling;
        [diagonal, 2.0 * rate * radial, across * across, turning * rate, turning * radial]
    }

    /// h_ab u^a u^b/μ of l = 0 and 1 on the outer side: the changes of mass and angular momentum. The
    /// even dipole is gauge, and adds nothing to a mean over the orbit.
    pub fn low_multipoles(&self) -> [f64; 2] {
        let [diagonal, _, across, ..] = self.factors();
        [2.0 * self.energy * diagonal / self.r, -4.0 * self.dilation() * across / self.r]
    }

    /// The singular part of each l, over μ: (4/π) K(J²/(J² + r²))/√(J² + r²). Gauss's
    /// arithmetic-geometric mean gives the elliptic integral K.
    pub fn singular_part(&self) -> f64 {
        let start = (libm::hypot(self.angular_momentum, self.r), self.r);
        let (mean, _) = (0..8).fold(start, |(a, b): (f64, f64), _| (a.midpoint(b), (a * b).sqrt()));
        2.0 / mean
    }
}

/// Y_lm and ∂θ Y_lm on the equator at φ = 0.
pub fn on_equator(l: u32, m: i32) -> [f64; 2] {
    let harmonic = |m: i32| spin_harmonic(0, l, m, FRAC_PI_2, 0.0).re;
    let ladder = f64::from(l as i32 - m) * f64::from(l as i32 + m + 1);
    [harmonic(m), ladder.sqrt() * harmonic(m + 1)]
}

//! The source of the master equation ∇^a ∇_a Z − V Z = S. Sarbach and Tiglio treat only S = 0.
//!
//! For any test function ψ, ∫ S ψ dVol = ∫ (a ψ + b N·∇ψ) dτ along the worldline, where N is its
//! outward normal in the (t, r) plane, with N(r) = E. The scalars a and b follow from the covariant
//! sources of Martel and Poisson, Phys. Rev. D 71, 104003 (2005), whose Z is −2 times ours.
//! The particle has mass μ, and energy E and angular momentum J per unit mass. Y* is conj Y_lm at
//! its place, L = l (l + 1), λ = L − 2, and in this file Λ = λ + 6M/r:
//!
//! - even: b = −c E, with c = −16π μ Y*/(L Λ), and
//!   a = (c/r²) (6M E²/Λ − L r/2 − i m J dr/dτ − J² (L (λ r + 3M) − m² Λ r)/(λ r²))
//! - odd: b = 16π μ J ∂θ Y*/(L λ r), and a = b E/r

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::math::power_series::PowerSeries;
use crate::math::{Dual, Real};
use crate::physics::radiation::spin_harmonic;
use crate::physics::{Mode, Parity};

/// Where the particle moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plane {
    Equator,
    /// Along the positive z axis.
    Axis,
}

impl Plane {
    /// Whether a particle here has a source in the mode. Symmetry forbids the others.
    pub fn drives(self, mode: Mode) -> bool {
        match self {
            Self::Equator => (mode.l + mode.m).is_multiple_of(2) == (mode.parity == Parity::Even),
            Self::Axis => mode.m == 0 && mode.parity == Parity::Even,
        }
    }

    /// The modes with this l that it drives, in order.
    pub fn modes_of_degree(self, l: u32) -> impl Iterator<Item = Mode> {
        Mode::all_of_degree(l).filter(move |&mode| self.drives(mode))
    }
}

/// The particle at one time t of a stationary slicing. Dual numbers carry d/dt along its path.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub r: Dual<f64>,
    pub phi: Dual<f64>,
    pub energy: Dual<f64>,
    pub angular_momentum: Dual<f64>,
    /// dτ/dt.
    pub proper_rate: f64,
    /// N(t) dτ/dt.
    pub normal_t: Dual<f64>,
    /// (N(x) − N(t) dx/dt) dτ/dt.
    pub normal_x: f64,
}

/// The same as Taylor series in t.
pub struct MotionSeries {
    pub r: PowerSeries,
    pub phi: PowerSeries,
    pub energy: PowerSeries,
    pub angular_momentum: PowerSeries,
    pub proper_rate: PowerSeries,
    pub normal_t: PowerSeries,
    pub normal_x: PowerSeries,
}

/// How strongly a particle drives one mode.
#[derive(Clone, Copy, Debug)]
pub struct ModeCoupling {
    mode: Mode,
    /// The constant factor of b.
    strength: f64,
}

impl ModeCoupling {
    pub fn new(mode: Mode, plane: Plane, particle_mass: f64) -> Self {
        let theta = if plane == Plane::Axis { 0.0 } else { PI / 2.0 };
        let harmonic = |m: u32| spin_harmonic(0, mode.l, m as i32, theta, 0.0).re;
        let angular = match mode.parity {
            _ if !plane.drives(mode) => 0.0,
            Parity::Even => harmonic(mode.m),
            Parity::Odd => {
                // On the equator ∂θ Y_lm = √(L − m (m + 1)) Y_l,m+1.
                let m = f64::from(mode.m);
                (mode.angular() - m * (m + 1.0)).sqrt() * harmonic(mode.m + 1) / mode.lambda()
            }
        };
        Self { mode, strength: 16.0 * PI * particle_mass * angular / mode.angular() }
    }

    /// G and F in α γ S = G δ(x − x_p) + F δ'(x − x_p), for a hole of mass `mass`:
    /// G = a dτ/dt − d/dt (b N(t) dτ/dt) and F = −b (N(x) − N(t) dx/dt) dτ/dt.
    pub fn amplitudes(&self, mass: f64, motion: &Motion) -> [Complex64; 2] {
        let (m, angular, lambda) =
            (f64::from(self.mode.m), self.mode.angular(), self.mode.lambda());
        let (r, energy, momentum) =
            (motion.r.value, motion.energy.value, motion.angular_momentum.value);
        // a dτ/dt and b, both divided by `strength` exp(−imφ).
        let (a, b) = match self.mode.parity {
            Parity::Even => {
                let big_lambda = motion.r.recip() * (6.0 * mass) + lambda;
                let b = motion.energy / big_lambda;
                let big_lambda = big_lambda.value;
                let tidal =
                    (angular * (lambda + 3.0 * mass / r) - m * m * big_lambda) / (lambda * r);
                let real = 0.5 * angular * r + momentum * momentum * tidal
                    - 6.0 * mass * energy * energy / big_lambda;
                let a = Complex64::new(real * motion.proper_rate, m * momentum * motion.r.t);
                (a / (big_lambda * r * r), b)
            }
            Parity::Odd => {
                let b = motion.angular_momentum / motion.r;
                (Complex64::from(b.value * energy / r * motion.proper_rate), b)
            }
        };
        // The part of N·∇ψ along the path is integrated by parts.
        let along = b * motion.normal_t;
        let g = a - Complex64::new(along.t, -m * motion.phi.t * along.value);
        let (sine, cosine) = libm::sincos(m * motion.phi.value);
        let phase = Complex64::new(cosine, -sine) * self.strength;
        [g * phase, phase * (-b.value * motion.normal_x)]
    }

    /// The jumps [Z] = −b and [Z'] = (a dτ/dt − N(t) dτ/dt d[Z]/dt)/`normal_x` along the worldline,
    /// with a and b multiplied by `rise`.
    pub fn jumps(
        &self,
        mass: f64,
        motion: &MotionSeries,
        rise: PowerSeries<Complex64>,
    ) -> [PowerSeries<Complex64>; 2] {
        let (m, angular, lambda) =
            (f64::from(self.mode.m), self.mode.angular(), self.mode.lambda());
        let MotionSeries { r, energy, angular_momentum: momentum, proper_rate, .. } = *motion;
        let per_r = r.recip();
        let (a, b) = match self.mode.parity {
            Parity::Even => {
                let big_lambda = per_r * (6.0 * mass) + lambda;
                let per_lambda = big_lambda.recip();
                let b = energy * per_lambda;
                let tidal = (per_r * (3.0 * mass) + lambda) * angular - big_lambda * (m * m);
                let real = r * (0.5 * angular)
                    + momentum * momentum * tidal * per_r * lambda.recip()
                    - energy * b * (6.0 * mass);
                let a = (real * proper_rate).with_imaginary(momentum * r.derivative() * m);
                (a * (per_lambda * per_r * per_r), b)
            }
            Parity::Odd => {
                let b = momentum * per_r;
                ((b * energy * per_r * proper_rate).with_imaginary(PowerSeries::default()), b)
            }
        };
        let phase = (motion.phi * -m).cis() * rise * self.strength;
        let value = -(phase * b);
        [value, (phase * a - value.derivative() * motion.normal_t) * motion.normal_x.recip()]
    }
}

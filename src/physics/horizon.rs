//! The geometry of the perturbed horizon, from the master functions at r = 2M.
//!
//! A dot is d/dv along the generators, L = l (l + 1) and σ² = (l + 2)!/(l − 2)!. At first order the
//! apparent and the event horizon coincide in vacuum. The formulas are not in the paper, which names
//! the application.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::radiation::spin_harmonic;
use super::{Mode, Parity};

/// I_lm = −σ² Ψ/8M or L_lm = σ² Φ/8M. They are the moments I_lm + i L_lm = −∮ Ψ2 conj Y_lm dA of
/// Ashtekar, Engle, Pawlowski and Van Den Broeck (2004), in angles with a round sphere's area element.
pub fn moment(mode: Mode, mass: f64, z: Complex64) -> Complex64 {
    let sign = if mode.parity == Parity::Even { -1.0 } else { 1.0 };
    z * (sign * mode.lambda() * mode.angular() / (8.0 * mass))
}

/// M_l/I_l0 = √(4π/(2l + 1)) M (2M)^l/2π, which is also J_l/L_l0.
pub fn multipole_per_moment(l: u32, mass: f64) -> f64 {
    let l = f64::from(l);
    (2.0 * TAU / (2.0 * l + 1.0)).sqrt() * mass * libm::pow(2.0 * mass, l) / TAU
}

/// δr = 2M Ψ̇: the change of the horizon's areal coordinate in Regge-Wheeler gauge.
pub fn displacement(mass: f64, psi_dot: Complex64) -> Complex64 {
    psi_dot * (2.0 * mass)
}

/// −L Ψ/2: the change of radius of the surface in flat space that has the horizon's metric.
pub fn embedding(mode: Mode, psi: Complex64) -> Complex64 {
    psi * (-0.5 * mode.angular())
}

/// The part of d(Jx + i Jy)/dv from the harmonics m, m + 1 and their mirror images, given Z and Ż
/// of the `lower` mode (l, m) and of the `upper` one (l, m + 1), which has the same parity:
/// −i σ² √((l − m) (l + m + 1)) (Z_m conj Ż_(m+1) − Ż_m conj Z_(m+1))/16π.
pub fn sideways_torque(mode: Mode, lower: [Complex64; 2], upper: [Complex64; 2]) -> Complex64 {
    let ladder = (f64::from(mode.l - mode.m) * f64::from(mode.l + mode.m + 1)).sqrt();
    let weight = mode.lambda() * mode.angular() * ladder / (16.0 * PI);
    (lower[0] * upper[1].conj() - lower[1] * upper[0].conj()) * Complex64::new(0.0, -weight)
}

/// The advanced time 4M in which the event horizon's anticipation grows by the factor e.
pub fn anticipation_time(mass: f64) -> f64 {
    4.0 * mass
}

/// dA/dE = 32π M, for an energy that has crossed.
pub fn area_per_energy(mass: f64) -> f64 {
    32.0 * PI * mass
}

/// A point mass as it crosses the horizon.
#[derive(Clone, Copy)]
pub struct HorizonCrossing {
    pub advanced_time: f64,
    /// θ and φ.
    pub angles: [f64; 2],
    /// μ E and μ L, which it adds to the hole's mass and spin.
    pub energy: f64,
    pub angular_momentum: f64,
}

impl HorizonCrossing {
    /// How far the event horizon lies outside the apparent one at the time v, from Raychaudhuri's
    /// equation: 8π μ E conj Y_lm exp((v − v₀)/4M)/(L + 1) before the crossing, and 0 after it.
    pub fn bulge(&self, (l, m): (u32, i32), mass: f64) -> impl Fn(f64) -> Complex64 {
        let (start, [theta, phi]) = (self.advanced_time, self.angles);
        let size = 8.0 * PI * self.energy / (f64::from(l) * f64::from(l + 1) + 1.0);
        let last = spin_harmonic(0, l, m, theta, phi).conj() * size;
        move |v| match v < start {
            true => last * libm::exp((v - start) / anticipation_time(mass)),
            false => Complex64::ZERO,
        }
    }
}

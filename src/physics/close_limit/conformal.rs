//! Conformally flat pairs on a slice of constant Schwarzschild time.
//!
//! The conformal factor is 1 + 1/2R + Σ c_lm Y_lm/R^(l+1), with R the isotropic radius. Bowen and
//! York's extrinsic curvature enters through Σ d_m Y_2m, the l = 2 part of Σ_holes (x·n) (P·n) for
//! holes at x with momenta P. N = 1 − 2u, L = l (l + 1) and λ = L − 2.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::math::Real;
use crate::physics::radiation::spin_harmonic;

/// A term mass/(2 × distance) of the conformal factor, centred at `place` along the pair's axis.
#[derive(Clone, Debug)]
struct Pole {
    mass: f64,
    place: f64,
}

/// The poles of the conformal factor, and the holes' momenta.
#[derive(Clone, Debug)]
pub struct Pair {
    /// The masses add up to 1, and their centre is at 0.
    poles: Vec<Pole>,
    /// Separation times each hole's inward momentum.
    approach: f64,
    /// Separation times each hole's transverse momentum.
    angular_momentum: f64,
}

impl Pair {
    /// Misner's images have masses 1/(S sinh nμ₀) at ±coth(nμ₀)/2S, with S = 2 Σ 1/sinh nμ₀.
    /// Beyond nμ₀ = 40 the masses are below round-off.
    pub fn misner(mu0: f64) -> Self {
        let angles = (1..=(40.0 / mu0) as u32 + 1).map(|n| f64::from(n) * mu0);
        let total = 2.0 * angles.clone().map(|angle| libm::sinh(angle).recip()).sum::<f64>();
        let poles = angles.flat_map(|angle| {
            let mass = (total * libm::sinh(angle)).recip();
            let place = (2.0 * total * libm::tanh(angle)).recip();
            [Pole { mass, place }, Pole { mass, place: -place }]
        });
        Self { poles: poles.collect(), approach: 0.0, angular_momentum: 0.0 }
    }

    /// Brill and Lindquist's punctures, with Bowen and York's momenta.
    pub fn punctures(separation: f64, mass_ratio: f64, inward: f64, transverse: f64) -> Self {
        let (first, second) = (1.0 / (1.0 + mass_ratio), mass_ratio / (1.0 + mass_ratio));
        Self {
            poles: vec![
                Pole { mass: first, place: separation * second },
                Pole { mass: second, place: -separation * first },
            ],
            approach: inward * separation,
            angular_momentum: transverse * separation,
        }
    }

    /// The isotropic radius of the outermost hole.
    pub fn extent(&self) -> f64 {
        self.poles.iter().map(|pole| pole.place.abs()).fold(0.0, f64::max)
    }

    /// Separation times the size of each hole's momentum.
    pub fn momentum_moment(&self) -> f64 {
        libm::hypot(self.approach, self.angular_momentum)
    }

    /// c_lm = ½ y_lm Σ mass × place^l, with y_lm from [`Self::legendre_part`].
    pub fn multipole(&self, l: u32, m: u32) -> f64 {
        let moment = |pole: &Pole| pole.mass * Real::powi(pole.place, l as i32);
        0.5 * self.poles.iter().map(moment).sum::<f64>() * self.legendre_part(l, m)
    }

    /// d_m = −(2/3) `approach` y_2m − i √(2π/15) `angular_momentum` δ_m2 for l = 2, and else zero.
    pub fn momentum_multipole(&self, l: u32, m: u32) -> Complex64 {
        if l != 2 {
            return Complex64::ZERO;
        }
        let turning = if m == 2 { self.angular_momentum * (2.0 * PI / 15.0).sqrt() } else { 0.0 };
        Complex64::new(-2.0 / 3.0 * self.approach * self.legendre_part(2, m), -turning)
    }

    /// y_lm, the amplitude of Y_lm in P_l about the pair's axis: z, or x if the holes turn about z.
    fn legendre_part(&self, l: u32, m: u32) -> f64 {
        let weight = 4.0 * PI / (2.0 * f64::from(l) + 1.0);
        match self.angular_momentum == 0.0 {
            true if m == 0 => weight.sqrt(),
            false if (l + m).is_multiple_of(2) => {
                weight * spin_harmonic(0, l, m as i32, PI / 2.0, 0.0).re
            }
            _ => 0.0,
        }
    }
}

/// Ψ for c_lm = 1, whose data are K = N h = 4/(ψ R^(l+1)) at x = r, with ψ = 1 + 1/2R:
/// Ψ = −(r K/L) (1 + 2√N (√N + l + 1/ψ)/(λ + 6u)).
/// `lapse` is √N. The caller passes it because 1 − 2u loses its digits near the horizon.
pub fn conformal_profile<T: Real>(l: u32, u: T, lapse: T) -> T {
    let degree = f64::from(l);
    let angular = degree * (degree + 1.0);
    let stretch = T::of(4.0) / (lapse + 1.0).squared(); // r/R
    let factor = u * stretch * 0.5 + 1.0; // 1 + 1/2R
    let sphere = (u * stretch).powi(l as i32) * stretch * 4.0 / factor; // r K
    let radial = lapse * (lapse + factor.recip() + degree) * 2.0 / (u * 6.0 + (angular - 2.0));
    -sphere * (radial + 1.0) / angular
}

/// r² ∂Ψ/∂T = −(3/2) √N (4 + 3u)/(2 + 3u) for d_m = 1, whose data at x = r are π_h = −6/(N r³) and
/// π_K = 2π_G = 3/r³.
pub fn momentum_profile<T: Real>(u: T, lapse: T) -> T {
    lapse * (u * 3.0 + 4.0) / (u * 3.0 + 2.0) * -1.5
}

//! Riemann's function of the master equation, which carries data from one radius to another.
//! It is not in the paper.
//!
//! Let an event P be the origin of Schwarzschild's time T and of y = r*. R solves
//! R_yy − R_TT = W R, with W = (1 − 2M/r) V, and is 1 on P's light cone. If a worldline meets P's
//! outgoing ray at A and its ingoing ray at B, then
//!
//! Z(P) = Z(A) + ∫_A^B (R ∂v Z dv + Z ∂u R du).
//!
//! Hadamard's series is R = Σ U_k(y) (y² − T²)^k, where U_0 = 1 and
//! 4k (y U_k' + k U_k) = W U_(k−1) − U_(k−1)''.

use std::f64::consts::PI;

use crate::geometry::tortoise_radius;
use crate::math::lagrange::taylor_weights;
use crate::physics::Mode;
use crate::physics::potential::scaled_potential;

/// The highest total power of T and y that is kept.
const DEGREE: usize = 24;
/// W is replaced by the polynomial through this many Chebyshev points.
const POTENTIAL_NODES: usize = 13;

pub struct RiemannGreenFunction {
    mode: Mode,
    /// The length in which T and y are measured.
    unit: f64,
    /// `series[k][j]` multiplies y^j in U_k.
    series: Vec<Vec<f64>>,
}

impl RiemannGreenFunction {
    /// How far in r from `radius` the series holds to ten digits. Over this distance the
    /// centrifugal barrier, as r^(l + 1), amplifies errors in the data by up to about exp 2.4 = 11.
    pub fn reach(l: u32, mass: f64, radius: f64) -> f64 {
        (radius - 2.0 * mass) * (2.4 / (f64::from(l) + 1.0)).min(0.2)
    }

    /// For events P at the areal radius `radius`.
    pub fn new(mode: Mode, mass: f64, radius: f64) -> Self {
        let reach = Self::reach(mode.l, mass, radius);
        let unit = reach / (1.0 - 2.0 * mass / radius);
        let (nodes, values): (Vec<f64>, Vec<f64>) = (0..POTENTIAL_NODES)
            .map(|i| {
                let r = radius + reach * libm::cos(PI * i as f64 / (POTENTIAL_NODES - 1) as f64);
                let y = tortoise_radius(mass, r) - tortoise_radius(mass, radius);
                let potential = (1.0 - 2.0 * mass / r) * scaled_potential(mode, mass / r) / (r * r);
                (y / unit, potential * unit * unit)
            })
            .unzip();
        let potential: Vec<f64> = taylor_weights(&nodes, 0.0, POTENTIAL_NODES)
            .iter()
            .map(|weights| weights.iter().zip(&values).map(|(w, value)| w * value).sum())
            .collect();

        let mut series = vec![vec![0.0; DEGREE + 1]];
        series[0][0] = 1.0;
        for k in 1..=DEGREE / 2 {
            let last = &series[k - 1];
            let next = (0..=DEGREE - 2 * k).map(|j| {
                let product: f64 =
                    potential.iter().zip(last[..=j].iter().rev()).map(|(w, u)| w * u).sum();
                (product - last[j + 2] * ((j + 1) * (j + 2)) as f64) / (4 * k * (j + k)) as f64
            });
            series.push(next.collect());
        }
        Self { mode, unit, series }
    }

    /// Whether this is the function of `mode` too. It does not depend on m.
    pub fn serves(&self, mode: Mode) -> bool {
        (self.mode.l, self.mode.parity) == (mode.l, mode.parity)
    }

    /// R and ∂u R at the event with retarded time `u` and advanced time `v`, counted from P.
    pub fn at(&self, u: f64, v: f64) -> [f64; 2] {
        let (u, v) = (u / self.unit, v / self.unit);
        let (y, interval) = ((v - u) / 2.0, -u * v);
        let (mut value, mut slope) = (0.0, 0.0);
        for powers in self.series.iter().rev() {
            let (term, term_y) =
                powers.iter().rev().fold((0.0, 0.0), |(f, f_y), c| (f * y + c, f_y * y + f));
            (value, slope) = (value * interval + term, slope * interval - value * v - term_y / 2.0);
        }
        [value, slope / self.unit]
    }
}

#[cfg(test)]
mod tests {
    use gauss_quad::GaussLegendre;

    use super::*;
    use crate::physics::Parity;

    /// For l = 2 and M = 1: static Φ = r³, and algebraically special Ψ = exp(−2u) r/(2r + 3).
    #[test]
    fn exact_solutions_are_carried_over_the_whole_reach() {
        let rule = GaussLegendre::new(24.try_into().unwrap());
        for (parity, radius, side) in
            [(Parity::Odd, 15.0, 1.0), (Parity::Odd, 3.0, -1.0), (Parity::Even, 6.0, -1.0)]
        {
            // Z and ∂v Z at (T, r).
            let solution = |time: f64, r: f64| {
                let factor = 1.0 - 2.0 / r;
                if parity == Parity::Odd {
                    return [r.powi(3), 1.5 * r * r * factor];
                }
                let wave = (2.0 * (tortoise_radius(1.0, r) - time)).exp() / (2.0 * r + 3.0);
                [wave * r, wave * 1.5 * factor / (2.0 * r + 3.0)]
            };
            let riemann = RiemannGreenFunction::new(Mode { l: 2, m: 0, parity }, 1.0, radius);
            let r = radius + side * RiemannGreenFunction::reach(2, 1.0, radius);
            let y = tortoise_radius(1.0, r) - tortoise_radius(1.0, radius);
            let integral = rule.integrate(y, -y, |time| {
                let ([z, z_v], [kernel, kernel_u]) =
                    (solution(time, r), riemann.at(time - y, time + y));
                kernel * z_v + z * kernel_u
            });
            let error = (solution(y, r)[0] + integral) / solution(0.0, radius)[0] - 1.0;
            assert!(error.abs() < 1e-10, "{parity} at {radius}: {error:e}");
        }
    }
}

//! Rows of r and φ in Schwarzschild time T, and the events between them.

use std::f64::consts::TAU;

use super::Event;
use crate::geometry::tortoise_radius;
use crate::math::lagrange::Interpolator;
use crate::math::smoothing::{SmoothingSpline, last_digits, scatter};

/// Rows in one interpolating polynomial.
pub const STENCIL: usize = 8;
/// A fit may miss a row by this much of its last digit: half for the rounding, and some of its own.
const SLACK: f64 = 0.75;

/// In order of time, and outside the horizon. φ may be given modulo 2π.
#[derive(Clone, Copy)]
pub struct PathRows<'a> {
    pub time: &'a [f64],
    pub r: &'a [f64],
    pub phi: &'a [f64],
    /// The rounding of each φ, if it was computed from the printed angles.
    pub phi_digits: Option<&'a [f64]>,
}

impl PathRows<'_> {
    pub fn first(self, rows: usize) -> Self {
        Self { time: &self.time[..rows], r: &self.r[..rows], phi: &self.phi[..rows], ..self }
    }

    /// φ without its jumps, if no angle is above `largest`.
    fn continuous_phi(self, largest: f64) -> Vec<f64> {
        let mut phi = self.phi.to_vec();
        if phi.iter().all(|angle| angle.abs() <= largest) {
            for row in 1..phi.len() {
                phi[row] += TAU * ((phi[row - 1] - phi[row]) / TAU).round();
            }
        }
        phi
    }
}

pub enum PathCurve {
    Polynomials {
        time: Vec<f64>,
        r: Vec<f64>,
        phi: Vec<f64>,
    },
    /// `height` is ln(r/2M − 1), which falls linearly in T at the horizon.
    Splines {
        height: SmoothingSpline,
        phi: SmoothingSpline,
    },
}

impl PathCurve {
    pub fn through(rows: PathRows) -> Self {
        let phi = rows.continuous_phi(TAU);
        Self::Polynomials { time: rows.time.to_vec(), r: rows.r.to_vec(), phi }
    }

    /// Splines of each of these degrees, within the rounding of the rows.
    pub fn fits<const N: usize>(mass: f64, rows: PathRows, degrees: [usize; N]) -> [Self; N] {
        let PathRows { time, r, .. } = rows;
        let last = time.len() - 1;
        let step = (time[last] - time[0]) / last as f64;
        let is_even = time.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < 1e-9 * step);
        let printed = &[r, rows.phi][..if rows.phi_digits.is_some() { 1 } else { 2 }];
        let time_digits = if is_even { vec![0.0; time.len()] } else { last_digits(time, printed) };
        let tolerances = |values: &[f64], digits: Vec<f64>| -> Vec<f64> {
            let noise = scatter(time, values);
            let tolerance = |row: usize| {
                let (before, after) = (row.saturating_sub(1), last.min(row + 1));
                let rate = (values[after] - values[before]) / (time[after] - time[before]);
                let round_off = 8.0 * f64::EPSILON * values[row].abs().max(1.0);
                (SLACK * (digits[row] + rate.abs() * time_digits[row])).max(noise).max(round_off)
            };
            (0..=last).map(tolerance).collect()
        };
        let height: Vec<f64> = r.iter().map(|r| libm::log(r / (2.0 * mass) - 1.0)).collect();
        let digits = last_digits(r, &[]).into_iter().zip(r);
        let digits = digits.map(|(unit, r)| unit.max(f64::EPSILON * r) / (r - 2.0 * mass));
        let height_tolerances = tolerances(&height, digits.collect());
        // 2π may have been rounded up.
        let phi = rows.continuous_phi(1.01 * TAU);
        let phi_digits = rows.phi_digits.map_or_else(|| last_digits(rows.phi, &[]), <[_]>::to_vec);
        let phi_tolerances = tolerances(&phi, phi_digits);
        degrees.map(|degree| Self::Splines {
            height: SmoothingSpline::new(time, &height, &height_tolerances, degree),
            phi: SmoothingSpline::new(time, &phi, &phi_tolerances, degree),
        })
    }

    /// The energy is not finite where the path is not timelike.
    pub fn event(&self, mass: f64, at: f64) -> Event {
        let [[r, r_rate], [phi, phi_rate]] = match self {
            Self::Polynomials { time, r, phi } => {
                let interpolator = Interpolator::around(time, STENCIL, at);
                // Differences from one row keep the round-off of many turns of φ out of its rate.
                [r, phi].map(|column| {
                    let first = column[interpolator.window().start];
                    let [change, rate] = interpolator.apply(|row| column[row] - first);
                    [first + change, rate]
                })
            }
            Self::Splines { height, phi } => {
                let [height, rate] = height.value_and_rate(at);
                let above = 2.0 * mass * libm::exp(height);
                [[2.0 * mass + above, above * rate], phi.value_and_rate(at)]
            }
        };
        let f = 1.0 - 2.0 * mass / r;
        let dilation = (f - r_rate * r_rate / f - r * r * phi_rate * phi_rate).sqrt().recip();
        Event {
            parameter: at,
            advanced_time: at + tortoise_radius(mass, r),
            r,
            phi,
            radial_velocity: r_rate * dilation,
            energy: if f > 0.0 { f * dilation } else { f64::NAN },
            angular_momentum: r * r * phi_rate * dilation,
        }
    }
}

//! An outgoing wave packet around a black hole of unit mass, known in closed form, and its metric
//! in a gauge and on slices that have nothing special about them. It uses no code of rwz.

use num_complex::Complex64;

use super::cce_file::{CceFile, Point, derivative, fields, harmonic, sphere};

/// The packet peaks at this retarded time, and is below 1e-9 from 45 before and after it.
pub const PEAK: f64 = 45.0;

#[derive(Clone, Copy)]
pub struct Wave {
    pub l: i32,
    pub m: i32,
    pub odd: bool,
    pub amplitude: Complex64,
}

pub const WAVES: [Wave; 4] = [
    Wave { l: 2, m: 2, odd: false, amplitude: Complex64::new(1e-4, 4e-5) },
    Wave { l: 2, m: 1, odd: true, amplitude: Complex64::new(-5e-5, 7e-5) },
    Wave { l: 3, m: 1, odd: false, amplitude: Complex64::new(2e-5, -6e-5) },
    Wave { l: 4, m: 3, odd: true, amplitude: Complex64::new(6e-5, 3e-5) },
];

pub fn tortoise(r: f64) -> f64 {
    r + 2.0 * (r / 2.0 - 1.0).ln()
}

/// Z, ∂T Z, ∂r Z, ∂T ∂r Z and ∂T² Z in Schwarzschild's coordinates.
pub type Derivatives = [Complex64; 5];

impl Wave {
    /// The column of this mode among all modes from l = 2 on.
    pub fn column(self) -> usize {
        (self.l * (self.l + 1) - 6 + 2 * self.m) as usize + usize::from(self.odd)
    }

    /// A sum over frequencies of the outgoing series in 1/r, which for r ≥ 14 is good to 1e-7 of
    /// the peak. Chandrasekhar's transformation gives the even solution from the odd.
    pub fn at(self, u: f64, r: f64) -> Derivatives {
        let (angular, q) = (f64::from(self.l * (self.l + 1)), 1.0 / r);
        let (lambda, factor) = (angular - 2.0, 1.0 - 2.0 * q);
        let mut sum = [Complex64::ZERO; 5];
        for omega in (2..49).map(|j| 0.04 * f64::from(j)) {
            let rate = Complex64::new(0.0, -omega);
            let (mut below, mut term) = (Complex64::ZERO, Complex64::ONE);
            let (mut f, mut f_y) = (term, Complex64::ZERO);
            for n in (0..(28.0 * omega) as u32).map(f64::from).take(24) {
                let next = term * (n * (n + 1.0) - angular) - below * (2.0 * (n * n - 4.0) * q);
                (below, term) = (term, next * Complex64::new(0.0, -q / (2.0 * omega * (n + 1.0))));
                (f, f_y) = (f + term, f_y - term * ((n + 1.0) * q * factor));
            }
            f_y -= f * rate;
            if !self.odd {
                let (far, pole) = (lambda * angular / 12.0, lambda + 6.0 * q);
                let p = far + 6.0 * factor * q * q / pole;
                let p_q = (12.0 * q - 36.0 * q * q - 6.0 * (p - far)) / pole;
                let potential = factor * q * q * (angular - 6.0 * q);
                let slope = f * (potential - omega * omega - factor * q * q * p_q) + f_y * p;
                (f, f_y) = ((f * p + f_y) / (far - rate), slope / (far - rate));
            }
            let spectrum = 0.1 * (-((omega - 1.0) / 0.15).powi(2) / 2.0).exp();
            let weight = self.amplitude * spectrum * Complex64::cis(-omega * (u - PEAK));
            let (z, z_r) = (f * weight, f_y * weight / factor);
            for (total, part) in sum.iter_mut().zip([z, z * rate, z_r, z_r * rate, z * rate * rate])
            {
                *total += part;
            }
        }
        sum
    }

    /// The amplitudes of δg_TT, δg_Tr, δg_rr, δg_TA, δg_rA, and of the trace and the trace-free
    /// part of δg_AB.
    fn metric(self, time: f64, r: f64) -> [Complex64; 7] {
        let [z, z_t, z_r, z_tr, z_tt] = self.at(time - tortoise(r), r);
        let (angular, n) = (f64::from(self.l * (self.l + 1)), 1.0 - 2.0 / r);
        // Gauge functions: plane waves, with their derivatives along T and r.
        let [p_t, p_r, g] =
            [(0.3, 0.2, 5.0), (-0.5, 0.1, 7.0), (0.2, -0.4, 0.1)].map(|(a, b, size)| {
                let value = self.amplitude * size * Complex64::cis(a * time + b * r);
                [value, value * Complex64::I * a, value * Complex64::I * b]
            });
        if self.odd {
            let (k, zero) = (p_t, Complex64::ZERO);
            let (h_t, h_r) = (k[1] - (z + z_r * r) * n, k[2] - k[0] * (2.0 / r) - z_t * (r / n));
            return [zero, zero, zero, h_t, h_r, zero, k[0] * 2.0];
        }
        let (lambda, gravity) = (angular - 2.0, 1.0 / (r * r));
        let pole = lambda * r + 6.0;
        let potential = (lambda * lambda * r * r * (angular * r + 6.0) + 36.0 * (lambda * r + 2.0))
            / (pole * pole * r.powi(3));
        let weight = 2.0 * lambda * r / pole;
        let h = -(z_tt / n - z_r * gravity) * (2.0 * r) - z * (r * potential) - z_r * (n * weight);
        let h_tr = -(z_tr - z_t * (gravity / n)) * (2.0 * r) - z_t * weight;
        let k = -z_r * (2.0 * n) - z * ((angular - 12.0 * n / pole) / r);
        [
            h * n + (p_t[1] - p_r[0] * (gravity * n)) * 2.0,
            h_tr + p_r[1] + p_t[2] - p_t[0] * (2.0 * gravity / n),
            h / n + (p_r[2] + p_r[0] * (gravity / n)) * 2.0,
            p_t[0] + g[1] * (r * r / 2.0),
            p_r[0] + g[2] * (r * r / 2.0),
            (k + p_r[0] * (2.0 * n / r) - g[0] * (angular / 2.0)) * (r * r),
            g[0] * (r * r),
        ]
    }

    /// Y, and in the unit sphere's orthonormal frame the vector harmonic and the tensor
    /// harmonic's components θθ and θφ.
    fn pattern(self, point: Point) -> [Complex64; 5] {
        let (sin, cos) = point.theta.sin_cos();
        let y = harmonic(self.l, self.m, point.theta, point.phi);
        let y_theta =
            derivative(0.01, |step| harmonic(self.l, self.m, point.theta + step, point.phi));
        let turn = Complex64::new(0.0, f64::from(self.m) / sin);
        let w = -y_theta * (cos / sin) - y * (turn * turn + f64::from(self.l * (self.l + 1)) / 2.0);
        let x = (y_theta - y * (cos / sin)) * turn;
        if self.odd { [y, -y * turn, y_theta, -x, w] } else { [y, y_theta, y * turn, w, x] }
    }
}

#[derive(Clone, Copy)]
pub enum Slicing {
    KerrSchild,
    /// Kerr-Schild coordinates as functions of t and x, in which spheres breathe.
    Breathing,
}

impl Slicing {
    /// Schwarzschild's T and r, each with its derivatives along t and x.
    pub fn event(self, t: f64, x: f64) -> [[f64; 3]; 2] {
        let size = if matches!(self, Self::Breathing) { 1.0 } else { 0.0 };
        let ((sin_a, cos_a), (sin_b, cos_b)) =
            ((0.13 * t + 0.1 * x).sin_cos(), (0.11 * t - 0.07 * x).sin_cos());
        let r = [x + size * (0.3 + 0.7 * sin_b), size * 0.077 * cos_b, 1.0 - size * 0.049 * cos_b];
        let tilt = 2.0 / (r[0] - 2.0);
        let time = [
            t + size * (0.05 * t + 0.8 * sin_a) + r[0] - tortoise(r[0]),
            1.0 + size * (0.05 + 0.104 * cos_a) - tilt * r[1],
            size * 0.08 * cos_a - tilt * r[2],
        ];
        [time, r]
    }

    /// The retarded time and the areal radius.
    pub fn place(self, t: f64, x: f64) -> (f64, f64) {
        let [[time, ..], [r, ..]] = self.event(t, x);
        (time - tortoise(r), r)
    }

    /// The background plus the linear change of its ADM variables, at each point of the sphere.
    pub fn metric(self, waves: &[Wave]) -> impl Fn(f64, f64) -> Vec<[f64; 10]> {
        let points: Vec<(_, Vec<_>)> = (sphere().into_iter())
            .map(|point| (point.frame(), waves.iter().map(|wave| wave.pattern(point)).collect()))
            .collect();
        move |t, x| {
            let [time, r] = self.event(t, x);
            let pull = |[tt, tr, rr]: [f64; 3], a: usize, b: usize| {
                tt * time[a] * time[b] + tr * (time[a] * r[b] + r[a] * time[b]) + rr * r[a] * r[b]
            };
            let vacuum = [2.0 / r[0] - 1.0, 0.0, 1.0 / (1.0 - 2.0 / r[0])];
            let (radial, tangential) = (pull(vacuum, 2, 2), (r[0] / x).powi(2));
            let beta = pull(vacuum, 1, 2) / radial;
            let alpha = (radial * beta * beta - pull(vacuum, 1, 1)).sqrt();
            let amplitudes: Vec<_> = waves.iter().map(|wave| wave.metric(time[0], r[0])).collect();
            let at = |(frame, patterns): &([[f64; 3]; 3], Vec<[Complex64; 5]>)| {
                // Each wave comes with its mirror image of −m.
                let sum = |amplitude: usize, pattern: usize| -> f64 {
                    let terms = amplitudes.iter().zip(patterns);
                    terms.map(|(a, p)| 2.0 * (a[amplitude] * p[pattern]).re).sum()
                };
                let plane = [0, 1, 2].map(|i| sum(i, 0));
                let mixed = |a: usize| [1, 2].map(|p| (sum(3, p) * time[a] + sum(4, p) * r[a]) / x);
                let ([t1, t2], [x1, x2]) = (mixed(1), mixed(2));
                let [trace, plus, cross] = [sum(5, 0), sum(6, 3), sum(6, 4)].map(|v| v / (x * x));
                let (h_tt, h_tx, h_xx) = (pull(plane, 1, 1), pull(plane, 1, 2), pull(plane, 2, 2));
                let metric = [
                    [radial + h_xx, x1, x2],
                    [x1, tangential + trace + plus, cross],
                    [x2, cross, tangential + trace - plus],
                ];
                let shift = [
                    beta + (h_tx - beta * h_xx) / radial,
                    (t1 - beta * x1) / tangential,
                    (t2 - beta * x2) / tangential,
                ];
                let cartesian =
                    |v: [f64; 3], i: usize| (0..3).map(|a| v[a] * frame[a][i]).sum::<f64>();
                fields(
                    |i, j| cartesian(metric.map(|row| cartesian(row, j)), i),
                    [0, 1, 2].map(|i| cartesian(shift, i)),
                    alpha - (h_tt - 2.0 * beta * h_tx + beta * beta * h_xx) / (2.0 * alpha),
                )
            };
            points.iter().map(at).collect()
        }
    }

    /// The whole packet, sampled unevenly, on the sphere x = `radius`.
    pub fn tube(self, radius: f64) -> (Vec<f64>, CceFile) {
        let start = -self.place(0.0, radius).0 - 3.0;
        let times: Vec<f64> =
            (0..380).map(f64::from).map(|i| start + 0.33 * i + 0.08 * i.sin()).collect();
        let file = CceFile::new(&times, radius, self.metric(&WAVES));
        (times, file)
    }
}

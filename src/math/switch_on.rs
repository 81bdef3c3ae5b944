//! Smooth steps from 0 at s = 0 to 1 at s = 1.
//!
//! Each suits one use. They are not interchangeable: waveforms depend on their shapes.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::power_series::{PowerSeries, TERMS};
use super::{Dual, Real};

/// erfc(5 − 10 s)/2, for a source. Its spectrum falls like a Gaussian, so it excites little junk
/// radiation. It misses 0 and 1 at the ends by 8e-13, and is 1 to round-off from s = 1.1.
pub fn error_function(s: f64) -> f64 {
    if s < 1.1 { 0.5 * libm::erfc(5.0 - 10.0 * s) } else { 1.0 }
}

/// (1 + (i/ω) d/ds)⁴ of [`error_function`], as a function of ω, for a source exp(−iωs). The source's
/// spectrum then has a zero of order 4 at frequency 0, which is where a tail comes from.
pub fn tail_free(s: f64) -> impl Fn(f64) -> Complex64 {
    let (z, step) = (10.0 * s - 5.0, error_function(s));
    let bell = if s < 1.1 { libm::exp(-z * z) / PI.sqrt() } else { 0.0 };
    // The derivatives in z, from Hermite's polynomials.
    let [first, second, third, fourth] =
        [1.0, -2.0 * z, 4.0 * z * z - 2.0, (12.0 - 8.0 * z * z) * z].map(|it| it * bell);
    move |frequency| {
        let a = 10.0 / frequency;
        Complex64::new(
            step + a * a * (a * a * fourth - 6.0 * second),
            4.0 * a * (first - a * a * third),
        )
    }
}

/// The Taylor coefficients in h of [`error_function`] at s + `rate` h, by Hermite's recurrence.
pub fn error_function_terms(s: f64, rate: f64) -> [f64; TERMS + 4] {
    let (z, step, mut terms) = (10.0 * s - 5.0, 10.0 * rate, [0.0; TERMS + 4]);
    terms[0] = error_function(s);
    if s < 1.1 {
        terms[1] = 0.5 * std::f64::consts::FRAC_2_SQRT_PI * libm::exp(-z * z) * step;
        for k in 2..terms.len() {
            let sum = z * (k - 1) as f64 * terms[k - 1] + step * (k - 2) as f64 * terms[k - 2];
            terms[k] = -2.0 * step * sum / (k * (k - 1)) as f64;
        }
    }
    terms
}

/// The series of (1 + i `lag` d/dh)⁴ of those `terms`. With `lag` = 1/ω it is that of [`tail_free`].
pub fn tail_free_terms(terms: &[f64; TERMS + 4], lag: f64) -> PowerSeries<Complex64> {
    let mut terms = terms.map(Complex64::from);
    for _ in (0..4).filter(|_| lag != 0.0) {
        for k in 1..terms.len() {
            terms[k - 1] += terms[k] * Complex64::new(0.0, lag * k as f64);
        }
    }
    PowerSeries(std::array::from_fn(|k| terms[k]))
}

/// (1 + tanh(1/(1 − s) − 1/s))/2, for tapering initial data. It is exactly 0 and 1 beyond its ends
/// and all its derivatives are continuous, so the data stay smooth and are unchanged elsewhere.
pub fn compact(s: Dual<f64>) -> Dual<f64> {
    match s.value {
        ..=1e-3 => Dual::of(0.0),
        0.999.. => Dual::of(1.0),
        _ => (((-s + 1.0).recip() - s.recip()).tanh() + 1.0) * 0.5,
    }
}

/// This many derivatives of [`polynomial`] vanish at both of its ends.
const FLATNESS: usize = 8;

/// The polynomial w with w' ∝ (s (1 − s))⁸, for boundary data, which enter a step as a Taylor
/// series. Returns all the Taylor coefficients in θ of w(`start` + θ `step`).
pub fn polynomial(start: f64, step: f64) -> [f64; 2 * FLATNESS + 2] {
    // De Casteljau's algorithm, on polynomials in θ.
    let mut points = [[0.0; 2 * FLATNESS + 2]; 2 * FLATNESS + 2];
    points[FLATNESS + 1..].iter_mut().for_each(|point| point[0] = 1.0);
    for count in (1..points.len()).rev() {
        for i in 0..count {
            let (left, right) = (points[i], points[i + 1]);
            for k in 0..left.len() {
                let lower = if k > 0 { right[k - 1] - left[k - 1] } else { 0.0 };
                points[i][k] += start * (right[k] - left[k]) + step * lower;
            }
        }
    }
    points[0]
}

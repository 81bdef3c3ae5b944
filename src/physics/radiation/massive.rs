//! Quasinormal frequencies of a scalar field with a mass μ, from Leaver's method with the
//! recurrence of S. Dolan, Phys. Rev. D 76, 084001 (2007), for a hole without spin.

use num_complex::Complex64;

use super::quasinormal::{DEPTH, LARGE_L, fraction, quasinormal_frequency, secant_root};
use crate::math::modulus;

/// The steps in M μ by which a tone is followed from the massless one, over l + ½.
const STEP: f64 = 0.04;
/// A frequency is known if twice the depth changes it by less than this.
const SETTLED: f64 = 1e-9;

/// Mω of overtone n ≤ 1, for the given M μ. A tone's damping vanishes as the mass grows, and the
/// fraction stops converging shortly before; there is then none.
pub fn massive_frequency(l: u32, overtone: u32, mass: f64) -> Option<Complex64> {
    let mut omega = quasinormal_frequency(0, l, overtone);
    if mass == 0.0 {
        return Some(omega);
    }
    if l > LARGE_L {
        return None;
    }
    let steps = (mass / (STEP * (f64::from(l) + 0.5))).ceil() as u32;
    let mut change = Complex64::ZERO;
    for step in 1..=steps {
        let mass = mass * f64::from(step) / f64::from(steps);
        let root = |start, depth| secant_root(start, |it| residual(l, overtone, it, mass, depth));
        let shallow = root(omega + change, DEPTH);
        let deep = root(shallow, 2 * DEPTH);
        if !(modulus(deep - shallow) < SETTLED && deep.im < 0.0) {
            return None;
        }
        (change, omega) = (deep - omega, deep);
    }
    Some(omega)
}

/// Far away Z ∝ exp(qr), with q = i √(ω² − μ²). With p = (ω − iq)²/q:
///
/// ```text
/// α_k = (k + 1) (k + 1 − 4iω)        γ_k = k² − (4iω + 2 (q² − ω²)/q) k + p²
/// β_k = −2k² + (8iω + 8q − 2μ²/q − 2) k + (4iω + 4q − 1) p + 2iω + 2q − l (l + 1) − 1
/// ```
fn residual(l: u32, overtone: u32, omega: Complex64, mass: f64, depth: u32) -> Complex64 {
    let rate = Complex64::I * omega;
    let q = rate * square_root(1.0 - mass * mass / (omega * omega));
    let p = (omega - Complex64::I * q).powi(2) / q;
    let angular = f64::from(l) * (f64::from(l) + 1.0);
    let beta_0 = (4.0 * (rate + q) - 1.0) * p + 2.0 * (rate + q) - angular - 1.0;
    let beta_1 = 8.0 * (rate + q) - 2.0 * mass * mass / q - 2.0;
    let gamma_1 = -4.0 * rate - 2.0 * (q * q - omega * omega) / q;
    let alpha = |k: f64| (k + 1.0) * (k + 1.0 - 4.0 * rate);
    let beta = |k: f64| (beta_1 - 2.0 * k) * k + beta_0;
    let gamma = |k: f64| (gamma_1 + k) * k + p * p;
    fraction(overtone, depth, alpha, beta, gamma)
}

/// The root with a positive real part.
fn square_root(z: Complex64) -> Complex64 {
    (z + modulus(z)) / (2.0 * (z.re + modulus(z))).sqrt()
}

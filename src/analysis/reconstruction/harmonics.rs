//! The tensor harmonics' coordinate components, from spin-weighted ones, which keeps them regular
//! at the poles.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::physics::Mode;
use crate::physics::radiation::spin_harmonic;

/// The harmonics of one l and m at (θ, φ = 0).
pub struct AngularBasis {
    pub scalar: Complex64,
    /// ∇_A Y and S_A, as (θ, φ).
    pub even_vector: [Complex64; 2],
    pub odd_vector: [Complex64; 2],
    /// ĝ_AB Y, Y_AB and S_AB, as (θθ, θφ, φφ).
    pub trace: [Complex64; 3],
    pub even_tensor: [Complex64; 3],
    pub odd_tensor: [Complex64; 3],
    /// ₋₂Y and ₊₂Y of m, and (−1)^m times those of −m.
    pub radiative: [[Complex64; 2]; 2],
}

impl AngularBasis {
    pub fn new(mode: Mode, theta: f64) -> Self {
        let [minus_two, minus_one, scalar, plus_one, plus_two] =
            [-2, -1, 0, 1, 2].map(|spin| spin_harmonic(spin, mode.l, mode.m as i32, theta, 0.0));
        // Y_θ ± i Y_φ/sin θ = ∓√L ±1Y, and W ± i X = σ ±2Y/2.
        let (root, sin) = (mode.angular().sqrt() / 2.0, libm::sin(theta));
        let along = (minus_one - plus_one) * root;
        let across = (minus_one + plus_one) * Complex64::I * root;
        let w = (plus_two + minus_two) * (mode.sigma() / 4.0);
        let x = (minus_two - plus_two) * Complex64::I * (mode.sigma() / 4.0);
        Self {
            scalar,
            even_vector: [along, across * sin],
            odd_vector: [-across, along * sin],
            trace: [scalar, Complex64::ZERO, scalar * sin * sin],
            even_tensor: [w, x * sin, -w * sin * sin],
            odd_tensor: [-x, w * sin, x * sin * sin],
            radiative: [[minus_two, plus_two], [plus_two, minus_two]],
        }
    }
}

/// The A whose Re(A Y_lm) is what an amplitude stands for, summed over m and −m.
pub fn real_sum_weight(mode: Mode, amplitude: Complex64) -> Complex64 {
    match (mode.l, mode.m) {
        (0, _) => amplitude * (4.0 * PI).sqrt(),
        (1, 0) => amplitude * (4.0 * PI / 3.0).sqrt(),
        (1, _) => -amplitude.conj() * (8.0 * PI / 3.0).sqrt(),
        _ => amplitude * mode.parts() as f64,
    }
}

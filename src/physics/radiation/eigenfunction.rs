//! The shape of a gravitational quasinormal mode, from Leaver's series.
//!
//! On the slices of the minimal gauge, with x = 1 − 2M/r, Regge and Wheeler's function is
//! exp(−iωt) Σ a_k x^k. The series converges from r = M to null infinity. Zerilli's function follows
//! by Chandrasekhar's transformation.

use num_complex::Complex64;

use super::quasinormal::{quasinormal_frequency, recurrence};
use crate::math::modulus;
use crate::physics::{Mode, Parity};

/// The terms fall as exp(−c √k), and this many give 16 digits of the third overtone of l = 2.
const TERMS: u32 = 16_000;

pub struct Eigenfunction {
    /// Mω.
    pub frequency: Complex64,
    terms: Vec<Complex64>,
}

impl Eigenfunction {
    pub fn new(l: u32, overtone: u32) -> Self {
        let frequency = quasinormal_frequency(2, l, overtone);
        let (recurrence, mut ratio) = (recurrence(2, l, frequency), Complex64::ZERO);
        let mut terms = vec![Complex64::ONE; TERMS as usize + 1];
        for k in (1..=TERMS).rev() {
            let [alpha, beta, gamma] = recurrence(k.into());
            ratio = -gamma / (beta + alpha * ratio);
            terms[k as usize] = ratio;
        }
        let mut term = Complex64::ONE;
        let products = terms.into_iter().map(|ratio| {
            term *= ratio;
            term
        });
        Self { frequency, terms: products.take_while(|&term| modulus(term) > 1e-30).collect() }
    }

    /// The factor by which the sum of the series may magnify the rounding of its terms.
    pub fn cancellation(&self) -> f64 {
        let sizes: f64 = self.terms.iter().map(|&term| modulus(term)).sum();
        sizes / modulus(self.terms.iter().sum()).min(1.0)
    }

    /// The mode's function of x and its slope, up to a constant factor.
    pub fn at(&self, mode: Mode, x: f64) -> [Complex64; 2] {
        let needed = 3.0 + 70.0 / libm::log(x.abs()).abs();
        let [mut z, mut slope, mut curvature] = [Complex64::ZERO; 3];
        for term in self.terms.iter().take(needed as usize).rev() {
            (curvature, slope, z) = (curvature * x + slope * 2.0, slope * x + z, z * x + term);
        }
        if mode.parity == Parity::Odd {
            return [z, slope];
        }
        // Ψ = (λL + 18 x s²/(λ + 3s)) Φ + 12M dΦ/dr*, with s = 2M/r.
        let (s, rho) = (1.0 - x, Complex64::new(0.0, -2.0) * self.frequency);
        let (shape, shape_x, below) = (x * s * s, s * (s - 2.0 * x), mode.lambda() + 3.0 * s);
        let factor =
            rho * (12.0 * s * s - 6.0) + mode.lambda() * mode.angular() + 18.0 * shape / below;
        let factor_x = rho * (-24.0 * s) + 18.0 * (shape_x + 3.0 * shape / below) / below;
        [
            factor * z + slope * (6.0 * shape),
            factor_x * z + (factor + 6.0 * shape_x) * slope + curvature * (6.0 * shape),
        ]
    }
}

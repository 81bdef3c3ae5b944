//! Quasinormal frequencies from the continued fraction of E. W. Leaver, Proc. R. Soc. Lond. A 402,
//! 285 (1985).

use num_complex::Complex64;

use crate::math::modulus;

/// Terms of the fraction, enough for 12 digits of the third overtone of l = 2.
const DEPTH: u32 = 3000;

/// Beyond this l the fraction loses digits to cancellation, and the expansion is good to eight.
const LARGE_L: u32 = 100;

/// Mω of overtone n ≤ 3, with Z ∝ exp(−iωt) and Re ω > 0. Both parities and all m share it.
pub fn quasinormal_frequency(l: u32, overtone: u32) -> Complex64 {
    let mut previous = large_l_expansion(l, overtone);
    if l > LARGE_L {
        return previous;
    }
    // The secant method, started from the expansion.
    let mut previous_residual = residual(l, overtone, previous);
    let mut omega = previous + 1e-4;
    for _ in 0..50 {
        let current = residual(l, overtone, omega);
        let change = current * (omega - previous) / (current - previous_residual);
        if !change.is_finite() {
            break;
        }
        (previous, previous_residual, omega) = (omega, current, omega - change);
        if modulus(change) < 1e-13 * modulus(omega) {
            break;
        }
    }
    omega
}

/// The expansion of Dolan and Ottewill (2009) about the light ring. With L = l + ½ and N = n + ½,
/// √27 Mω = L − (547/432 + 5N²/36)/L − i N (1 + (235N²/3888 − 6599/15552)/L²).
fn large_l_expansion(l: u32, overtone: u32) -> Complex64 {
    let (big_l, n) = (f64::from(l) + 0.5, f64::from(overtone) + 0.5);
    let real = big_l - (547.0 / 432.0 + 5.0 * n * n / 36.0) / big_l;
    let imaginary = n + n * (235.0 * n * n / 3888.0 - 6599.0 / 15552.0) / (big_l * big_l);
    Complex64::new(real, -imaginary) / 27f64.sqrt()
}

/// Zero where α_k a_(k+1) + β_k a_k + γ_k a_(k−1) = 0 has a convergent solution. The fraction is
/// inverted at k = `overtone`, which makes that overtone its most stable root. The coefficients
/// are Leaver's for the Regge-Wheeler equation, with ρ = −2iMω.
fn residual(l: u32, overtone: u32, omega: Complex64) -> Complex64 {
    let rho = Complex64::new(0.0, -2.0) * omega;
    let angular = f64::from(l) * (f64::from(l) + 1.0);
    let alpha = |k: f64| (k + 1.0) * (k + 1.0 + 2.0 * rho);
    let beta = |k: f64| 3.0 - angular - 2.0 * k * (k + 1.0) - rho * (8.0 * (k + rho) + 4.0);
    let gamma = |k: f64| (k + 2.0 * rho).powi(2) - 4.0;

    let above = (overtone + 1..=DEPTH)
        .rev()
        .map(f64::from)
        .fold(Complex64::ZERO, |rest, k| alpha(k - 1.0) * gamma(k) / (beta(k) - rest));
    let below = (0..overtone)
        .map(f64::from)
        .fold(Complex64::ZERO, |rest, k| alpha(k) * gamma(k + 1.0) / (beta(k) - rest));
    beta(f64::from(overtone)) - above - below
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frequencies_match_the_reference() {
        let reference: serde_json::Value =
            serde_json::from_str(include_str!("../../../tests/reference/qnm.json")).unwrap();
        for mode in reference["modes"].as_array().unwrap() {
            let number = |name: &str| mode[name].as_f64().unwrap();
            let omega = quasinormal_frequency(number("l") as u32, number("n") as u32);
            let expected = Complex64::new(number("omega_re"), number("omega_im"));
            assert!((omega - expected).norm() < 1e-12, "{mode}: {omega}");
        }
    }

    #[test]
    fn the_fraction_meets_the_expansion_as_l_grows() {
        for l in [13, 20, 50, LARGE_L] {
            for overtone in 0..4 {
                let omega = quasinormal_frequency(l, overtone);
                let gap = (omega - large_l_expansion(l, overtone)).norm();
                assert!(
                    0.0 < gap && gap < 0.2 / f64::from(l).powi(3),
                    "l = {l}, n = {overtone}: {omega}, {gap}"
                );
            }
        }
    }
}

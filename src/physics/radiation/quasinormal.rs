//! Quasinormal frequencies from the continued fraction of E. W. Leaver, Proc. R. Soc. Lond. A 402,
//! 285 (1985).

use num_complex::Complex64;

use crate::math::modulus;

/// Terms of the fraction, enough for 12 digits of the third overtone of l = 2.
pub(super) const DEPTH: u32 = 3000;

/// Beyond this l the fraction loses digits to cancellation, and the expansion is good to eight.
pub(super) const LARGE_L: u32 = 100;

/// Near the first overtone of l = 0, which the expansion misses.
const MONOPOLE_OVERTONE: Complex64 = Complex64::new(0.09, -0.35);

/// Mω of a massless field of spin 0, 1 or 2, with Z ∝ exp(−iωt) and Re ω > 0. Both parities and
/// all m share it. The overtone is n ≤ 3, or n ≤ 1 for l < 2.
pub fn quasinormal_frequency(spin: u32, l: u32, overtone: u32) -> Complex64 {
    let start = if (l, overtone) == (0, 1) {
        MONOPOLE_OVERTONE
    } else {
        large_l_expansion(spin, l, overtone)
    };
    if l > LARGE_L { start } else { secant_root(start, |omega| residual(spin, l, overtone, omega)) }
}

pub(super) fn secant_root(
    start: Complex64,
    residual: impl Fn(Complex64) -> Complex64,
) -> Complex64 {
    let (mut previous, mut previous_residual) = (start, residual(start));
    let mut omega = previous + 1e-4;
    for _ in 0..50 {
        let current = residual(omega);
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

/// The expansion of Dolan and Ottewill (2009) about the light ring. With L = l + ½, N = n + ½ and
/// d = 4 − s² for the spin s:
///
/// ```text
/// √27 Mω = L − (547/432 − d/3 + 5N²/36)/L − i N (1 + (235N²/3888 − 6599/15552 + d/9)/L²)
/// ```
fn large_l_expansion(spin: u32, l: u32, overtone: u32) -> Complex64 {
    let (big_l, n, d) = (f64::from(l) + 0.5, f64::from(overtone) + 0.5, f64::from(4 - spin * spin));
    let real = big_l - (547.0 / 432.0 - d / 3.0 + 5.0 * n * n / 36.0) / big_l;
    let correction = 235.0 * n * n / 3888.0 - 6599.0 / 15552.0 + d / 9.0;
    Complex64::new(real, -(n + n * correction / (big_l * big_l))) / 27f64.sqrt()
}

/// Leaver's α_k, β_k and γ_k, with ρ = −2iMω.
pub(super) fn recurrence(spin: u32, l: u32, omega: Complex64) -> impl Fn(f64) -> [Complex64; 3] {
    let (rho, square) = (Complex64::new(0.0, -2.0) * omega, f64::from(spin * spin));
    let constant = square - 1.0 - f64::from(l) * (f64::from(l) + 1.0);
    move |k| {
        let alpha = (k + 1.0) * (k + 1.0 + 2.0 * rho);
        let beta = constant - 2.0 * k * (k + 1.0) - rho * (8.0 * (k + rho) + 4.0);
        [alpha, beta, (k + 2.0 * rho).powi(2) - square]
    }
}

fn residual(spin: u32, l: u32, overtone: u32, omega: Complex64) -> Complex64 {
    let terms = recurrence(spin, l, omega);
    fraction(overtone, DEPTH, |k| terms(k)[0], |k| terms(k)[1], |k| terms(k)[2])
}

/// Zero where α_k a_(k+1) + β_k a_k + γ_k a_(k−1) = 0 has a convergent solution. The fraction is
/// inverted at k = `overtone`, which makes that overtone its most stable root.
pub(super) fn fraction(
    overtone: u32,
    depth: u32,
    alpha: impl Fn(f64) -> Complex64,
    beta: impl Fn(f64) -> Complex64,
    gamma: impl Fn(f64) -> Complex64,
) -> Complex64 {
    let above = (overtone + 1..=depth)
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
            let omega = quasinormal_frequency(2, number("l") as u32, number("n") as u32);
            let expected = Complex64::new(number("omega_re"), number("omega_im"));
            assert!((omega - expected).norm() < 1e-12, "{mode}: {omega}");
        }
    }

    #[test]
    fn frequencies_of_other_fields_match_the_reference() {
        let reference: serde_json::Value =
            serde_json::from_str(include_str!("../../../tests/reference/fields.json")).unwrap();
        let modes = ["massless", "massive"].map(|list| reference[list].as_array().unwrap().clone());
        for mode in modes.iter().flatten().filter(|mode| mode["kind"] != "quasibound") {
            let number = |name: &str| mode[name].as_f64().unwrap_or(0.0);
            let (l, n) = (number("l") as u32, number("n") as u32);
            let omega = match mode["field"] == "scalar" {
                true => super::super::massive_frequency(l, n, number("mass")).unwrap(),
                false => quasinormal_frequency(1, l, n),
            };
            let expected = Complex64::new(number("omega_re"), number("omega_im"));
            assert!((omega - expected).norm() < 1e-12, "{mode}: {omega}");
        }
        assert_eq!(super::super::massive_frequency(1, 0, 0.7), None);
    }

    /// The term in 1/L³ that follows in the expansion of Dolan and Ottewill, with β = 1 − s².
    fn next_term(spin: u32, l: u32, overtone: u32) -> f64 {
        let (beta, square) = (1.0 - f64::from(spin * spin), (f64::from(overtone) + 0.5).powi(2));
        let coefficient = -beta * beta / 27.0
            + beta * (204.0 * square + 211.0) / 3888.0
            + ((854_160.0 * square - 1_664_760.0) * square - 776_939.0) / 40_310_784.0;
        coefficient / (f64::from(l) + 0.5).powi(3) / 27f64.sqrt()
    }

    #[test]
    fn the_fraction_meets_the_expansion_as_l_grows() {
        for l in [13, 20, 50, LARGE_L] {
            for (spin, overtone) in (0..3).flat_map(|spin| (0..4).map(move |n| (spin, n))) {
                let omega = quasinormal_frequency(spin, l, overtone);
                let expansion = large_l_expansion(spin, l, overtone) + next_term(spin, l, overtone);
                let gap = (omega - expansion).norm();
                assert!(
                    0.0 < gap && gap < 0.2 / f64::from(l).powi(3),
                    "l = {l}, n = {overtone}: {omega}, {gap}"
                );
            }
        }
    }
}

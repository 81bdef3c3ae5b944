//! Spin-weighted spherical harmonics, sY_lm = (−1)^s √((2l + 1)/4π) d^l_{m,−s}(θ) e^{imφ}.
//!
//! They are orthonormal, with the Condon-Shortley phase, so that
//! −2Y_22 = √(5/64π) (1 + cos θ)² e^{2iφ} and conj sY_lm = (−1)^(s+m) −sY_{l,−m}. With
//! ð Y = −(∂θ + i ∂φ/sin θ) Y and its conjugate operator ð̄, ð Y_lm = √(l (l + 1)) 1Y_lm and
//! ð̄ Y_lm = −√(l (l + 1)) −1Y_lm. Those of Sarbach and Tiglio's appendix B are (−1)^s times these.

use std::f64::consts::PI;

use num_complex::Complex64;

/// sY_lm(θ, φ); zero for l below |m| or |s|.
pub fn spin_harmonic(spin: i32, l: u32, m: i32, theta: f64, phi: f64) -> Complex64 {
    let (sin, cos) = libm::sincos(f64::from(m) * phi);
    Complex64::new(cos, sin) * spin_harmonic_profiles(spin, l, m, theta)[l as usize]
}

/// sY_lm(θ, 0) for l = 0 to `l_max`, by the recurrence in l, which is stable upwards:
/// cos θ Y_l = a_(l+1) Y_(l+1) − m s Y_l/(l (l + 1)) + a_l Y_(l−1), with
/// a_l = √((l² − m²) (l² − s²)/(4l² − 1))/l.
pub fn spin_harmonic_profiles(spin: i32, l_max: u32, m: i32, theta: f64) -> Vec<f64> {
    let mut profiles = vec![0.0; l_max as usize + 1];
    let lowest = m.unsigned_abs().max(spin.unsigned_abs());
    let (mut below, mut current) = (0.0, lowest_profile(spin, m, theta));
    let (s, m, cos) = (f64::from(spin), f64::from(m), libm::cos(theta));
    let coupling = |l: f64| ((l * l - m * m) * (l * l - s * s) / (4.0 * l * l - 1.0)).sqrt() / l;
    for l in lowest..=l_max {
        profiles[l as usize] = current;
        let l = f64::from(l);
        let rest =
            if l == 0.0 { 0.0 } else { m * s / (l * (l + 1.0)) * current - coupling(l) * below };
        (below, current) = (current, (cos * current + rest) / coupling(l + 1.0));
    }
    profiles
}

/// The harmonic of l = max(|m|, |s|): ±√((2l + 1) C(a + b, a)/4π) sin^a(θ/2) cos^b(θ/2), with
/// a = |m + s| and b = |m − s|. Each factor of the binomial is multiplied by its sine or cosine
/// at once, so that nothing overflows.
fn lowest_profile(spin: i32, m: i32, theta: f64) -> f64 {
    let (sin, cos) = libm::sincos(theta / 2.0);
    let (a, b) = ((m + spin).abs(), (m - spin).abs());
    let paired = f64::from(a.min(b));
    let pairs = (1..=a.min(b)).map(f64::from).map(|k| (4.0 - 2.0 / k).sqrt() * sin * cos);
    let single = if a > b { sin } else { cos };
    let singles = (1..=(a - b).abs())
        .map(f64::from)
        .map(|k| ((2.0 * paired + k) / (paired + k)).sqrt() * single);
    let sign = if m.max(-spin) % 2 == 0 { 1.0 } else { -1.0 };
    sign * (f64::from(a + b + 1) / (4.0 * PI)).sqrt() * pairs.chain(singles).product::<f64>()
}

#[cfg(test)]
mod tests {
    use gauss_quad::GaussLegendre;

    use super::*;

    #[test]
    fn values_match_the_reference() {
        let reference: serde_json::Value =
            serde_json::from_str(include_str!("../../../tests/reference/formalism.json")).unwrap();
        let table = &reference["spin_weighted_harmonics"];
        let (theta, phi) = (table["theta"].as_f64().unwrap(), table["phi"].as_f64().unwrap());
        let values = table["values"].as_object().unwrap();
        assert_eq!(values.len(), 15);
        for (name, value) in values {
            let index: Vec<i32> = name.split(',').map(|part| part[2..].parse().unwrap()).collect();
            let expected = Complex64::new(value[0].as_f64().unwrap(), value[1].as_f64().unwrap());
            let actual = spin_harmonic(index[0], index[1] as u32, index[2], theta, phi);
            assert!((actual - expected).norm() < 1e-14, "{name}: {actual} is not {expected}");
        }
    }

    #[test]
    fn spin_one_harmonics_are_the_gradient_of_the_scalar_ones() {
        let (theta, step) = (0.9, 1e-5);
        for (l, m) in [(1, 0), (1, -1), (2, 1), (3, -2), (4, 4)] {
            let scalar = |theta| spin_harmonic(0, l, m, theta, 0.0).re;
            let slope = (scalar(theta + step) - scalar(theta - step)) / (2.0 * step);
            for spin in [-1, 1] {
                let expected = f64::from(m) * scalar(theta) / theta.sin() - f64::from(spin) * slope;
                let actual =
                    spin_harmonic(spin, l, m, theta, 0.0).re * f64::from(l * (l + 1)).sqrt();
                assert!((actual - expected).abs() < 1e-8, "s = {spin}, l = {l}, m = {m}");
            }
        }
    }

    #[test]
    fn harmonics_are_orthonormal_up_to_l_100() {
        let rule = GaussLegendre::new(101.try_into().unwrap());
        for spin in -2..=2i32 {
            for m in [-100, -99, -37, -1, 0, 2, 50, 100i32] {
                for l in m.abs().max(spin.abs()) as usize..=100 {
                    let overlap = rule.integrate(-1.0, 1.0, |cos| {
                        let profiles = spin_harmonic_profiles(spin, 100, m, cos.acos());
                        2.0 * PI * profiles[l] * profiles[100]
                    });
                    let expected = f64::from(l == 100);
                    assert!((overlap - expected).abs() < 1e-12, "s = {spin}, l = {l}, m = {m}");
                }
            }
        }
    }
}

//! The strain, and the energy, angular momentum and linear momentum that waves carry.
//!
//! The fluxes are exact at null infinity and, but for the linear momentum, on the horizon.
//! A dot is the derivative along Killing time, L = l (l + 1) and σ² = (l + 2)!/(l − 2)!. Of these
//! formulas Sarbach and Tiglio give only the energy flux.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::physics::{Mode, Parity};

/// A master function's part of r h_lm = −σ (Ψ_lm − i Φ_lm), for the harmonics m and −m. This is
/// the far field of Eq. (69), where Ψ4 = −ḧ/2 in Kinnersley's tetrad.
pub fn strain_of_mode(mode: Mode, z: Complex64) -> [Complex64; 2] {
    let factor = match mode.parity {
        Parity::Even => Complex64::from(-mode.sigma()),
        Parity::Odd => Complex64::new(0.0, mode.sigma()),
    };
    [factor * z, factor * mode.mirrored(z)]
}

/// σ²/16π, twice where the mode stands for m and −m.
fn weight(mode: Mode) -> f64 {
    mode.parts() as f64 * mode.lambda() * mode.angular() / (16.0 * PI)
}

/// dE/dt = σ² |Ż|²/16π of gravitational waves, summed over m and −m: Eq. (71).
pub fn energy_flux(mode: Mode, z_dot: Complex64) -> f64 {
    weight(mode) * z_dot.norm_sqr()
}

/// dJz/dt = m σ² Im(Z conj Ż)/16π, summed over m and −m.
pub fn angular_momentum_flux(mode: Mode, z: Complex64, z_dot: Complex64) -> f64 {
    weight(mode) * f64::from(mode.m) * (z * z_dot.conj()).im
}

/// The term (l, m) of d(Px, Py, Pz)/dt = ∮ |N|² n dΩ/16π, with n the unit radial vector and N of
/// spin weight −s. `news(l, m)` is N_lm, which for gravity is r ḣ_lm, and zero for a harmonic that
/// is absent; * conjugates.
///
/// ```text
/// 8π dPz/dt          = Re N_lm (s m N*_lm/2L + c(l + 1, (l + 1)² − m²) N*_(l+1,m))
/// 8π d(Px + i Py)/dt = N_lm (s √((l − m) (l + m + 1)) N*_(l,m+1)/2L
///                            + b(l, −m) N*_(l−1,m+1) − b(l + 1, m + 1) N*_(l+1,m+1))
/// c(l, p) = √((l² − s²) p/(4l² − 1))/l        b(l, m) = c(l, (l + m) (l + m − 1))/2
/// ```
pub fn momentum_flux(spin: u32, l: u32, m: i32, news: impl Fn(u32, i32) -> Complex64) -> [f64; 3] {
    let other = |l: u32, m: i32| news(l, m).conj();
    let (s, degree, order) = (f64::from(spin), f64::from(l), f64::from(m));
    let angular = if spin == 0 { f64::INFINITY } else { 2.0 * degree * (degree + 1.0) / s };
    let coupling =
        |l: f64, product: f64| ((l * l - s * s) * product / (4.0 * l * l - 1.0)).sqrt() / l;
    let sideways = |l: f64, m: f64| coupling(l, (l + m) * (l + m - 1.0)) / 2.0;
    let below =
        if l == 0 { Complex64::ZERO } else { other(l - 1, m + 1) * sideways(degree, -order) };

    let along = other(l, m) * (order / angular)
        + other(l + 1, m) * coupling(degree + 1.0, (degree + 1.0).powi(2) - order * order);
    let across = other(l, m + 1) * (((degree - order) * (degree + order + 1.0)).sqrt() / angular)
        + below
        - other(l + 1, m + 1) * sideways(degree + 1.0, order + 1.0);
    let own = news(l, m) / (8.0 * PI);
    [(own * across).re, (own * across).im, (own * along).re]
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use gauss_quad::GaussLegendre;

    use super::super::spin_harmonic;
    use super::*;

    #[test]
    fn mode_sums_equal_the_integral_of_the_news_over_the_sphere() {
        let mut news = BTreeMap::<(u32, i32), Complex64>::new();
        let mut sums = [0.0; 4];
        for (l, m) in (2..=4).flat_map(|l| (0..=l).map(move |m| (l, m))) {
            for parity in [Parity::Even, Parity::Odd] {
                let mode = Mode { l, m, parity };
                let seed = f64::from(7 * l + 3 * m * m + parity as u32);
                let z_dot =
                    Complex64::new(seed.sin(), if m == 0 { 0.0 } else { (2.3 * seed).cos() });
                let parts = strain_of_mode(mode, z_dot);
                for (m, part) in [m as i32, -(m as i32)].into_iter().zip(parts).take(mode.parts()) {
                    *news.entry((l, m)).or_default() += part;
                }
                sums[3] += energy_flux(mode, z_dot);
            }
        }
        for &(l, m) in news.keys() {
            let part =
                momentum_flux(2, l, m, |l, m| news.get(&(l, m)).copied().unwrap_or_default());
            (0..3).for_each(|axis| sums[axis] += part[axis]);
        }

        let rule = GaussLegendre::new(8.try_into().unwrap());
        for (axis, sum) in sums.into_iter().enumerate() {
            let integral = rule.integrate(-1.0, 1.0, |cos| {
                let theta = cos.acos();
                let ring = (0..16).map(|k| f64::from(k) * PI / 8.0).map(|phi| {
                    let terms =
                        news.iter().map(|(&(l, m), n)| n * spin_harmonic(-2, l, m, theta, phi));
                    let direction = [theta.sin() * phi.cos(), theta.sin() * phi.sin(), cos, 1.0];
                    terms.sum::<Complex64>().norm_sqr() * direction[axis]
                });
                ring.sum::<f64>() / 128.0
            });
            assert!(integral.abs() > 0.1 && (sum - integral).abs() < 1e-11, "{sum}, {integral}");
        }
    }

    #[test]
    fn the_momentum_of_other_spins_equals_its_integral_over_the_sphere() {
        for spin in [0, 1] {
            let harmonics =
                || (spin..=3).flat_map(|l| (-(l as i32)..=l as i32).map(move |m| (l, m)));
            let news = |l: u32, m: i32| {
                let seed = f64::from(7 * l) + 3.0 * f64::from(m);
                let exists = harmonics().any(|it| it == (l, m));
                Complex64::new(seed.sin(), (2.3 * seed).cos()) * f64::from(exists)
            };
            for axis in 0..3 {
                let sum: f64 =
                    harmonics().map(|(l, m)| momentum_flux(spin, l, m, news)[axis]).sum();
                let integral =
                    GaussLegendre::new(8.try_into().unwrap()).integrate(-1.0, 1.0, |cos| {
                        let theta = cos.acos();
                        let ring = (0..16).map(|k| f64::from(k) * PI / 8.0).map(|phi| {
                            let term = |(l, m)| {
                                news(l, m) * spin_harmonic(-(spin as i32), l, m, theta, phi)
                            };
                            let direction = [theta.sin() * phi.cos(), theta.sin() * phi.sin(), cos];
                            harmonics().map(term).sum::<Complex64>().norm_sqr() * direction[axis]
                        });
                        ring.sum::<f64>() / 128.0
                    });
                assert!(
                    integral.abs() > 1e-4 && (sum - integral).abs() < 1e-13,
                    "{sum}, {integral}"
                );
            }
        }
    }

    #[test]
    fn a_pattern_that_turns_forwards_carries_m_over_omega_of_its_energy() {
        let (mode, omega) = (Mode { l: 3, m: 2, parity: Parity::Odd }, 0.4);
        let z = Complex64::new(0.3, -0.7);
        let z_dot = Complex64::new(0.0, -omega) * z;
        let ratio = angular_momentum_flux(mode, z, z_dot) / energy_flux(mode, z_dot);
        assert!((ratio - 2.0 / omega).abs() < 1e-14);
    }
}

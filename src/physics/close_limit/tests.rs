//! The closed forms against the ADM data that define them.

use super::kerr_schild::potential;
use super::*;
use crate::geometry::{Background, BuiltIn};
use crate::math::{Dual, Real};
use crate::physics::perturbation::{BackgroundFrame, Even};

fn frame(slicing: BuiltIn, r: f64) -> BackgroundFrame {
    let background = Background::built_in(slicing, 1.0);
    BackgroundFrame::at(&background, 0.0, background.locate(0.0, r, -50.0, 50.0).unwrap())
}

#[track_caller]
fn assert_close(actual: f64, expected: f64) {
    assert!((actual / expected - 1.0).abs() < 1e-11, "{actual} against {expected}");
}

#[test]
fn conformal_data_are_the_image_of_their_adm_data() {
    for (l, radius) in [(2, 2.5), (2, 10.0), (3, 3.0), (6, 4.0)] {
        // Derivatives are along the tortoise radius, the x of static slices.
        let f = 1.0 - 2.0 / radius;
        let r = Dual { value: radius, t: 0.0, x: f };
        let (u, lapse) = (r.recip(), (r.recip() * -2.0 + 1.0).sqrt());
        let isotropic = r * (lapse + 1.0).squared() / 4.0;
        let k = isotropic.powi(-l - 1) * 4.0 / (isotropic.recip() * 0.5 + 1.0);
        let momentum = if l == 2 { radius.powi(-3) } else { 0.0 };
        let data = Even {
            k: k.value,
            h: k.value * f,
            pi_h: -6.0 * momentum * f,
            pi_k: 3.0 * momentum,
            pi_g: 1.5 * momentum,
            ..Even::default()
        };
        let slope = Even { k: k.x, ..Even::default() };
        let mapped = frame(BuiltIn::Schwarzschild, radius).even_master(l as u32, &data, &slope);
        let z = conformal_profile(l as u32, u, lapse);
        assert_close(z.value, mapped.value);
        assert_close(z.x, mapped.x);
        if l == 2 {
            assert_close(momentum_profile(u, lapse).value / radius.powi(2), mapped.t);
        }
    }
}

#[test]
fn kerr_schild_data_are_the_image_of_their_adm_data() {
    for (constant, r) in [(0.0, 1.5), (-3.0, 2.0), (2.0, 10.0_f64)] {
        let (value, slope) = potential(constant, 1.0 / r);
        let (v, v_r) = (value / r.powi(3), -slope / r.powi(4));
        let alpha = (r / (r + 2.0)).sqrt();
        let cubic = ((2.0 * r + 9.0) * r + 12.0) * r + 6.0;
        let data = Even {
            h: 2.0 * v,
            q: -2.0 / (r * r),
            pi_h: alpha
                * (r * v_r / 2.0 + cubic * v / (r * r * (r + 2.0))
                    - 3.0 * (r - 1.0) * (r + 2.0) / r.powi(5)),
            pi_q: alpha
                * (r * (r + 2.0) * v_r / 6.0 + (2.0 * r + 1.0) * v / 3.0
                    - (r * r + 5.0 * r + 2.0) / r.powi(4)),
            pi_k: alpha * (-2.0 * (r + 1.0) * v / (r * (r + 2.0)) - 6.0 / r.powi(4)),
            pi_g: alpha * 2.0 / r.powi(4),
            ..Even::default()
        };
        let mapped = frame(BuiltIn::KerrSchild, r).even_master(2, &data, &Even::default());
        let (z, rate) = kerr_schild_profiles(constant, Dual::coordinates(0.0, r).1.recip());
        assert_close(z.value, mapped.value);
        // The map finds Ψ' from the constraints, so this holds only if v solves them.
        assert_close(z.x, mapped.x);
        assert_close(rate.value / (r * r), mapped.t);
    }
}

#[test]
fn painleve_gullstrand_data_are_the_image_of_their_adm_data() {
    for (l, r) in [(2, 1.5), (2, 10.0), (3, 2.0), (6, 3.0_f64)] {
        let (n, potential) = (f64::from(l), (2.0 / r).sqrt().powi(l as i32));
        let data = Even {
            pi_h: -n * (n + 2.0) * potential / (4.0 * r * r),
            pi_q: (n + 2.0) * potential / (2.0 * r),
            pi_k: n * (n + 2.0) * potential / (2.0 * r * r),
            pi_g: -potential / (r * r),
            ..Even::default()
        };
        let mapped = frame(BuiltIn::PainleveGullstrand, r).even_master(l, &data, &Even::default());
        let (z, rate) = flat_pair_profiles(l, Dual::coordinates(0.0, r).1.recip());
        assert_close(z.value, mapped.value);
        assert_close(z.x, mapped.x);
        assert_close(rate.value / (r * r), mapped.t);
    }
}

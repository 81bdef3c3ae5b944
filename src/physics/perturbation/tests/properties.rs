//! Identities that hold for any l, gauge and slicing, on both sides of the horizon.

use proptest::array::{uniform, uniform3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::geometry::Metric;
use crate::math::lagrange::uniform_weights;
use crate::math::{Dual, Real};
use crate::physics::perturbation::*;

/// Kerr-Schild coordinates (T, R) as random functions of (t, x), about t = x = 0.
#[derive(Clone, Debug)]
struct WarpedKerrSchild {
    mass: f64,
    radius: f64,
    warps: [[f64; 6]; 2],
}

impl WarpedKerrSchild {
    fn frame(&self, x: f64) -> BackgroundFrame {
        let (t, x) = Dual::coordinates(0.0, x);
        let (t, x) = Dual::coordinates(t, x);
        let (t, x) = Dual::coordinates(t, x);
        let [time, radius] = self
            .warps
            .map(|c| t * c[0] + x * c[1] + t * x * c[2] + (x * c[3] + t * c[4] + c[5]).sin() * x);
        let (time, r) = (time + t, radius + x + self.radius);
        let h = r.value.recip() * (2.0 * self.mass);
        let product = |(a, b), (c, d)| b * d - a * c + h * (a + b) * (c + d);
        let (along_t, along_x) = ((time.t, r.t), (time.x, r.x));
        let (g_tx, g_xx): (Dual<Dual<f64>>, _) =
            (product(along_t, along_x), product(along_x, along_x));
        let alpha = (g_tx * g_tx / g_xx - product(along_t, along_t)).sqrt();
        BackgroundFrame::new(
            Metric { alpha, beta: g_tx / g_xx, gamma: g_xx.sqrt(), r: r.value },
            self.mass,
        )
    }
}

fn slicings() -> impl Strategy<Value = WarpedKerrSchild> {
    // A quarter of the points lie on the horizon, and a quarter inside it.
    let radii = prop_oneof![Just(2.0), 0.5..2.0, 2.0..6.0, 6.0..40.0];
    (0.5..2.0, radii, uniform(uniform(-0.15..0.15)))
        .prop_map(|(mass, radius, warps)| WarpedKerrSchild { mass, radius: radius * mass, warps })
}

/// A function that is cubic in x and linear in t, from its derivatives at the origin.
#[derive(Clone, Copy, Debug)]
struct Cubic([f64; 7]);

impl Cubic {
    fn jet(self, s: f64) -> Jet<f64> {
        let [value, x, t, xx, tx, xxx, txx] = self.0;
        Jet {
            value: value + s * (x + s * (xx / 2.0 + s * xxx / 6.0)),
            x: x + s * (xx + s * xxx / 2.0),
            xx: xx + s * xxx,
            xxx,
            t: t + s * (tx + s * txx / 2.0),
            tx: tx + s * txx,
            txx,
        }
    }

    fn field(self, s: f64) -> Field<f64> {
        Field::of(self.jet(s).to_dual())
    }
}

fn functions() -> impl Strategy<Value = Cubic> {
    uniform(-1.0..1.0).prop_map(Cubic)
}

/// Any even perturbation: for l = 0, δM is the value of `psi` at the origin.
fn even(
    frame: &BackgroundFrame,
    l: u32,
    psi: Cubic,
    gauge: [Cubic; 3],
    x: f64,
) -> (Even<f64>, Even<f64>) {
    let mut gauge = frame.even_gauge(gauge.map(|function| function.field(x)));
    let parts = match l {
        0 => {
            gauge.g = Field::default();
            frame.mass_invariants(psi.0[0])
        }
        1 => EvenInvariants::default(),
        _ => frame.even_invariants(l, &psi.jet(x)),
    };
    let [k, g] = frame.even_slopes(l, &parts, &gauge);
    (frame.even_amplitudes(l, &parts, &gauge), Even { k, g, ..Even::default() })
}

/// Any odd perturbation: for l = 1, J is the value of `phi` at the origin.
fn odd(frame: &BackgroundFrame, l: u32, phi: Cubic, k: Cubic, x: f64) -> Odd<f64> {
    let parts =
        if l == 1 { frame.spin_invariants(phi.0[0]) } else { frame.odd_invariants(l, &phi.jet(x)) };
    frame.odd_amplitudes(&parts, &k.field(x))
}

/// Functions of x and their first two derivatives at 0, by differences.
fn differentiate<const N: usize>(functions: impl Fn(f64) -> [f64; N]) -> [[f64; N]; 3] {
    const STEP: f64 = 4e-3;
    let samples: Vec<_> = (-4..=4).map(|i| functions(f64::from(i) * STEP)).collect();
    let weights = uniform_weights(9, 4.0, 3);
    [(0, 1.0), (1, 1.0 / STEP), (2, 2.0 / (STEP * STEP))].map(|(k, scale)| {
        std::array::from_fn(|n| {
            samples.iter().zip(&weights[k]).map(|(s, w)| s[n] * w * scale).sum()
        })
    })
}

#[track_caller]
fn assert_close<const N: usize>(actual: [f64; N], expected: [f64; N], tolerance: f64) {
    let is_close = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < tolerance);
    assert!(is_close, "{actual:?} against {expected:?}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn master_to_adm_to_master_is_the_identity(
        slicing in slicings(), l in 2..60_u32, z in functions(), gauge in uniform3(functions()),
    ) {
        let frame = slicing.frame(0.0);
        let first = |jet: Jet<f64>| [jet.value, jet.t, jet.x];
        let (data, slope) = even(&frame, l, z, gauge, 0.0);
        let k_slope = Odd { h2: gauge[0].field(0.0).x, ..Odd::default() };
        // The inverse maps need no more of the background than a slice file holds.
        for inverse in [frame, BackgroundFrame::from_samples(frame.samples(), frame.mass)] {
            assert_close(first(inverse.even_master(l, &data, &slope)), first(z.jet(0.0)), 1e-10);
            let found = inverse.coordinate_gauge(inverse.gauge_of(&data, &slope));
            assert_close(found, gauge.map(|function| function.0[0]), 1e-11);
            let found = inverse.odd_master(l, &odd(&frame, l, z, gauge[0], 0.0), &k_slope);
            assert_close(first(found), first(z.jet(0.0)), 1e-12);
        }
    }

    #[test]
    fn mass_spin_and_dipole_gauge_come_back(
        slicing in slicings(), charge in functions(), gauge in uniform3(functions()),
    ) {
        let frame = slicing.frame(0.0);
        let (data, slope) = even(&frame, 0, charge, gauge, 0.0);
        let found = [frame.mass_of(&data, &slope), frame.spin_of(&odd(&frame, 1, charge, gauge[0], 0.0))];
        assert_close(found, [charge.0[0]; 2], 1e-11);

        let (data, slope) = even(&frame, 1, charge, gauge, 0.0);
        let data = Even { g: 0.0, pi_g: 0.0, ..data };
        let [p_n, p_s, g] = frame.dipole_gauge_of(&data, &Even { g: 0.0, ..slope });
        let p_s = p_s - frame.r * frame.r * slope.g / (2.0 * frame.gamma);
        assert_close(frame.coordinate_gauge([p_n, p_s, g]), gauge.map(|function| function.0[0]), 1e-9);
    }

    #[test]
    fn reconstructed_data_solve_the_constraints_and_spoilt_data_do_not(
        slicing in slicings(), l in 0..8_u32, z in functions(), gauge in uniform3(functions()),
    ) {
        let frame = slicing.frame(0.0);
        let holds = |constraint: &Constraint| constraint.residual <= 1e-8 * constraint.scale;
        let [data, slope, curvature] = differentiate(|x| {
            let (d, _) = even(&slicing.frame(x), l, z, gauge, x);
            [d.h, d.q, d.k, d.g, d.pi_h, d.pi_q, d.pi_k, d.pi_g]
        })
        .map(Even::on_slice);
        let constraints = frame.even_constraints(l, &data, &slope, curvature.k);
        assert!(constraints.iter().all(holds), "{constraints:?}");
        let spoilt = Even { pi_h: data.pi_h + 1.0, ..data };
        assert!(!frame.even_constraints(l, &spoilt, &slope, curvature.k).iter().all(holds));

        let l = l + 1;
        let [data, slope, _] = differentiate(|x| {
            let d = odd(&slicing.frame(x), l, z, gauge[0], x);
            [d.h1, d.h2, d.pi1, d.pi2]
        })
        .map(Odd::on_slice);
        assert!(holds(&frame.odd_constraint(l, &data, &slope)));
        assert!(!holds(&frame.odd_constraint(l, &Odd { pi1: data.pi1 + 1.0, ..data }, &slope)));
    }
}

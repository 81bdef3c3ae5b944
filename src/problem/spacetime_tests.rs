//! Backgrounds as inputs describe them, against reference values and exact identities.

use std::path::Path;

use super::Input;
use crate::geometry::{Background, OperatorSampler, tortoise_radius};
use crate::math::{DoubleDouble, Dual, Real};
use crate::physics::potential::scaled_potential;
use crate::physics::{Mode, Parity};
use crate::solver::{CharacteristicSpeeds, Grid};
use crate::spacetime::ChosenSlicing;
use crate::warning::Warnings;

const OSCILLATING: &str = include_str!("../../inputs/time-dependent.yaml");
const HYPERBOLOIDAL: &str = include_str!("../../inputs/hyperboloidal.yaml");
const TRUMPET: &str = include_str!("../../inputs/trumpet.yaml");
const CUSTOM_KERR_SCHILD: &str = "background: {slicing: custom, define: {H: 2*M/x},
    alpha: 1/sqrt(1 + H), beta: H/(1 + H), gamma: sqrt(1 + H), r: x}";
/// Kerr-Schild time runs three times as fast as t, and r = x + x²/50.
const STRETCHED: &str = "background: {slicing: custom,
    define: {R: x + x^2/50, H: 2*M/R, R_x: 1 + x/25},
    alpha: 3/sqrt(1 + H), beta: 3*H/(1 + H)/R_x, gamma: R_x*sqrt(1 + H), r: R}";
/// Ingoing Kerr-Schild coordinates (T, R), pulled back as in the reference file.
const GENERIC: &str = "
background:
  slicing: custom
  define:
    R: x + x^2/50 + sin(t)/5 + t*x/25
    R_t: cos(t)/5 + x/25
    R_x: 1 + x/25 + t/25
    v_t: 1 + t/10 + 3*x/100 + R_t
    v_x: cos(x)/10 + 3*t/100 + R_x
    N: 1 - 2*M/R
  gamma: sqrt(v_x*(2*R_x - N*v_x))
  beta: (v_t*(R_x - N*v_x) + v_x*R_t)/(v_x*(2*R_x - N*v_x))
  alpha: (v_t*R_x - v_x*R_t)/sqrt(v_x*(2*R_x - N*v_x))
  r: R
grid: {inner: 1.2, outer: 6, outer_boundary: absorbing}";

fn input(text: &str, sets: &[&str]) -> Input {
    let sets: Vec<String> = sets.iter().map(ToString::to_string).collect();
    Input::parse(text, "test", Path::new("/"), &sets).unwrap().0
}

fn built(text: &str, sets: &[&str]) -> (Background, Grid) {
    let spacetime = input(text, sets).resolve_spacetime(&mut Warnings::default()).unwrap();
    (spacetime.background, spacetime.grid)
}

fn named(slicing: &str) -> String {
    format!("background: {{slicing: {slicing}}}")
}

/// A background of each kind, with a mass that is not 1.
fn every_kind() -> impl Iterator<Item = (Background, Grid)> {
    let names = ["kerr-schild", "painleve-gullstrand", "schwarzschild", "minimal-gauge"].map(named);
    let custom = [OSCILLATING, HYPERBOLOIDAL, TRUMPET, STRETCHED].map(String::from);
    let flat = built(STRETCHED, &["mass=0"]);
    names.into_iter().chain(custom).map(|text| built(&text, &["mass=1.1"])).chain([flat])
}

/// Points inside the grid, the last of them near its end.
fn places(grid: Grid) -> impl Iterator<Item = f64> {
    let fractions = [0.02, 0.15, 0.4, 0.55, 0.7, 0.85, 0.95, 0.9995];
    fractions.into_iter().map(move |part| grid.inner + part * (grid.outer - grid.inner))
}

#[track_caller]
fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    let error = (actual - expected).abs() / expected.abs().max(1.0);
    assert!(error <= tolerance, "{actual} differs from {expected} by {error:e}");
}

#[test]
fn coefficients_and_potentials_match_the_reference() {
    let text = include_str!("../../tests/reference/formalism.json");
    let reference: serde_json::Value = serde_json::from_str(text).unwrap();
    let points = reference["points"].as_array().unwrap();
    assert_eq!(points.len(), 7);
    for point in points {
        let number = |path: &str| point.pointer(path).unwrap().as_f64().unwrap();
        let (t, x, mass) = (number("/t"), number("/x"), number("/inputs/M"));
        let name = point["slicing"].as_str().unwrap();
        let text = if name == "generic" { GENERIC.into() } else { named(name) };
        let (background, _) = built(&text, &[&format!("mass={mass}")]);
        let operator = background.operator(t, x);
        let names = ["c1", "c2", "c3", "c4", "speed_out", "speed_in"];
        let [c1, c2, c3, c4, ..] = operator.coefficients();
        for (name, value) in
            names.iter().zip([c1, c2, c3, c4, operator.speed_out, operator.speed_in])
        {
            assert_close(value, number(&format!("/outputs/background/{name}")), 1e-14);
        }
        for (parity, name) in [(Parity::Odd, "odd"), (Parity::Even, "even")] {
            for l in [2, 3] {
                let scaled =
                    scaled_potential(Mode { l, m: 0, parity }, mass * operator.inverse_radius);
                let output = |key: &str| number(&format!("/outputs/{name}_l{l}/{key}"));
                let z = |key: &str| number(&format!("/inputs/master/{name}_l{l}/{key}"));
                assert_close(scaled * operator.inverse_radius.squared(), output("V"), 1e-14);
                let derivatives = c1 * z("tx") + c2 * z("xx") + c3 * z("t") + c4 * z("x");
                let z_tt = derivatives - operator.potential_weight * scaled * z("value");
                assert_close(z_tt, output("Z_tt"), 1e-14);
                let along_killing = operator.killing_t * z("t") + operator.killing_x * z("x");
                assert_close(along_killing, output("killing_derivative"), 1e-14);
            }
        }
    }
}

/// Φ = r³ solves the odd equation for l = 2, whatever the coordinates.
fn static_residual<T: Real>(background: &Background, t: f64, x: f64) -> f64 {
    let operator = background.operator(T::of(t), T::of(x));
    let (t, x) = Dual::coordinates(T::of(t), T::of(x));
    let (t, x) = Dual::coordinates(t, x);
    let z = background.metric(t, x).r.powi(3);
    let potential = operator.inverse_radius * background.mass() * -6.0 + 6.0;
    let terms = [
        -z.t.t,
        operator.c1 * z.t.x,
        operator.c2 * z.x.x,
        operator.c3 * z.t.value,
        operator.c4 * z.x.value,
        -operator.potential_weight * potential * z.value.value,
    ];
    let size: f64 = terms.iter().map(|term| term.value().abs()).sum();
    terms.into_iter().fold(T::of(0.0), |sum, term| sum + term).value().abs() / size
}

#[test]
fn the_static_solution_holds_from_the_throat_to_null_infinity() {
    for (background, grid) in every_kind() {
        for x in places(grid) {
            assert_close(static_residual::<f64>(&background, 2.3, x), 0.0, 1e-13);
            // Next to null infinity a compactified slicing is a fitted polynomial.
            let fitted = background.layer_start().is_none() && x > 0.999;
            let tolerance = if fitted { 1e-20 } else { 1e-28 };
            assert_close(static_residual::<DoubleDouble>(&background, 2.3, x), 0.0, tolerance);
        }
        let end = background.operator(2.3, grid.outer);
        assert_eq!([end.inverse_radius, end.speed_in, end.c2], [0.0; 3]);
        assert!(end.c4.abs() < 1e-18 && end.c3.is_finite() && end.potential_weight > 0.0);
    }
}

#[test]
fn the_metric_is_schwarzschilds_in_the_layer_too() {
    for (background, grid) in every_kind() {
        for x in places(grid) {
            let (t, x) = Dual::coordinates(DoubleDouble::of(2.3), DoubleDouble::of(x));
            let metric = background.metric(t, x);
            let r_s = metric.r.x / metric.gamma.value;
            let r_n = (metric.r.t - metric.beta.value * metric.r.x) / metric.alpha.value;
            let mass = (r_n.squared() - r_s.squared() + 1.0) * metric.r.value * 0.5;
            assert_close(mass.hi, background.mass(), 1e-12);
        }
    }
}

#[test]
fn null_times_are_constant_along_light_rays() {
    let finite = built(GENERIC, &["mass=1.1"]);
    for (background, grid) in every_kind().chain([finite]) {
        for x in places(grid).filter(|&x| background.metric(2.3, x).r > 2.3) {
            let (t, step) = (2.3, 1e-4 * (grid.outer - x).min(1.0));
            let rate = |f: &dyn Fn(f64, f64) -> f64, dt: f64, dx: f64| {
                (f(t + step * dt, x + step * dx) - f(t - step * dt, x - step * dx)) / (2.0 * step)
            };
            let (u, v) =
                (|t, x| background.retarded_time(t, x), |t, x| background.advanced_time(t, x));
            let operator = background.operator(t, x);
            assert_close(rate(&u, 1.0, operator.speed_out), 0.0, 1e-6);
            assert_close(rate(&u, operator.killing_t, operator.killing_x), 1.0, 1e-6);
            // Far out, v is too steep for a difference quotient.
            if operator.inverse_radius > 2e-3 {
                assert_close(rate(&v, 1.0, operator.speed_in), 0.0, 1e-6);
            }
            let tortoise = tortoise_radius(background.mass(), background.metric(t, x).r);
            assert_close(v(t, x) - u(t, x), 2.0 * tortoise, 1e-12);
        }
        assert!(background.retarded_time(2.3, grid.outer).is_finite());
    }
}

#[test]
fn null_times_of_custom_slicings_have_the_kerr_schild_constant() {
    let ((custom, grid), (built_in, _)) = (built(CUSTOM_KERR_SCHILD, &[]), built("mass: 1", &[]));
    let absorbing = ["grid.outer_boundary=absorbing", "grid.outer=14"];
    let oscillating = [built(OSCILLATING, &[]).0, built(OSCILLATING, &absorbing).0];
    for t in [700.0, 0.0, 31.0f64] {
        for x in places(grid).chain([grid.outer]) {
            assert_close(custom.retarded_time(t, x), built_in.retarded_time(t, x), 1e-13);
        }
        for x in [2.0, 7.0, 13.0f64] {
            assert_close(custom.advanced_time(t, x), t + x, 1e-14);
            let shift = 0.5 * (1.0 - (0.3 * t).cos()) * (-((x - 10.0) / 4.0).powi(2)).exp();
            for background in &oscillating {
                assert_close(background.advanced_time(t, x), t + x + shift, 1e-13);
            }
        }
    }
}

#[test]
fn radii_are_located_to_full_precision() {
    for (background, grid) in every_kind() {
        let t = DoubleDouble::of(4.1);
        let locate = |radius| background.locate(t, radius, grid.inner, grid.outer);
        for radius in [2.3, 12.0, 80.0, 1e5] {
            let r = background.metric(t, locate(radius).unwrap()).r;
            assert_close((r - radius).hi / radius, 0.0, 1e-25);
        }
        assert_eq!(locate(f64::INFINITY).unwrap().hi, grid.outer);
        assert_eq!(locate(1.0), None);
    }
    for text in [named("minimal-gauge"), HYPERBOLOIDAL.into()] {
        let horizon = built(&text, &["mass=1.1"]).0.locate(0.0, 2.2, 0.0, 1.0);
        assert_close(horizon.unwrap(), 0.0, 1e-15);
    }
}

#[test]
fn a_radius_has_a_coordinate_before_there_is_a_grid() {
    let x = |text: &str, radius| {
        let input = input(text, &[]);
        let slicing =
            ChosenSlicing::new(&input.background.unwrap(), 1.0, &mut Warnings::default())?;
        slicing.coordinate_of_radius(radius, &input.grid)
    };
    assert_eq!(x(TRUMPET, 1234.5), Ok(1234.5));
    assert_close(x(STRETCHED, 12.0).unwrap(), 10.0, 1e-15);
    assert_close(x(HYPERBOLOIDAL, 200.0).unwrap(), 0.99, 1e-15);
    assert_close(x(&named("schwarzschild"), 4.0).unwrap(), 4.0, 1e-15);
    assert!(x(&named("schwarzschild"), 1.0).is_err());
}

#[test]
fn sampled_coefficients_do_not_depend_on_their_neighbours() {
    let (background, grid) = built(OSCILLATING, &[]);
    let sample = |xs: &[f64]| {
        let mut rows = [(); 6].map(|()| vec![f64::NAN; xs.len()]);
        OperatorSampler::new(&background, xs).sample(7.7, rows.each_mut().map(Vec::as_mut_slice));
        (0..xs.len()).map(|point| rows.each_ref().map(|row| row[point])).collect::<Vec<_>>()
    };
    let xs: Vec<f64> = (0..grid.points()).map(|point| grid.x(point)).collect();
    let in_order = sample(&xs);
    for (&x, sampled) in xs.iter().zip(&in_order) {
        for (&value, expected) in sampled.iter().zip(background.operator(7.7, x).coefficients()) {
            assert_close(value, expected, 1e-14);
        }
    }
    let shuffled: Vec<usize> = (0..320).map(|k| k * 151 % grid.points()).collect();
    let again = sample(&shuffled.iter().map(|&point| xs[point]).collect::<Vec<_>>());
    for (point, values) in shuffled.into_iter().zip(again) {
        assert_eq!(values.map(f64::to_bits), in_order[point].map(f64::to_bits));
    }
}

#[test]
fn entering_characteristics_are_counted() {
    let inflows = |text: &str, sets: &[&str]| {
        let (background, grid) = built(text, sets);
        CharacteristicSpeeds::survey(&background, &grid, 0.0, 30.0).unwrap().inflow
    };
    assert_eq!(inflows(OSCILLATING, &[]), [false, false]);
    assert_eq!(inflows(HYPERBOLOIDAL, &["mass=0.7"]), [false, false]);
    assert_eq!(inflows(TRUMPET, &["grid.inner=2"]), [false, false]);
    assert_eq!(inflows(TRUMPET, &["grid.inner=2.001"]), [true, false]);
    assert_eq!(inflows(&named("schwarzschild"), &["grid.outer_boundary=absorbing"]), [true, true]);
}

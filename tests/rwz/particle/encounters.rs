//! Particles from infinity, against the frequency domain.

use std::f64::consts::{FRAC_PI_2, PI};

use super::*;

/// The report of the (2, 2) mode of a reference case, and that mode's reference values.
fn quadrupole(case: usize, keys: &str) -> (Value, Value) {
    let case = &reference("particle_more.json")["encounters"]["cases"][case];
    let source = format!("kind: encounter, energy: {}, angular_momentum: {}", case["E"], case["L"]);
    let sandbox = Sandbox::new();
    sandbox.run("a", &format!("{{source: {{{source}}}, modes: {{l: 2, m: 2}}, {keys}}}"), 0, "");
    let report = report(&sandbox, "a");
    assert_eq!(report["warnings"], serde_json::json!([]));
    assert_eq!(report["orbit"]["captured"], case["periastron"].is_null());
    (report, case["modes"][2].clone())
}

/// The energy at one end is right to `bound`, and to twice its stated error.
#[track_caller]
fn assert_energy(report: &Value, end: &str, expected: &Value, bound: f64) {
    let miss = (number(&report["energy"][end]) - number(expected)).abs();
    assert!(miss < bound * number(expected), "{end}: {:e}", miss / number(expected));
    // The reference has nine digits.
    let stated = number(&report["energy_error"][end]) + 5e-9 * number(expected);
    assert!(miss < 2.0 * stated, "{end}: {miss:e} is stated as {stated:e}");
}

#[test]
fn a_parabolic_flyby_radiates_the_known_energy() {
    let (report, expected) = quadrupole(0, "");
    assert_energy(&report, "infinity", &expected["E_inf"], bounds::PARABOLIC_ENERGY);
    assert_energy(&report, "horizon", &expected["E_hor"], bounds::PARABOLIC_ENERGY);
    let spin = number(&report["angular_momentum"]["infinity"]) / number(&expected["J_inf"]);
    assert!((spin - 1.0).abs() < bounds::PARABOLIC_SPIN, "{spin}");
    assert!((number(&report["orbit"]["periastron"]) / 10.0 - 1.0).abs() < 1e-14);
    // With roots w = 0, 1/10 and 2/5, the angle swept is 4 K(1/4)/√(4/5), and K = π/2 AGM(1, √¾).
    let (mean, _) = (0..6).fold((1.0, 0.75f64.sqrt()), |(a, b), _| ((a + b) / 2.0, (a * b).sqrt()));
    let deflection = 4.0 * FRAC_PI_2 / mean / 0.8f64.sqrt() - PI;
    assert!((number(&report["orbit"]["deflection"]) - deflection).abs() < bounds::DEFLECTION);
}

#[test]
fn a_hyperbolic_flyby_radiates_the_known_energy() {
    let (report, expected) = quadrupole(1, "grid: {cells: 3200}");
    assert_energy(&report, "infinity", &expected["E_inf"], bounds::HYPERBOLIC_ENERGY);
    assert_energy(&report, "horizon", &expected["E_hor"], bounds::HYPERBOLIC_ENERGY);
}

#[test]
fn a_capture_radiates_the_known_energy() {
    let (report, expected) = quadrupole(2, "");
    assert_energy(&report, "infinity", &expected["E_inf"], bounds::PARABOLIC_ENERGY);
    assert!(report["orbit"]["deflection"].is_null());
    assert_eq!(report["orbit"]["peaks"][0]["m"], 2);
}

#[test]
fn a_wide_pass_of_any_hole_is_deflected_as_the_weak_field_says() {
    let sandbox = Sandbox::new();
    let input = "{mass: 2, source: {kind: encounter, speed: 0.6, impact_parameter: -4000}, \
                 modes: {l: 2, m: 2}, grid: {cells: 200}, time: {end: 2}}";
    sandbox.run("a", input, 0, "");
    let orbit = &report(&sandbox, "a")["orbit"];
    assert!((number(&orbit["specific_energy"]) - 1.25).abs() < 1e-14);
    assert!((number(&orbit["specific_angular_momentum"]) + 3000.0).abs() < 1e-10);
    // χ = 2 (M/b) (1 + 1/v²) + (3π/4) (M/b)² (1 + 4/v²) + O((M/b)³).
    let (ratio, slowness) = (2.0 / 4000.0, 1.0 / 0.36);
    let expected = ratio * (2.0 * (1.0 + slowness) + 0.75 * PI * ratio * (1.0 + 4.0 * slowness));
    let miss = number(&orbit["deflection"]) - expected;
    assert!(miss.abs() < 200.0 * ratio.powi(3), "{miss:e}");
}

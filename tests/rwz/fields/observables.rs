//! What observers record of each field, and what the report sums from it.

use std::f64::consts::PI;

use super::*;
use crate::support::relative_error;

const DIPOLES: &str = "{field: electromagnetic, modes: {l: [1, 2], m: 1, parity: both}, \
    initial_data: {amplitude: [1, 0.5]}, time: {end: 120}}";

/// The harmonic (l, ±1) of Ze − i Zo, from a series by mode of `DIPOLES`.
fn combined(run: &Simulation, observer: &str, quantity: &str, l: u32, m: i32) -> Vec<Complex64> {
    let [even, odd] = [0, 1].map(|k| series(run, observer, quantity, 2 * (l as usize - 1) + k));
    let side = |z: Complex64| if m > 0 { z } else { -z.conj() };
    even.into_iter().zip(odd).map(|(even, odd)| side(even) - Complex64::I * side(odd)).collect()
}

#[test]
fn maxwells_scalars_at_both_ends_follow_from_the_master_functions() {
    for slicing in ["kerr-schild", "schwarzschild"] {
        let run = evolve(&Parameters::from_yaml(DIPOLES).set("background", slicing));
        for (column, (l, m)) in run.harmonics().into_iter().enumerate() {
            let angular = f64::from(l * (l + 1));
            for (observer, name, source, factor, bound) in [
                ("infinity", "phi2", "master_dot", -angular.sqrt(), bounds::IDENTITY),
                ("infinity", "phi1", "master", angular / 2.0, bounds::IDENTITY),
                ("horizon", "phi0", "master_dot", (angular / 8.0).sqrt(), bounds::WAVEFORM),
                ("horizon", "phi1", "master", angular / 2.0, bounds::IDENTITY),
            ] {
                let expected: Vec<_> =
                    combined(&run, observer, source, l, m).iter().map(|w| w * factor).collect();
                let error = relative_error(&series(&run, observer, name, column), &expected);
                assert!(error < bound, "{slicing}, {name} of ({l}, {m}): {error:e}");
            }
        }
    }
}

/// On static slices, observers that are evenly spaced in r* give ∂r* Z by differences.
#[test]
fn derivatives_at_a_finite_radius_match_differences_between_observers() {
    let radius =
        |tortoise: f64| (0..60).fold(10.0, |r: f64, _| tortoise - 2.0 * (r / 2.0 - 1.0).ln());
    let radii = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|k| radius(16.0 + 0.02 * k));
    for field in ["scalar", "electromagnetic"] {
        let input = "{background: schwarzschild, modes: {l: 1}, time: {end: 60}}";
        let run = evolve(
            &Parameters::from_yaml(input).set("field", field).set("output.observers", radii),
        );
        let names = run.observers();
        let z = [0, 1, 3, 4].map(|k| series(&run, names[k], "master", 0));
        let rate = series(&run, names[2], "master_dot", 0);
        let slope = |row: usize| (8.0 * (z[2][row] - z[1][row]) - z[3][row] + z[0][row]) / 0.24;
        let rows = 0..rate.len();
        let (name, expected): (_, Vec<_>) = match field {
            "scalar" => ("phi_rstar", rows.map(slope).collect()),
            _ => ("phi2", rows.map(|row| (slope(row) - rate[row]) / 2f64.sqrt()).collect()),
        };
        let error = relative_error(&series(&run, names[2], name, 0), &expected);
        assert!(error < bounds::DIFFERENCES, "{name}: {error:e}");
    }
}

/// With m = 0, the lowest two l radiate dPz/du = 2 a √(c c′) Ż Ż′, where a is the integral of
/// their harmonics' product with cos θ.
#[test]
fn two_multipoles_carry_momentum_along_the_axis() {
    for (field, l, factor) in [
        ("scalar", [0, 1], 2.0 / 3f64.sqrt()),
        ("electromagnetic", [1, 2], 2.0 / 5f64.sqrt() * 12f64.sqrt() / (4.0 * PI)),
    ] {
        let run = evolve(&Parameters::new().set("field", field).set("modes.l", l));
        let [low, high] = [0, 1].map(|mode| series(&run, "infinity", "master_dot", mode));
        let expected = factor * 0.5 * low.iter().zip(high).map(|(a, b)| a.re * b.re).sum::<f64>();
        let found = numbers(&run.report().unwrap()["linear_momentum"]["infinity"]);
        assert_eq!(found[..2], [0.0; 2]);
        assert!((found[2] / expected - 1.0).abs() < bounds::ENERGY, "{field}: {found:?}");
    }
}

#[test]
fn a_scalar_field_has_both_signs_of_m_and_an_added_potential_leaves_only_the_strain() {
    let run = evolve_text(
        "{field: scalar, modes: {l: 1, m: 1}, initial_data: {amplitude: [1, 2]}, time: {end: 20}}",
    );
    let master = series(&run, "horizon", "master", 0);
    assert_eq!(run.harmonics(), [(1, -1), (1, 1)]);
    assert_eq!(series(&run, "horizon", "phi", 1), master);
    assert_eq!(
        series(&run, "horizon", "phi", 0),
        master.iter().map(|z| -z.conj()).collect::<Vec<_>>()
    );

    let run = evolve_text("{potential: {kind: formula, dv: 1/r^3}, time: {end: 100}}");
    let expected: Vec<_> =
        series(&run, "infinity", "master", 0).iter().map(|z| -z * 24f64.sqrt()).collect();
    assert!(relative_error(&series(&run, "infinity", "strain", 0), &expected) < bounds::IDENTITY);
    assert!(run.waveform("infinity", "psi4").is_err() && run.waveform("horizon", "psi0").is_err());
    assert!(run.report().unwrap()["horizon"].is_null());
}

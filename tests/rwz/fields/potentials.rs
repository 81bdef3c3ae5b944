//! Added potentials: their tones, their digits and their order.

use super::*;
use crate::support::peak;

/// Each expected tone is listed, within its stated uncertainty and with nothing to compare.
#[track_caller]
fn assert_tones(input: &Parameters, expected: &[Complex64]) -> Value {
    let run = evolve(input);
    let report = run.report().unwrap();
    for &omega in expected {
        let (tone, error) = nearest_tone(&report, omega);
        println!("{omega}: {error:.1e}, stated {}", tone["uncertainty"]);
        assert!(error < bounds::TONE && error < tone["uncertainty"].as_f64().unwrap(), "{tone}");
        assert!(tone["leaver"].is_null());
    }
    assert_eq!(run.warnings(), []);
    report
}

fn frequencies(case: &Value) -> Vec<Complex64> {
    case["modes"].as_array().unwrap().iter().map(frequency_of).collect()
}

/// The echoes of the faintest bump are too weak to show its modes.
#[test]
fn the_report_finds_the_tones_of_the_reference() {
    for case in cases("added").iter().filter(|case| case["bump"]["center"] != 80) {
        let report = assert_tones(&problem(case), &frequencies(case));
        let errors = frequencies(case).into_iter().map(|omega| nearest_tone(&report, omega).1);
        assert!(errors.fold(f64::MAX, f64::min) < bounds::BEST_TONE, "{case}");
    }
}

#[test]
fn a_bump_is_the_same_on_every_slicing_and_scales_with_the_mass() {
    let case = cases("added").into_iter().find(|case| case["field"] == "zerilli").unwrap();
    let expected = frequencies(&case)[0];
    for slicing in [json!("schwarzschild"), json!("minimal-gauge"), background_of("trumpet")] {
        assert_tones(&problem(&case).set("background", slicing), &[expected]);
    }
    let doubled =
        json!({"kind": "formula", "dv": "1e-3/M^2*exp(-(rstar/M - 26)^2/4.5)/(1 - 2*M/r)"});
    assert_tones(&problem(&case).set("potential", doubled).set("mass", 2), &[expected / 2.0]);
}

/// Alone, a Pöschl-Teller bump rings at ω w = √(h w² − ¼) − i/2. Here 1 − 2M/r is 1e-20.
#[test]
fn a_wall_far_down_the_throat_rings_at_its_exact_frequency() {
    let input = "{background: schwarzschild, time: {end: 250}, \
        potential: {kind: poschl-teller, height: 0.25, center: -90, width: 2}}";
    assert_tones(&Parameters::from_yaml(input), &[Complex64::new(0.75f64.sqrt(), -0.5) / 2.0]);
}

/// The well −2 sech²(x/w)/w² has one bound state, which grows at the rate 1/w.
#[test]
fn a_well_in_flat_space_is_unstable_at_its_exact_rate() {
    let input = "{mass: 0, field: scalar, time: {end: 500}, \
        potential: {kind: poschl-teller, height: -0.125, center: 60, width: 4}}";
    let report = assert_tones(&Parameters::from_yaml(input), &[Complex64::new(0.0, 0.25)]);
    assert!(report["warnings"].to_string().contains("it is unstable"));
}

/// The master function at the horizon, as its high and low words.
fn wide_master(input: &Parameters) -> Vec<[f64; 2]> {
    let run = evolve(&input.clone().set("scheme.precision", "double-double"));
    let [high, low] = ["master", "master_low"].map(|name| series(&run, "horizon", name, 0));
    high.iter().zip(low).map(|(high, low)| [high.re, low.re]).collect()
}

fn distance(a: &[[f64; 2]], b: &[[f64; 2]]) -> f64 {
    peak(&a.iter().zip(b).map(|(a, b)| ((a[0] - b[0]) + (a[1] - b[1])).into()).collect::<Vec<_>>())
}

#[test]
fn bumps_and_their_formulas_agree_to_thirty_digits() {
    let input =
        Parameters::from_yaml("{background: schwarzschild, grid: {cells: 600}, time: {end: 90}}");
    let with = |potential: Value| wide_master(&input.clone().set("potential", potential));
    let mut results = Vec::new();
    for (kind, shape) in
        [("poschl-teller", "1/cosh((rstar - 4)/2)^2"), ("gaussian", "exp(-(rstar - 4)^2/8)")]
    {
        let bump = with(json!({"kind": kind, "height": 0.125, "center": 4, "width": 2}));
        let formula = with(json!({"kind": "formula", "dv": format!("0.125*{shape}/N")}));
        assert!(distance(&bump, &formula) < bounds::THIRTY_DIGITS, "{kind}");
        results.push(bump);
    }
    assert!(distance(&results[0], &results[1]) > 1e-3);
}

/// The bump is strong at the horizon, through which it must continue smoothly.
#[test]
fn a_bump_on_the_horizon_keeps_the_order_of_the_scheme() {
    let input = "{field: electromagnetic, potential: {kind: poschl-teller, height: 0.1, center: 4, width: 4}, \
        initial_data: {center: 6}, output: {observers: [horizon]}, time: {end: 8}}";
    let [coarse, middle, fine] = [1, 2, 4].map(|factor| {
        let grid = json!({"outer": 16.5, "outer_boundary": "absorbing", "cells": 300 * factor});
        wide_master(
            &Parameters::from_yaml(input)
                .set("grid", grid)
                .set("time.step", 0.05 / f64::from(factor)),
        )
    });
    let order = (distance(&coarse, &middle) / distance(&middle, &fine)).log2();
    assert!((order - 8.0).abs() < bounds::ORDER, "{order}");
}

/// A formula in l turns one field into another, whose own potential is computed another way.
#[test]
fn a_formula_makes_a_scalar_field_of_an_electromagnetic_one_with_the_next_l() {
    let dv = "(2*(l + 1) + 2*M/r)/r^2";
    let common = "grid: {cells: 400}, time: {end: 100, step: 0.125}";
    let changed = evolve_text(&format!(
        "{{field: electromagnetic, potential: {{kind: formula, dv: {dv}}}, modes: {{l: {{min: 1, max: 9}}}}, {common}}}"
    ));
    let scalar =
        evolve_text(&format!("{{field: scalar, modes: {{l: {{min: 2, max: 10}}}}, {common}}}"));
    for mode in 0..9 {
        let [found, expected] =
            [&changed, &scalar].map(|run| series(run, "infinity", "master", mode));
        assert!(crate::support::relative_error(&found, &expected) < bounds::IDENTITY, "{mode}");
    }
}

#[test]
fn the_time_step_allows_for_a_tall_bump_and_a_heavy_field() {
    for term in [
        "field: {kind: scalar, mass: 40}",
        "potential: {kind: gaussian, height: 2000, center: 25, width: 2}",
    ] {
        let run = evolve_text(&format!(
            "{{{term}, grid: {{cells: 600}}, time: {{end: 30}}, output: {{interval: 0.5}}}}"
        ));
        assert!(peak(run.slice().master.as_slice().unwrap()) < 10.0, "{term}");
    }
}

//! A scalar field with a mass: its edge, its fluxes, its tones and its tail.

use super::*;
use crate::support::relative_error;

fn massive(mass: f64, l: u32) -> Parameters {
    Parameters::new().set("field", json!({"kind": "scalar", "mass": mass})).set("modes.l", l)
}

fn outer_edge(run: &Simulation) -> f64 {
    *run.slice().x.last().unwrap()
}

#[test]
fn the_default_edge_is_out_of_causal_contact_and_a_nearer_one_is_warned_of() {
    for (slicing, inner) in
        [("kerr-schild", 1.5), ("painleve-gullstrand", 1.5), ("schwarzschild", -60.0)]
    {
        let input = massive(0.2, 0)
            .set("background", slicing)
            .set("time", json!({"end": 150, "step": 0.03125}));
        let input = input.set("output.observers", json!(["horizon", 40]));
        let usual = evolve(&input);
        let with_edge = |shift: f64| {
            let outer = outer_edge(&usual) + shift;
            evolve(
                &input
                    .clone()
                    .set("grid", json!({"outer": outer, "cells": (outer - inner) * 20.0})),
            )
        };
        let (further, nearer) = (with_edge(20.0), with_edge(-55.0));
        let error = |run| {
            relative_error(&series(run, "r40", "master", 0), &series(&further, "r40", "master", 0))
        };
        assert!(error(&usual) < bounds::FAR_EDGE && error(&nearer) > 1e-4, "{slicing}");
        assert_eq!(usual.warnings(), []);
        assert!(nearer.warnings()[0].to_string().contains("may reach the observer r40"));
    }
}

#[test]
fn the_energy_has_an_error_until_the_edge_has_answered() {
    let input = massive(0.2, 1).set("time.end", 150);
    let report = evolve(&input).report().unwrap();
    assert!(report["energy_error"]["horizon"].as_f64().unwrap() < bounds::ENERGY);
    assert!(report["error_budget"]["horizon"]["not_arrived"].is_null());
    assert_eq!(report["warnings"], json!([]));
    let report = evolve(&input.set("grid.outer", 50)).report().unwrap();
    assert!(report["energy_error"]["horizon"].is_null());
}

#[test]
fn the_default_rows_resolve_a_heavy_field() {
    for mass in [1.0, 2.0, 4.0] {
        let report = evolve(&massive(mass, 1).set("time.end", 60)).report().unwrap();
        assert_eq!(report["warnings"], json!([]), "μ = {mass}");
    }
}

/// What has gone in through a sphere inside the data has gone into the hole.
#[test]
fn the_net_flux_through_a_sphere_is_exact() {
    for slicing in [json!("kerr-schild"), background_of("time-dependent")] {
        let input = massive(0.2, 1).set("background", &slicing).set("initial_data.center", 12);
        let output = json!({"observers": ["horizon", 3], "interval": 0.25});
        let report = evolve(&input.set("output", output).set("time.end", 150)).report().unwrap();
        let [sphere, hole] =
            ["r3", "horizon"].map(|at| report["radiated"][at]["energy"].as_f64().unwrap());
        assert!((sphere / hole + 1.0).abs() < bounds::NET_ENERGY, "{slicing}: {sphere}, {hole}");
        assert_eq!(report["radiated"]["r3"]["approximate"], false);
    }
}

#[test]
fn the_report_finds_the_tones_of_the_reference() {
    for case in cases("massive").iter().filter(|case| case["l"] == 1) {
        let is_bound = case["kind"] == "quasibound";
        let input = match is_bound {
            true => problem(case).set("time.end", 1000).set("grid.cells", 4000),
            false => problem(case),
        };
        let (report, expected) = (evolve(&input).report().unwrap(), frequency_of(case));
        let (tone, error) = nearest_tone(&report, expected);
        assert!(error < bounds::FREQUENCY_UNDER_A_TAIL, "{case}: {tone}");
        assert!(is_bound || (complex(&tone["leaver"]) - expected).norm() < bounds::LEAVER);
    }
}

#[test]
fn a_light_field_has_the_tail_of_flat_space() {
    let pulse = json!({"center": 16, "width": 2.5, "direction": "outgoing"});
    let input = massive(0.01, 0).set("initial_data", pulse).set("time.end", 4000);
    let report = evolve(&input.set("grid.cells", 8000).set("output.interval", 2)).report().unwrap();
    let tail = &report["tails"][0];
    assert_eq!(tail["price_exponent"], -1.5, "{}", report["tails"]);
    assert!(
        (tail["exponent"].as_f64().unwrap() / -1.5 - 1.0).abs() < bounds::MASSIVE_EXPONENT,
        "{tail}"
    );
}

#[test]
fn a_formula_with_a_mass_is_a_massive_field() {
    let [built_in, formula] = [
        "field: {kind: scalar, mass: 0.25}",
        "field: scalar, potential: {kind: formula, dv: 0.0625}, grid: {outer_boundary: absorbing}",
    ]
    .map(|keys| evolve_text(&format!("{{{keys}, time: {{end: 120, step: 0.0625}}}}")));
    assert_eq!(outer_edge(&formula), outer_edge(&built_in));
    let [found, expected] = [&formula, &built_in].map(|run| series(run, "r20", "master", 0));
    assert!(relative_error(&found, &expected) < bounds::IDENTITY);
}

//! The report's ratios of quadratic modes, against those from the frequency domain.

use super::*;
use crate::support::repository;

/// The report's ratio must lie within `bound` of the case's, and within its own uncertainty.
#[track_caller]
fn assert_ratio(input: &str, case: &Value, bound: f64) -> Value {
    let report = evolve(input).report().unwrap();
    let parents =
        |it: &Value| std::collections::BTreeSet::from(["a", "b"].map(|name| it[name].to_string()));
    let is_case = |it: &&Value| it["child"] == case["child"] && parents(it) == parents(case);
    let fits = &report["quadratic_modes"];
    let Some(fit) = fits.as_array().unwrap().iter().find(is_case) else {
        panic!("no {case} in {fits}")
    };
    let (expected, uncertainty) = (complex(&case["ratio"]), fit["uncertainty"].as_f64().unwrap());
    let error = (complex(&fit["ratio"]) - expected).norm();
    println!("{} × {} → {}: {:.1e}", case["a"], case["b"], case["child"], error / expected.norm());
    assert!(error < bound * expected.norm(), "{fit} is not {case}");
    assert!(error < uncertainty + bounds::REFERENCE_RATIO, "{fit} is too sure, beside {case}");
    assert!((complex(&fit["omega"]) - complex(&case["omega"])).norm() < bounds::ROUNDING);
    fit.clone()
}

#[test]
fn single_tones_give_every_ratio_of_fundamental_tones() {
    let is_fundamental = |case: &&Value| case["overtones"][1] == 0 && case["b_is_mirror"] == false;
    let keys = |mode: &Value| format!("{{l: {}, m: {}, parity: {}}}", mode[0], mode[1], mode[2]);
    let cases = cases("quadratic_modes");
    assert_eq!(cases.iter().filter(is_fundamental).count(), 10);
    for case in cases.iter().filter(is_fundamental) {
        let [a, b, child] = ["a", "b", "child"].map(|name| keys(&case[name]));
        let input = format!(
            "initial_data: {{kind: quasinormal, amplitude: [0.03, 0.04], only: [{a}, {b}]}}
second_order: {child}\ngrid: {{cells: 100}}\ntime: {{end: 110}}"
        );
        assert_ratio(&input, case, bounds::RATIO_FROM_TONES);
    }
}

#[test]
fn the_example_rings_at_twice_the_frequency_and_another_slicing_agrees() {
    let example = std::fs::read_to_string(repository("inputs/quadratic-mode.yaml")).unwrap();
    let case = &cases("quadratic_modes")[0];
    let fit = assert_ratio(&example, case, bounds::RATIO_FROM_TONES);
    assert!((complex(&fit["fitted_omega"]) - complex(&case["omega"])).norm() < bounds::FREQUENCY);
    let other = format!("{example}background: kerr-schild\ngrid: {{layer_start: 6, outer: 16}}");
    assert_ratio(&other, case, bounds::RATIO_FROM_TONES);
}

#[test]
fn a_pulse_gives_the_first_ratio() {
    let input = "modes: {l: 2, m: 2}\ninitial_data: {direction: ingoing}\nsecond_order: {m: 4}";
    assert_ratio(input, &cases("quadratic_modes")[0], bounds::RATIO_FROM_A_PULSE);
}

#[test]
fn the_uncertainty_holds_at_order_2() {
    let input = "initial_data: quasinormal\nmodes: {l: 4, m: 4}\nscheme: {order: 2}
second_order: {l: 8, m: 8}\ntime: {end: 130}";
    let cases = cases("quadratic_modes");
    let case = cases.iter().find(|case| case["child"][0] == 8).unwrap();
    assert_ratio(input, case, bounds::RATIO_AT_ORDER_2);
}

#[test]
fn no_ratio_is_given_where_none_can_be_told() {
    // Two pairs at one frequency; a tone that the children's start buries; a run that is too short.
    for more in [
        "modes: {l: 2, m: 2, parity: both}\ngrid: {cells: 100}\ntime: {end: 110}",
        "modes: {l: 2, m: 2}\nbackground: kerr-schild\ngrid: {cells: 600}",
        "modes: {l: 2, m: 2}\ntime: {end: 3}",
    ] {
        let input =
            format!("initial_data: quasinormal\nsecond_order: {{m: 4, parity: even}}\n{more}");
        assert_eq!(
            evolve(&input).report().unwrap()["quadratic_modes"],
            serde_json::json!([]),
            "{more}"
        );
    }
}

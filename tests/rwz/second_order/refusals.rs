//! What the second order and single tones do not cover.

use rwz::Parameters;

use super::*;

#[track_caller]
fn assert_refused(input: &str, words: &str) {
    let message = Simulation::from_yaml(input).map(drop).unwrap_err().to_string();
    assert!(message.contains(words), "{input}: {message}");
}

#[test]
fn the_second_order_is_refused_where_it_is_not_known() {
    for (more, words) in [
        ("source: {kind: circular, radius: 10}", "vacuum"),
        ("worldtube: {file: none.csv}", "worldtube gives no second-order data"),
        ("field: electromagnetic", "no perturbed metric"),
        ("scheme: {precision: double-double}", "16 digits"),
        ("mass: 0", "needs a black hole"),
        ("grid: {outer_boundary: absorbing}", "does not reach"),
        ("grid: {inner: 2.5}", "on or inside the horizon"),
        ("initial_data: {kind: misner, mu0: 1.2}", "on or inside the horizon"),
        ("initial_data: {amplitude: 1e-70}", "would lose digits"),
        ("modes: {l: 31}", "the limit at second order"),
        ("output: {observers: [horizon]}", "add infinity"),
    ] {
        assert_refused(&format!("second_order: all\n{more}"), words);
    }
    let varying = crate::support::repository("inputs/time-dependent.yaml");
    assert_refused(
        &(std::fs::read_to_string(varying).unwrap() + "second_order: all"),
        "stationary",
    );
    assert_refused("second_order: {l: 3}", "drive none of these");
    assert_refused("second_order: {l: [1, 2]}", "second_order.l: l = 1");
}

#[test]
fn all_children_are_those_that_the_selection_rules_allow() {
    let run =
        Simulation::new(&Parameters::from_yaml("modes: {l: 2, m: 2}\nsecond_order: all")).unwrap();
    let labels: Vec<_> =
        run.second_order_modes().iter().map(|it| (it.l, it.m, it.parity as u8)).collect();
    assert_eq!(labels, [(2, 0, 0), (3, 0, 1), (4, 0, 0), (4, 4, 0)]);
    let run = Simulation::from_yaml("second_order: {l: [2, 3]}").unwrap();
    assert!(run.warnings()[0].to_string().contains("l = 3 is driven"));
}

#[test]
fn a_tone_is_refused_where_it_is_not_known() {
    for (keys, more, words) in [
        ("", "background: schwarzschild", "on or inside the horizon"),
        ("", "background: kerr-schild\ngrid: {outer_boundary: absorbing}", "reaches null infinity"),
        ("", "background: kerr-schild\ngrid: {inner: 0.8}", "r ≥ M"),
        ("", "modes: {l: 120}", "ten digits"),
        ("", "mass: 0", "a hole that rings"),
        ("overtone: 4", "", "0 to 3"),
        ("only: [{l: 3, m: 0, parity: odd}]", "modes: {l: 2}", "not among the run's modes"),
        ("only: [{l: 2, m: 3, parity: odd}]", "", "m ≤ l"),
    ] {
        assert_refused(&format!("initial_data: {{kind: quasinormal, {keys}}}\n{more}"), words);
    }
}

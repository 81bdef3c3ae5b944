//! What has no meaning is refused, and what the grid cannot resolve is warned of.

use super::*;

fn formula(dv: &str) -> String {
    format!("potential: {{kind: formula, dv: '{dv}'}}")
}

fn bump(kind: &str, center: f64, width: f64) -> String {
    format!("potential: {{kind: {kind}, height: 0.01, center: {center}, width: {width}}}")
}

#[test]
fn what_has_no_meaning_is_refused_with_the_reason() {
    let massive = "field: {kind: scalar, mass: 0.2}";
    for (input, reason) in [
        (format!("{massive}\ngrid: {{outer_boundary: null-infinity}}"), "slower than light"),
        (format!("{massive}\noutput: {{observers: [infinity]}}"), "slower than light"),
        (format!("{massive}\nbackground: minimal-gauge"), "has no waveform"),
        ("field: {kind: scalar, mass: -1}".into(), "field.mass"),
        ("field: {kind: electromagnetic, mass: 1}".into(), "use kind: scalar"),
        ("field: electromagnetic\nmodes: {l: 0}".into(), "constant charge"),
        ("field: scalar\nmodes: {parity: both}".into(), "use even"),
        (formula("1e-6/r"), "1/r term"),
        (formula("0.04") + "\nbackground: minimal-gauge", "1/r term"),
        (formula("(l - 2)*(l - 4)/r") + "\nmodes: {l: [2, 3, 4]}", "1/r term"),
        (formula("exp(-r)/(l - 3)") + "\nmodes: {l: [2, 3, 4]}", "potential: "),
        (formula("log(r)/r^2"), "no limit"),
        (formula("1/(r - 5)/r^2"), "singular or undefined at r = 5,"),
        (formula("1e-6/(r - 5.01)^2/r"), "at r = 5.01,"),
        (formula("log((r - 7.123)^2)/r^4"), "at r = 7.123,"),
        (formula("sqrt(r - 3)/r^4"), "singular or undefined"),
        (formula("1/N/r^3"), "stay outside the horizon"),
        (formula("1/N/r^3") + "\nbackground: minimal-gauge", "stay outside the horizon"),
        (formula("exp(-(rstar + 30)^2)/N"), "cells wide"),
        (formula("t/r^3"), "known here: r, rstar, N, l, M"),
        (bump("poschl-teller", 28.0, 5.0), "stay outside the horizon"),
        (bump("gaussian", -30.0, 1.0), "background: schwarzschild"),
        (bump("gaussian", 26.0, 0.0), "potential.width"),
    ] {
        let error = Simulation::from_yaml(&input).expect_err(&input);
        assert!(error.is_bad_input() && error.to_string().contains(reason), "{input}: {error}");
    }
}

#[test]
fn what_the_grid_cannot_follow_is_warned_of_and_nothing_else() {
    let cut = "\ngrid: {outer: 40, outer_boundary: absorbing}";
    for (input, warning) in [
        (formula("1/r^2.5"), Some("not smooth in 1/r")),
        (formula("(1 + tanh(1e6*(r - 20)))/r^3"), Some("near r = 20")),
        (formula("1/N/r^3") + "\nbackground: schwarzschild", Some("N dV is still")),
        (bump("gaussian", 0.0, 2.0), Some("background: schwarzschild")),
        (bump("gaussian", 100.0, 1.5) + "\ngrid: {outer: 61.5}", Some("1.4 cells wide")),
        (bump("gaussian", 100.0, 1.5) + cut, Some("leaves out")),
        (formula("(2*M/r)^20"), None),
        (formula("0.1*l*(l + 1)/r^2 + exp(-r/5)/r"), None),
        (formula("1e-3/cosh((rstar - 60)/2)^2/(1 - 2*M/r)"), None),
        (bump("Pöschl-Teller", 28.0, 3.0), None),
        (bump("poschl-teller", 28.0, 5.0) + "\nbackground: schwarzschild", None),
    ] {
        let run = Simulation::from_yaml(&input).unwrap();
        let texts: Vec<String> = run.warnings().iter().map(ToString::to_string).collect();
        match (warning, &texts[..]) {
            (None, []) => {}
            (Some(words), [text]) if text.contains(words) => {}
            _ => panic!("{input}: {texts:?}"),
        }
    }
}

//! The fits of ringdowns and tails, with nothing chosen by the user.

use num_complex::Complex64;
use serde_json::Value;

use super::{bounds, list, number, report, text};
use crate::support::{Sandbox, reference, repository};

/// Asserts that each of the `count` modes rings at the reference's frequency.
#[track_caller]
fn assert_rings(input: &str, count: usize, mass: f64) -> Value {
    let sandbox = Sandbox::new();
    sandbox.run("run", input, 0, "");
    let (report, table) = (report(&sandbox, "run"), reference("qnm.json"));
    assert_eq!(list(&report["ringdown"]).len(), count, "{input}");
    let mut largest = 0f64;
    for fit in list(&report["ringdown"]) {
        let row =
            list(&table["modes"]).iter().find(|row| row["l"] == fit["l"] && row["n"] == 0).unwrap();
        let fitted = mass * Complex64::new(number(&fit["omega"][0]), number(&fit["omega"][1]));
        let expected = Complex64::new(number(&row["omega_re"]), number(&row["omega_im"]));
        assert!(
            (fitted - expected).norm() < bounds::FITTED_FREQUENCY * expected.norm().min(1.0),
            "{input}\n{fit}"
        );
        largest = largest.max((fitted - expected).norm());
    }
    println!("{largest:e} for {input:?}");
    report
}

#[test]
fn each_observer_alone_gives_the_fundamental_for_l_2_to_6() {
    for observer in ["horizon", "20", "infinity"] {
        let input = format!(
            "grid: {{cells: 600}}
modes: {{l: {{min: 2, max: 6}}, parity: [even, odd]}}
initial_data: {{kind: gaussian, center: 10, width: 1}}
time: {{end: 200}}
output: {{observers: [{observer}]}}"
        );
        assert_rings(&input, 10, 1.0);
    }
}

#[test]
fn the_fit_needs_no_help_on_other_slicings_pulses_and_masses() {
    let modes = "modes: {l: [2, 4, 6]}\ninitial_data: {kind: gaussian";
    for (input, mass) in [
        (
            format!("background: {{slicing: painleve-gullstrand}}\n{modes}, direction: ingoing}}"),
            1.0,
        ),
        (format!("background: {{slicing: schwarzschild}}\n{modes}}}"), 1.0),
        (format!("background: {{slicing: minimal-gauge}}\n{modes}}}"), 1.0),
        (
            format!(
                "{modes}, center: 28, width: 2}}\noutput: {{interval: 0.1, observers: [infinity]}}"
            ),
            1.0,
        ),
        (
            format!(
                "{modes}, direction: outgoing}}\noutput: {{interval: 2, observers: [infinity]}}"
            ),
            1.0,
        ),
        (format!("mass: 0.01\n{modes}, amplitude: 1e-20}}"), 0.01),
        (
            "modes: {l: [2, 4, 6], m: 2}\ninitial_data: {kind: gaussian, amplitude: [0, 1]}".into(),
            1.0,
        ),
    ] {
        assert_rings(&input, 3, mass);
    }
}

#[test]
fn the_fit_follows_killing_time_on_a_slicing_that_changes() {
    let input = std::fs::read_to_string(repository("inputs/time-dependent.yaml")).unwrap();
    assert_rings(&input, 1, 1.0);
}

#[test]
fn the_tail_follows_prices_law() {
    let input = "initial_data: {kind: gaussian, center: 10, width: 2, direction: ingoing}
time: {end: 900}
output: {interval: 1, observers: [horizon, 10, infinity]}";
    let report = assert_rings(input, 1, 1.0);
    for (observer, price) in [("infinity", -4.0), ("r10", -7.0), ("horizon", -7.0)] {
        let tail = list(&report["tails"]).iter().find(|tail| tail["observer"] == observer).unwrap();
        println!("{tail}");
        assert_eq!(tail["price_exponent"], price);
        assert!((number(&tail["exponent"]) / price - 1.0).abs() < bounds::TAIL_EXPONENT, "{tail}");
    }
}

#[test]
fn a_run_too_short_to_ring_gets_reasons_and_no_numbers() {
    let sandbox = Sandbox::new();
    for end in [0.5, 20.0] {
        let input = format!(
            "initial_data: {{kind: gaussian}}\ntime: {{end: {end}}}\noutput: {{interval: 0.5}}"
        );
        sandbox.run("run", &input, 0, "--overwrite");
        let printed = sandbox.succeed(0, "report run").stdout;
        for shown in [printed, text(&sandbox, "run/report.html")] {
            assert!(
                shown.contains("No ringdown to fit") && shown.contains("No tail to fit"),
                "{shown}"
            );
        }
        let report = sandbox.json("run/report.json");
        assert!(list(&report["ringdown"]).is_empty() && list(&report["tails"]).is_empty());
    }
}

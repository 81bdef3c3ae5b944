//! A report states the error of its energies, and the true one is within it.

use std::ops::Range;

use num_complex::Complex64;
use rwz::Simulation;
use serde_json::Value;

use crate::support::{Printed, Sandbox};

/// The stated error over the true one.
const STATED_OVER_TRUE: Range<f64> = 0.5..100.0;
/// The narrow pulse's energy is known to four digits.
const NARROW_PULSE: f64 = 1e-4;
/// What a tone leaves of a late waveform, relative to its amplitude.
const TONE_RESIDUAL: f64 = 2e-2;
const TAIL_EXPONENT: f64 = 0.2;

/// The default pulse's energy at null infinity, from 2,400 cells.
const PULSE_ENERGY: f64 = 0.118_238_565_109;

fn finished(input: &str) -> Simulation {
    let mut simulation = Simulation::from_yaml(&format!("{{{input}}}")).unwrap();
    simulation.run().unwrap();
    simulation
}

fn report(input: &str) -> Value {
    finished(input).report().unwrap()
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn warns(report: &Value, words: &str) -> bool {
    report["warnings"].to_string().contains(words)
}

/// Asserts that the error at null infinity is honest, and that `cause` is its largest part.
#[track_caller]
fn assert_stated(report: &Value, true_error: f64, cause: &str) {
    let (stated, parts) =
        (&report["energy_error"]["infinity"], &report["error_budget"]["infinity"]);
    let ratio = number(stated) / true_error.abs();
    assert!(STATED_OVER_TRUE.contains(&ratio), "{ratio} from {parts}");
    assert!(number(&parts[cause]) > 0.5 * number(stated), "{parts}");
}

#[test]
fn a_coarse_grid_and_an_early_end_are_counted() {
    for (input, cause, is_large) in [
        ("grid: {cells: 300}", "grid", false),
        ("grid: {cells: 300}, scheme: {order: 2}", "grid", true),
        ("grid: {cells: 300}, time: {end: 100}", "not_arrived", true),
    ] {
        let report = report(input);
        assert_stated(&report, number(&report["energy"]["infinity"]) - PULSE_ENERGY, cause);
        assert_eq!(warns(&report, "may be off by"), is_large, "{input}");
        assert_eq!(report["error_budget"]["infinity"]["cut_in_l"], 0.0);
    }
}

#[test]
fn rows_that_end_while_the_waves_pass_are_counted() {
    let keys = "field: {kind: scalar, mass: 0.2}, initial_data: {center: 10, width: 2.5}, \
                modes: {l: 3}, time: {end: 150}";
    let [usual, dense] =
        [0.5, 0.125].map(|it| report(&format!("{keys}, output: {{interval: {it}}}")));
    let error = number(&usual["energy"]["horizon"]) - number(&dense["energy"]["horizon"]);
    let ratio = number(&usual["error_budget"]["horizon"]["rows"]) / error.abs();
    assert!(STATED_OVER_TRUE.contains(&ratio), "{ratio}");
}

#[test]
fn the_junk_of_a_pair_in_a_near_layer_is_counted() {
    for (data, inner, spacing) in [
        ("bowen-york, separation: 0.5, inward_momentum: 0.3", -100.0, 0.2),
        ("painleve-gullstrand-pair, separation: 1", 1.5, 0.125),
    ] {
        let [near, far] = [70.0, 280.0].map(|outer| {
            let cells = (outer - inner) / spacing;
            report(&format!(
                "initial_data: {{kind: {data}}}, modes: {{l: 2}}, time: {{end: {}}}, \
                 grid: {{inner: {inner}, outer: {outer}, cells: {cells:.0}}}",
                outer + 200.0
            ))
        });
        let error = number(&near["energy"]["infinity"]) - number(&far["energy"]["infinity"]);
        assert_stated(&near, error, "junk");
    }
}

#[test]
fn an_orbits_flux_states_what_higher_multipoles_would_add() {
    let sandbox = Sandbox::new();
    sandbox.run("run", "{source: {kind: circular, radius: 6}, time: {end: 500}}", 0, "");
    let printed = sandbox.succeed(0, "report run").stdout;
    assert!(printed.contains("9.2e-4 ± 3e-5") && printed.contains("raise modes.l"), "{printed}");
    let report = sandbox.json("run/report.json");
    // The sum over all l, from the frequency domain.
    let error = number(&report["orbit"]["mean_flux"]["infinity"]["energy"]) - 9.372_704_1e-4;
    assert_stated(&report, error, "cut_in_l");
}

#[test]
fn the_kernels_width_is_counted_at_null_infinity_on_a_tight_orbit() {
    let report = report("source: {kind: circular, radius: 4.5}, modes: {l: 2}");
    // From the frequency domain.
    let error = number(&report["orbit"]["mean_flux"]["infinity"]["energy"]) - 3.865_333_919_157e-3;
    assert_stated(&report, error, "grid");
}

#[test]
fn a_flux_that_lacks_half_of_its_multipoles_is_warned_of() {
    let report = report("source: {kind: circular, radius: 3.1}, time: {end: 300}");
    // Higher l give at least this.
    let missing = 0.531 - number(&report["orbit"]["mean_flux"]["infinity"]["energy"]);
    assert_stated(&report, missing, "cut_in_l");
    assert!(warns(&report, "raise modes.l"));
}

#[test]
fn a_part_that_cannot_be_estimated_is_null() {
    let plunge = "source: {kind: plunge, radius: 40, energy: 1}, modes: {l: 2}";
    let whole = report(plunge);
    assert!(whole["error_budget"]["infinity"]["cut_in_l"].is_null());
    assert!(whole["energy_error"]["infinity"].is_f64());

    let orbit = "source: {kind: circular, radius: 6}, modes: {l: 2, m: 2}, time: {end: 300}";
    let short = report(orbit);
    assert!(short["error_budget"]["infinity"]["junk"].is_null(), "{}", short["error_budget"]);
    assert!(short["energy_error"]["infinity"].is_null() && warns(&short, "unknown error"));
}

#[test]
fn the_energy_comes_from_every_step_where_the_rows_miss_it() {
    let report = report("initial_data: {width: 0.2}, output: {interval: 0.5}");
    // Rows 0.05 apart give the same.
    assert!((number(&report["energy"]["infinity"]) - 0.5103).abs() < NARROW_PULSE);
    assert_eq!(report["radiated"]["infinity"]["from_every_step"], true);
}

#[test]
fn the_monitors_cover_the_last_steps_without_a_row() {
    let input = "grid: {cells: 70}, scheme: {order: 2}, time: {end: 60}";
    let simulation = finished(input);
    let expected = simulation.report().unwrap();
    assert_eq!(simulation.monitor("time").unwrap().len(), 1);
    assert!(number(&expected["monitors"]["energy_balance"]) > 0.1);

    let sandbox = Sandbox::new();
    sandbox.run("run", &format!("{{{input}}}"), 0, "--set time.end=30");
    sandbox.succeed(2, "restart run --set time.end=60");
    sandbox.succeed(0, "report run");
    assert_eq!(sandbox.json("run/report.json")["monitors"], expected["monitors"]);
    assert!(warns(&sandbox.summary("run"), "out of balance"));
}

#[test]
fn a_study_counts_the_sampling_of_its_data() {
    let sandbox = Sandbox::new();
    let row = |t: f64| format!("{t} {:e}\n", (-(t - 40.0).powi(2) / 18.0).exp());
    sandbox.write("tube.txt", (0..=160).fold("t z\n".to_owned(), |text, t| text + &row(t.into())));
    sandbox.write("a.yaml", "{worldtube: {file: tube.txt, radius: 20}, grid: {cells: 150}}");
    let output = sandbox.command(0, "converge a.yaml -o study --tolerance 1e-12").output().unwrap();
    let (printed, study) = (Printed::expect(output, 1), sandbox.json("study/convergence.json"));
    assert!(printed.stderr.contains("the sampling of the data"), "{}", printed.stderr);
    assert!(number(&study["error"]) > number(&study["grid_error"]), "{study}");
    assert!(
        number(&sandbox.json("study/report.json")["error_budget"]["infinity"]["sampling"]) > 0.0
    );
}

#[test]
fn a_tones_amplitudes_and_phases_give_the_waveform() {
    let simulation = finished(
        "grid: {cells: 400}, modes: {m: 2}, initial_data: {amplitude: [1, 2]}, output: {observers: [infinity]}",
    );
    let fit = &simulation.report().unwrap()["ringdown"][0];
    let omega = Complex64::new(number(&fit["omega"][0]), number(&fit["omega"][1]));
    let [direct, mirror] = [["amplitude", "phase"], ["mirror_amplitude", "mirror_phase"]]
        .map(|[size, phase]| Complex64::from_polar(number(&fit[size]), number(&fit[phase])));
    let (clock, start) =
        (simulation.null_times("infinity").unwrap(), number(&fit["reference_time"]));
    let master = simulation.waveform("infinity", "master").unwrap();
    let first = clock.iter().position(|&u| u >= start).unwrap();
    for row in first..first + 30 {
        let turn = (-Complex64::I * omega * (clock[row] - start)).exp();
        let residual = master[[row, 0]] - direct * turn - mirror * turn.conj();
        assert!(residual.norm() < TONE_RESIDUAL * direct.norm(), "{residual} from {fit}");
    }
    assert!(number(&fit["uncertainty"]) > number(&fit["spread"]));
}

#[test]
fn prices_law_follows_the_data() {
    for (input, expected) in [
        ("background: schwarzschild, initial_data: {width: 3}, grid: {cells: 1200}", -5.0),
        ("initial_data: {kind: misner, mu0: 1.2}, modes: {l: 2}, grid: {cells: 1000}", -3.0),
    ] {
        let tail = &report(&format!("{input}, time: {{end: 1000}}"))["tails"][0];
        assert_eq!(tail["price_exponent"], expected, "{tail}");
        assert!((number(&tail["exponent"]) - expected).abs() < TAIL_EXPONENT, "{tail}");
    }
}

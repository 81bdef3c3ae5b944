//! Against outside numbers.

use num_complex::Complex64;
use rwz::Simulation;
use serde_json::Value;

use super::bounds;
use crate::support::{Sandbox, numbers, reference};

/// The default pulse's energy at null infinity, from 2,400 cells.
const PULSE_ENERGY: f64 = 0.118_238_565_109;

fn finished(input: &str) -> (Simulation, Value, Value) {
    let mut simulation = Simulation::from_yaml(&format!("{{{input}}}")).unwrap();
    simulation.run().unwrap();
    let (resolved, report) = (simulation.input(), simulation.report().unwrap());
    (simulation, serde_yaml::from_str(&resolved).unwrap(), report)
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[track_caller]
fn assert_met(report: &Value, actual: &Value, expected: f64) {
    let check = &report["accuracy"];
    let error = (number(actual) / expected - 1.0).abs();
    assert!(check["met"] == true && error < number(&check["requested"]), "{error:e}: {check}");
}

#[test]
fn a_pulse_gets_the_cells_that_its_accuracy_needs() {
    let mut cells = Vec::new();
    for keys in ["1e-3", "1e-6", "1e-9", "1e-4, scheme: {order: 4}"] {
        let (simulation, input, report) = finished(&format!("accuracy: {keys}"));
        assert_met(&report, &report["energy"]["infinity"], PULSE_ENERGY);
        let error = (number(&report["energy"]["infinity"]) - PULSE_ENERGY).abs();
        let stated = number(&report["energy_error"]["infinity"]);
        assert!(stated > bounds::LEAST_STATED_OVER_TRUE * error, "{stated:e} for {error:e}");
        assert_eq!(simulation.warnings(), []);
        cells.push(number(&input["grid"]["cells"]));
    }
    assert!(cells[..3].is_sorted_by(|a, b| 1.5 * a < *b) && cells[2] < 1200.0, "{cells:?}");
}

#[test]
fn a_circular_orbit_settles_early_in_every_mode() {
    let orbit = &reference("particle_flux.json")["circular"][2];
    let (simulation, input, report) =
        finished("accuracy: 1e-6, source: {kind: circular, radius: 10}, modes: {l: [2, 3]}");
    assert_eq!(simulation.warnings(), []);
    assert!(number(&input["time"]["end"]) < bounds::LATEST_END_OF_CIRCULAR_ORBIT);
    for (end, key) in [("infinity", "Edot_inf"), ("horizon", "Edot_hor")] {
        let flux = &report["orbit"]["mean_flux"][end]["energy"];
        assert_met(&report, flux, number(&orbit["totals"][1][key]));
    }

    // Static modes vanish at null infinity. The reference's Z is −2 times ours.
    let exact = |mode: &rwz::Mode, u: f64| {
        let mut rows = orbit["modes"].as_array().unwrap().iter();
        rows.find(|row| row["l"] == mode.l && row["m"] == mode.m).map_or(Complex64::ZERO, |row| {
            let z = numbers(&row["Z_inf"]);
            let phase = -f64::from(mode.m) * number(&orbit["Omega"]) * u;
            -0.5 * Complex64::new(z[0], z[1]) * Complex64::cis(phase)
        })
    };
    let clock = simulation.null_times("infinity").unwrap();
    let master = simulation.waveform("infinity", "master").unwrap();
    let from = clock[clock.len() - 1] - number(&report["orbit"]["period"]);
    let peak = simulation.modes().iter().map(|mode| exact(mode, 0.0).norm()).fold(0.0, f64::max);
    for (row, &u) in clock.iter().enumerate().filter(|(_, u)| **u >= from) {
        for (k, mode) in simulation.modes().iter().enumerate() {
            let error = (master[[row, k]] - exact(mode, u)).norm() / peak;
            assert!(error < 1e-6, "{error:e} in {mode} at u = {u}");
        }
    }
}

#[test]
fn the_highest_l_is_chosen_for_the_whole_flux() {
    let (_, input, report) = finished(
        "accuracy: 1e-4, source: {kind: circular, radius: 6}, output: {observers: [infinity]}",
    );
    // The sum over all l, from the frequency domain.
    assert_met(&report, &report["orbit"]["mean_flux"]["infinity"]["energy"], 9.372_704_1e-4);
    assert_eq!(report["accuracy"]["counts_cut_in_l"], true);
    assert!((8.0..=11.0).contains(&number(&input["modes"]["l"]["max"])), "{input}");
}

#[test]
fn a_fall_from_afar_starts_early_enough() {
    let (_, _, report) =
        finished("accuracy: 1e-4, source: {kind: plunge, radius: 30, energy: 1}, modes: {l: 2}");
    let exact = &reference("particle_flux.json")["radial_infall"]["modes"][0]["energy"];
    assert_met(&report, &report["energy"]["infinity"], number(exact));
    assert_eq!(report["accuracy"]["series"], "master_dot");
}

#[test]
fn a_pairs_layer_moves_out_until_its_offset_is_small_enough() {
    let pair = "initial_data: {kind: bowen-york, separation: 0.5, inward_momentum: 0.1}";
    let (simulation, input, report) = finished(&format!("accuracy: 1e-4, {pair}"));
    assert_eq!(report["accuracy"]["met"], true);
    let outer = number(&input["grid"]["outer"]);
    let (far, ..) = finished(&format!("{pair}, grid: {{outer: {}}}", 2.0 * outer));
    // Both runs end at the same retarded time, and the offset stays until then.
    let [near, far] = [&simulation, &far].map(|it| it.waveform("infinity", "master").unwrap());
    let peak = far.iter().map(|z| z.norm()).fold(0.0, f64::max);
    let offset = (near.last().unwrap() - far.last().unwrap()).norm() / peak;
    assert!(outer > 200.0 && offset < 1e-4, "{offset:e} with the edge at {outer}");

    let (.., report) = finished(&format!("accuracy: 1e-9, {pair}"));
    let obstacle = report["accuracy"]["obstacle"].as_str().unwrap();
    assert!(obstacle.contains("move the layer out with grid.outer, which may take"), "{obstacle}");
}

#[test]
fn given_keys_are_kept_and_what_stands_in_the_way_is_named() {
    let sandbox = Sandbox::new();
    let row = |t: f64| format!("{t} {:.4}\n", (-(t - 40.0).powi(2) / 18.0).exp());
    sandbox.write("tube.txt", (0..=200).fold("t z\n".to_owned(), |text, t| text + &row(t.into())));
    let tube = format!("worldtube: {{file: {:?}, radius: 20}}", sandbox.path("tube.txt"));
    for (keys, words) in [
        ("grid: {cells: 100}", "raise grid.cells"),
        ("time: {end: 80}", "raise time.end. The waveforms meet it"),
        ("grid: {inner: 3}", "the inner edge cuts the potential"),
        (
            "initial_data: {kind: brill-lindquist, separation: 0.5}, modes: {l: 2}, grid: {inner: -55}",
            "lower grid.inner",
        ),
        (&tube, "the sampling of the data"),
    ] {
        let (simulation, input, report) = finished(&format!("accuracy: 1e-7, {keys}"));
        let warning = simulation.warnings().last().unwrap().to_string();
        assert!(warning.contains("1e-7 is not met") && warning.contains(words), "{warning}");
        assert_eq!(report["accuracy"]["met"], false);
        assert!(report["warnings"].as_array().unwrap().contains(&warning.into()));
        assert_eq!(input["grid"]["cells"] == 100, keys.contains("cells"));
    }
    let refusal = Simulation::from_yaml("accuracy: 0").unwrap_err().to_string();
    assert!(refusal.contains("from 1e-14 to 0.1"), "{refusal}");
}

#[test]
fn an_inner_edge_that_cuts_the_data_counts_in_the_error() {
    let [deep, slight, cut] = [-100, -55, -40].map(|inner| {
        let data = "initial_data: {kind: brill-lindquist, separation: 0.5}, modes: {l: 2}";
        finished(&format!("{data}, grid: {{inner: {inner}}}")).2
    });
    for end in ["infinity", "horizon"] {
        let error = (number(&slight["energy"][end]) - number(&deep["energy"][end])).abs();
        let stated = number(&slight["energy_error"][end]);
        assert!((error..100.0 * error).contains(&stated), "{stated:e} for {error:e}");
        assert!(number(&deep["energy_error"][end]) < 1e-14 && cut["energy_error"][end].is_null());
    }
}

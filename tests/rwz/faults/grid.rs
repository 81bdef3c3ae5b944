//! Defaults that follow the data and the horizon, and edges and tables that spoil a result.

use std::fmt::Write;

use rwz::Simulation;
use serde_json::Value;

use crate::support::Sandbox;

/// Relative, against energies that are known to four digits.
const FOUR_DIGITS: f64 = 2e-4;
/// Relative, between the same data as a formula and as a table.
const SAME_DATA: f64 = 1e-6;
/// Of M ω, against Leaver's continued fraction.
const FREQUENCY: f64 = 1e-6;

/// Kerr-Schild slices with r = (x + `shift`)/`stretch`.
fn kerr_schild(shift: &str, stretch: f64) -> String {
    format!(
        "background: {{slicing: custom, define: {{s: {stretch}, R: (x + {shift})/s, H: 2*M/R}},
           alpha: 1/sqrt(1 + H), beta: s*H/(1 + H), gamma: sqrt(1 + H)/s, r: R}}\n"
    )
}

fn table<const N: usize>(header: &str, xs: [f64; 3], row: impl Fn(f64) -> [f64; N]) -> String {
    let ([first, last, step], mut text) = (xs, format!("{header}\n"));
    for i in 0..=((last - first) / step).round() as u32 {
        let values = row(first + step * f64::from(i)).map(|value| format!("{value:e}"));
        writeln!(text, "{}", values.join(" ")).unwrap();
    }
    text
}

/// An ingoing pulse on Kerr-Schild slices, as a table of master functions.
fn pulse_table(sandbox: &Sandbox, xs: [f64; 3], center: f64, width: f64) -> String {
    let row = |x: f64| {
        let z = (-0.5 * ((x - center) / width).powi(2)).exp();
        [x, z, -(x - center) / (width * width) * z]
    };
    sandbox.write("pulse.txt", table("x z z_dot", xs, row));
    format!("initial_data: {{kind: table, file: {:?}}}\n", sandbox.path("pulse.txt"))
}

fn resolved(input: &str, key: &str) -> f64 {
    let input: Value =
        serde_yaml::from_str(&Simulation::from_yaml(input).unwrap().input()).unwrap();
    input.pointer(key).unwrap().as_f64().unwrap()
}

fn warnings(input: &str) -> String {
    let simulation = Simulation::from_yaml(input).unwrap();
    simulation.warnings().iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

fn refusal(input: &str) -> String {
    Simulation::from_yaml(input).expect_err(input).to_string()
}

fn report(input: &str) -> Value {
    let mut simulation = Simulation::from_yaml(input).unwrap();
    simulation.run().unwrap();
    assert_eq!(simulation.warnings(), [], "{input}");
    simulation.report().unwrap()
}

fn energy(input: &str) -> f64 {
    report(input)["energy"]["infinity"].as_f64().unwrap()
}

#[track_caller]
fn assert_close(actual: f64, expected: f64, bound: f64) {
    assert!((actual / expected - 1.0).abs() < bound, "{actual} is not {expected}");
}

#[track_caller]
fn assert_rings_as_the_hole(input: &str) {
    let fit = &report(input)["ringdown"][0];
    let miss =
        |part: usize| fit["omega"][part].as_f64().unwrap() - fit["leaver"][part].as_f64().unwrap();
    assert!(miss(0).hypot(miss(1)) < FREQUENCY, "{fit}");
}

/// The energy is that of the same run to a far later end.
#[test]
fn the_run_waits_for_a_distant_pulse() {
    let pulse = "initial_data: {center: 200, width: 5, direction: ingoing}\n";
    let formula = energy(&format!("{pulse}grid: {{outer: 300, cells: 1500}}"));
    assert_close(formula, 0.07764, FOUR_DIGITS);
    let sandbox = Sandbox::new();
    let data = pulse_table(&sandbox, [1.5, 401.5, 0.5], 200.0, 5.0);
    assert_close(energy(&format!("{data}grid: {{cells: 1300}}")), formula, SAME_DATA);
}

#[test]
fn the_default_grid_holds_the_data() {
    for (input, key, expected) in [
        ("initial_data: {center: 100}", "/grid/layer_start", 106.0),
        ("{mass: 2, initial_data: {center: 60, width: 10}}", "/grid/outer", 170.0),
        ("{background: schwarzschild, initial_data: {center: -100}}", "/grid/inner", -106.0),
        ("initial_data: {center: 28, width: 2}", "/grid/outer", 61.5),
    ] {
        assert_eq!((resolved(input, key), warnings(input)), (expected, String::new()), "{input}");
    }
}

/// The energy is that of 4,000 cells, with rows 1/16 apart.
#[test]
fn cells_and_rows_follow_a_narrow_pulse() {
    assert_close(energy("{initial_data: {width: 0.2}, time: {end: 200}}"), 0.510_299_27, SAME_DATA);
    let sandbox = Sandbox::new();
    let data = pulse_table(&sandbox, [1.5, 61.5, 0.02], 10.0, 0.2);
    assert_eq!(resolved(&data, "/output/interval"), 0.125);
    assert_close(resolved(&data, "/grid/cells"), 2400.0, 0.01);
    assert_eq!(resolved("background: minimal-gauge", "/output/interval"), 0.125);
    let given_step = "{initial_data: {width: 0.4}, time: {step: 0.05555555555555555}}";
    assert_eq!(resolved(given_step, "/output/interval"), 0.5 / 3.0);
}

#[test]
fn cells_and_rows_follow_a_high_l() {
    assert_rings_as_the_hole("modes: {l: 30}");
}

#[test]
fn the_default_grid_finds_the_horizon_of_a_custom_slicing() {
    assert_rings_as_the_hole(&kerr_schild("M", 1.0));
    let stretched = kerr_schild("0", 100.0) + "mass: 2";
    let keys = ["/grid/inner", "/grid/outer", "/grid/cells"];
    assert_eq!(keys.map(|key| resolved(&stretched, key)), [300.0, 12300.0, 1200.0]);
}

#[test]
fn an_edge_that_cuts_the_data_or_the_barrier_is_warned_of() {
    let misner = "initial_data: {kind: misner, mu0: 1.2}\nmodes: {l: 2}\n";
    let absorbing = "grid: {outer: 30, outer_boundary: absorbing}\n";
    let sandbox = Sandbox::new();
    let distant = pulse_table(&sandbox, [1.5, 111.5, 0.5], 100.0, 2.0);
    for (input, words) in [
        (format!("{misner}grid: {{inner: -10}}"), "grid.inner: the absorbing edge at x = -10 cuts"),
        ("grid: {inner: 3}".into(), "r = 3, outside the horizon, cuts off the potential"),
        (format!("{absorbing}initial_data: {{center: 28}}"), "x = 30 cuts the initial data"),
        ("{grid: {outer: 61.5}, initial_data: {center: 55}}".into(), "reaches into the layer"),
        (format!("{distant}grid: {{outer: 61.5}}"), "leaves out data of 1.0e0"),
        (distant, "reach into the layer"),
    ] {
        assert!(warnings(&input).contains(words), "{input}: {}", warnings(&input));
    }
    assert_eq!(warnings(misner) + &warnings(absorbing), "");
}

#[test]
fn an_absorbing_edge_on_the_minimal_gauge_is_not_infinity() {
    let input = "background: minimal-gauge\ngrid: {outer: 0.8, outer_boundary: absorbing}\n";
    assert_eq!(Simulation::from_yaml(input).unwrap().observers(), ["horizon", "r10"]);
    let message = refusal(&format!("{input}output: {{observers: [infinity]}}"));
    assert!(message.contains("infinity is off the grid"), "{message}");
}

#[test]
fn constraints_are_checked_in_any_coordinate_and_at_any_size_or_else_not_claimed() {
    let sandbox = Sandbox::new();
    let extract = |background: &str, xs: [f64; 3], stretch: f64, size: f64| {
        let row = |r: f64| {
            let [h1, h2, pi1, pi2] = [r.sin(), r.cos(), (3.0 * r).sin(), r].map(|a| a * size);
            [stretch * r, h1 / stretch, h2, pi1 / stretch, pi2]
        };
        sandbox.write("garbage.txt", table("x h1 h2 pi1 pi2", xs, row));
        sandbox.write("a.yaml", background);
        sandbox.succeed(0, "extract garbage.txt --input a.yaml -o a.csv --overwrite").stdout
    };
    for (stretch, size) in [(100.0, 1.0), (1.0, 1e-200)] {
        let summary = extract(&kerr_schild("0", stretch), [1.5, 61.5, 0.1], stretch, size);
        assert!(summary.contains("the constraints are violated"), "{summary}");
    }
    let summary = extract("background: schwarzschild", [-50.0, -30.0, 0.1], 1.0, 1.0);
    assert!(summary.contains("could not be checked"), "{summary}");
}

#[test]
fn an_imaginary_part_is_judged_by_the_size_of_the_data() {
    let sandbox = Sandbox::new();
    let input = format!("initial_data: {{kind: table, file: {:?}}}", sandbox.path("a.txt"));
    let write = |re: f64, im: f64| {
        let row =
            |x: f64| [x, re * (-(x - 10.0).powi(2)).exp(), im * (-(x - 10.0).powi(2)).exp(), 0.0];
        sandbox.write("a.txt", table("x z z_im z_dot", [1.5, 61.5, 0.1], row));
    };
    write(0.0, 1e-13);
    assert!(refusal(&input).contains("m = 0 is real"));
    write(1e-13, 1e-28);
    assert_eq!(warnings(&input), "");
    write(1e-140, 0.0);
    assert!(refusal(&input).contains("would lose digits"));
}

/// The maximal trumpet, whose γ has a pole at r = 1.5 M.
#[test]
fn a_tabulated_slicing_is_told_where_its_rows_are_too_far_apart() {
    let sandbox = Sandbox::new();
    let row = |r: f64| {
        let c = 0.75 * 3f64.sqrt();
        let lapse = (1.0 - 2.0 / r + c * c / r.powi(4)).sqrt();
        [r, lapse, lapse * c / (r * r), lapse.recip(), r]
    };
    sandbox.write("a.txt", table("x alpha beta gamma r", [1.6, 61.6, 0.05], row));
    let input = format!("background: {{slicing: table, file: {:?}}}\n", sandbox.path("a.txt"));
    let message = refusal(&input);
    assert!(message.contains("0.05 apart there, are too far apart"), "{message}");
    let message = refusal(&format!("{input}mass: 1.1\ngrid: {{inner: 2}}"));
    assert!(message.contains("not Schwarzschild's"), "{message}");
}

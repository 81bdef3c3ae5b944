//! The physics does not depend on the slicing, nor on how it is given.

use super::{bounds, mismatch, table};
use crate::support::Sandbox;

const PULSE: &str = "
initial_data: {kind: gaussian, center: 10, width: 2}
output: {observers: [horizon, 12, infinity], interval: 0.125}
";

#[test]
fn kerr_schild_by_formula_or_table_gives_the_built_in_waveform() {
    let sandbox = Sandbox::new();
    let built_in = sandbox.run("built-in", PULSE, 0, "--set time.end=80");
    // The rows crowd towards the hole, and t runs at half the rate of Killing time.
    let row = |logarithm: f64| {
        let r = logarithm.exp();
        let gamma = (1.0 + 2.0 / r).sqrt();
        [r, 2.0 / gamma, 4.0 / (r + 2.0), gamma, r]
    };
    sandbox.write("slices.txt", table("x alpha beta gamma r", [0.3, 4.2], 400, row));
    let tabulated =
        "background: {slicing: table, file: slices.txt}\ngrid: {inner: 1.5, outer: 61.5}";
    let custom = "background:
  slicing: custom
  define: {H: 2*M/x, Factor: 1 + H}
  alpha: 1/sqrt(Factor)
  beta: H/Factor
  gamma: Factor**0.5
  r: x";
    for (name, slicing, end, tolerance) in
        [("custom", custom, 80, bounds::FORMULAS), ("table", tabulated, 40, bounds::TABLE)]
    {
        let run =
            sandbox.run(name, &format!("{slicing}{PULSE}"), 0, &format!("--set time.end={end}"));
        for observer in ["horizon", "r12", "infinity"] {
            for series in ["master", "master_dot"] {
                let error = mismatch(&run, &built_in, observer, series);
                println!("{name} {observer} {series}: {error:.1e}");
                assert!(error < tolerance, "{name} {observer} {series}: {error:e}");
            }
        }
        // The stored input keeps the order of the definitions, and so runs again.
        sandbox.succeed(0, &format!("check {name}/input.yaml"));
    }
}

#[test]
fn a_layer_serves_a_slicing_whose_x_is_not_the_radius() {
    let sandbox = Sandbox::new();
    let built_in = sandbox.run("built-in", PULSE, 0, "--set time.end=80");
    let stretched = "
background:
  slicing: custom
  define: {R: 2*x + 4, H: 2*M/R}
  alpha: 3/sqrt(1 + H)
  beta: 1.5*H/(1 + H)
  gamma: 2*sqrt(1 + H)
  r: R
grid: {inner: -1.2, outer: 28.8, cells: 1200}
initial_data: {kind: gaussian, center: 3, width: 1}
time: {end: 30}
output: {observers: [horizon, 12, infinity]}";
    let run = sandbox.run("stretched", stretched, 0, "");
    for observer in ["horizon", "r12", "infinity"] {
        let error = mismatch(&run, &built_in, observer, "master");
        println!("{observer}: {error:.1e}");
        assert!(error < bounds::STRETCHED, "{observer}: {error:e}");
    }
}

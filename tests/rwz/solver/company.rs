//! A mode has the same bits alone, where vectors hold its points, and among many, where it has a lane.

use crate::support::{Sandbox, peak, repository};

/// l = 2 to 9 in both parities: 104 modes.
const MANY: &str =
    "--set modes.l.min=2 --set modes.l.max=9 --set modes.m=all --set modes.parity=[even,odd]";
const ALONE: &str = "--set modes.l=5 --set modes.m=3 --set modes.parity=even";

fn assert_ignores_company(input: &str, many: &str, least_modes: usize) {
    let sandbox = Sandbox::new();
    let [many, alone] = [("many", many), ("alone", ALONE)].map(|(name, modes)| {
        let options = format!("{modes} --set time.step=0.125 --set output.interval=1");
        sandbox.run(name, input, 0, &format!("{options} --set output.observers=[horizon,6.3]"))
    });
    let modes = &many.0["modes"];
    assert!(modes.nrows() >= least_modes);
    let column = modes.rows().into_iter().position(|mode| mode == alone.0["modes"].row(0)).unwrap();
    for series in ["horizon/master", "horizon/master_dot", "r6.3/master", "r6.3/master_dot"] {
        let name = format!("observers/{series}");
        assert!(peak(&alone.column(&name, 0)) > 0.0);
        assert!(many.column(&name, column) == alone.column(&name, 0), "{series}");
    }
}

const PULSE: &str = "initial_data: {kind: gaussian, center: 10, width: 2}\ntime: {end: 25}";

#[test]
fn with_an_absorbing_edge() {
    let grid = "grid: {inner: 1.5, outer: 21.5, cells: 99, outer_boundary: absorbing}";
    assert_ignores_company(&format!("{PULSE}\n{grid}"), MANY, 100);
}

#[test]
fn with_a_moving_source() {
    let input = "
        source: {kind: eccentric, p: 8, e: 0.5, switch_on: 10}
        grid: {inner: 1.5, outer: 41.5, layer_start: 26.5, cells: 163}
        time: {end: 30}";
    assert_ignores_company(input, &MANY.replace("max=9", "max=13"), 100);
}

#[test]
fn on_a_time_dependent_slicing() {
    let example = std::fs::read_to_string(repository("inputs/time-dependent.yaml")).unwrap();
    let slicing = &example[..example.find("initial_data:").unwrap()];
    let grid = "grid: {inner: 1.5, outer: 61.5, layer_start: 36.5, cells: 210}";
    assert_ignores_company(&format!("{slicing}{PULSE}\n{grid}"), MANY, 100);
}

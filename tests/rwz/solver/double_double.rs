//! Thirty digits, where sixteen are not enough.

use super::*;
use crate::support::{Sandbox, peak};

/// The largest difference of two runs' master functions, low words included.
fn difference(a: &Simulation, b: &Simulation, observer: &str) -> f64 {
    let words =
        |run: &Simulation| ["master", "master_low"].map(|name| series(run, observer, name, 0));
    let ([a_high, a_low], [b_high, b_low]) = (words(a), words(b));
    let differences: Vec<_> =
        (0..a_high.len()).map(|i| (a_high[i] - b_high[i]) + (a_low[i] - b_low[i])).collect();
    peak(&differences)
}

#[test]
fn convergence_goes_on_below_the_rounding_of_a_double() {
    let input = "grid: {outer: 21.5, layer_start: 9}\nscheme: {precision: double-double}\ntime: {end: 6}\n\
                 initial_data: {kind: gaussian, center: 6, width: 1.5}\noutput: {observers: [horizon, 7.77]}";
    let level = |factor: u32| {
        Parameters::from_yaml(input)
            .set("grid.cells", 1000 * factor)
            .set("time.step", 0.03125 / f64::from(factor))
    };
    let runs = [1, 2, 4, 8].map(level).map(evolve);
    for observer in ["horizon", "r7.77"] {
        let changes = [0, 1, 2].map(|i| difference(&runs[i], &runs[i + 1], observer));
        assert!(
            peak(&master(&runs[0], observer, 0)) > 0.1 && changes[2] < bounds::DOUBLE_DOUBLE_ERROR,
            "{observer}: {changes:?}"
        );
        for pair in changes.windows(2) {
            assert!(
                ((pair[0] / pair[1]).log2() - 8.0).abs() < bounds::DOUBLE_DOUBLE_ORDER,
                "{observer}: {changes:?}"
            );
        }
    }
}

#[test]
fn the_bits_are_the_same_on_any_layout_and_across_a_restart() {
    let input = "grid: {cells: 900}\nscheme: {precision: double-double}\nmodes: {l: 2, m: [0, 1]}\n\
                 time: {end: 30}\noutput: {observers: [horizon, 21.5, infinity]}";
    let sandbox = Sandbox::new();
    let plain = sandbox.run("plain", input, 0, "");
    assert!(peak(&plain.column("observers/r21.5/master_low", 0)) > 1e-20);
    sandbox.run("threads", input, 0, "--threads 6").assert_same_bits(&plain);
    assert_eq!(sandbox.summary("threads")["threads"], 6);
    sandbox.run("split", input, 3, "--set parallel.radial_ranks=3 --set time.end=13.3");
    sandbox.succeed(2, "restart split --set time.end=30 --set parallel.radial_ranks=1");
    sandbox.waveforms("split").assert_same_bits(&plain);
}

#[test]
fn the_shipped_input_shows_the_tail_of_l_4() {
    let run = evolve(example("price-tail"));
    let series = master(&run, "r10", 0);
    assert!(peak(&series[700..]) < bounds::TAIL_OF_L_4 * peak(&series));
    for time in (700..=1600).step_by(100) {
        let exponent = local_exponent(&run, "r10", f64::from(time));
        assert!((exponent / -11.0 - 1.0).abs() < bounds::TAIL_EXPONENT, "{exponent} at t = {time}");
    }
}

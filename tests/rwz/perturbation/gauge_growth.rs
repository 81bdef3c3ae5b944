//! Long runs on coarse grids, and what is said of growth.

use super::bounds;
use super::slices::{gauge_difference, last_snapshot};
use crate::support::{Printed, Sandbox, peak};

#[test]
fn static_slices_stay_bounded_on_a_coarse_grid() {
    let sandbox = Sandbox::new();
    let input = "{background: schwarzschild, grid: {inner: -20, outer: 21.5}, gauge: {}, \
                 initial_data: {width: 2}, time: {end: 600}, output: {snapshot_interval: 600}}";
    let [coarse, fine] = [140, 420].map(|cells| {
        sandbox.run("run", input, 0, &format!("--overwrite --set grid.cells={cells}"));
        last_snapshot(&sandbox, "run")
    });
    let size = peak(fine.0["gauge_3"].as_slice().unwrap());
    let error = gauge_difference([&coarse, &fine], 3) / size;
    assert!(error < bounds::COARSE_GAUGE, "{error:e} of {size:e}");
}

/// Chebyshev collocation of the gauge equations gives the rate 0.0263/M on this domain.
#[test]
fn the_growth_of_the_exact_lapse_is_reported_as_its_own() {
    let sandbox = Sandbox::new();
    let input = "{grid: {outer: 21.5, cells: 100}, gauge: {lapse: exact}, initial_data: {width: 2}, \
                 time: {end: 600}}";
    let whole = sandbox.run("run", input, 0, "");
    let warnings = sandbox.summary("run")["warnings"].to_string();
    assert!(warnings.contains("this growth belongs to the gauge itself"), "{warnings}");
    assert!(sandbox.succeed(0, "report run").stdout.contains("(the gauge's own)"));
    let found = &sandbox.json("run/report.json")["gauge"];
    let error = found["growth_rate"].as_f64().unwrap() / 0.0263 - 1.0;
    assert!(error.abs() < bounds::GAUGE_GROWTH && found["growth_is_resolved"] == true, "{found}");

    sandbox.run("cut", input, 0, "--set time.end=400");
    sandbox.succeed(0, "restart cut --set time.end=600");
    sandbox.waveforms("cut").assert_same_bits(&whole);
}

#[test]
fn what_is_driven_or_grows_as_a_power_is_not_called_growth() {
    let sandbox = Sandbox::new();
    for gauge in [
        "{}",
        "{shift: coshift, prescribed: {a: exp(-(x - 10)^2/8)}}",
        "{prescribed: {a: exp(-(t - 200)^2/900 - (x - 10)^2/8)}}",
    ] {
        let data = if gauge == "{}" { "gaussian" } else { "zero" };
        let input = format!(
            "{{gauge: {gauge}, initial_data: {data}, grid: {{layer_start: 36.5, cells: 400}}}}"
        );
        let run = sandbox.run("run", &input, 0, "--overwrite");
        assert!(peak(&run.column("monitors/gauge_size", 0)) > 0.1, "{gauge}");
        assert_eq!(peak(&run.column("monitors/gauge_growth_rate", 0)), 0.0, "{gauge}");
    }
}

#[test]
fn a_step_that_is_too_long_for_the_gauge_draws_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("run.yaml", "{gauge: {}, grid: {cells: 200}, output: {interval: 3}}");
    assert!(!sandbox.succeed(0, "check run.yaml").stderr.contains("gauge"));
    let log = sandbox.succeed(0, "check run.yaml --set scheme.cfl=1").stderr;
    assert!(log.contains("may make the gauge functions grow"), "{log}");
}

#[test]
fn a_gauge_that_overflows_is_neither_called_rough_nor_taken_for_the_waves() {
    let sandbox = Sandbox::new();
    let input = "{background: minimal-gauge, gauge: {}, grid: {cells: 200}, time: {end: 450}}";
    sandbox.run("run", input, 0, "");
    let text = sandbox.succeed(0, "report run").stdout;
    assert!(text.contains("their monitors end there") && !text.contains("are rough"), "{text}");
    assert_eq!(sandbox.json("run/report.json")["gauge"]["growth_is_resolved"], true);
    let longer = sandbox.command(0, "restart run --set time.end=900").output().unwrap();
    assert!(Printed::expect(longer, 1).stderr.contains("in its gauge functions"));
}

//! `rwz converge`.

use num_complex::Complex64;
use serde_json::Value;

use super::{bounds, list, number, report, text};
use crate::support::{Printed, Sandbox, Waveforms, interpolate, numbers, peak, reference};

/// The first two cases of the reference's waveforms.
const INPUT: &str = "modes: {l: 2, parity: [even, odd]}
initial_data: {kind: gaussian, center: 10, width: 1}
time: {end: 100}
output: {interval: 0.25, observers: [horizon, 20, infinity]}";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("pulse.yaml", INPUT);
    sandbox
}

/// The largest error at the reference's times, relative to each observer's peak.
fn true_error(run: &Waveforms) -> f64 {
    let (table, mut largest) = (reference("waveforms.json"), 0f64);
    for case in list(&table["cases"]).iter().filter(|case| case["l"] == 2) {
        for (observer, clock, path) in [
            ("horizon", "time", "time"),
            ("r20", "time", "time"),
            ("infinity", "retarded_time", "observers/infinity/retarded_time"),
        ] {
            let (times, z) =
                (run.real(path, 0), run.master(observer, usize::from(case["parity"] == "odd")));
            let samples = numbers(&table[clock]).into_iter().zip(numbers(&case[observer]));
            let covered = samples.filter(|(t, _)| (times[0]..times[times.len() - 6]).contains(t));
            let errors: Vec<Complex64> =
                covered.map(|(t, exact)| interpolate(&times, &z, t) - exact).collect();
            largest = largest.max(peak(&errors) / peak(&z));
        }
    }
    largest
}

fn converge(sandbox: &Sandbox, ranks: usize, folder: &str, options: &str) -> (Printed, Value) {
    let printed = sandbox.succeed(ranks, &format!("converge pulse.yaml -o {folder} {options}"));
    (printed, sandbox.json(&format!("{folder}/convergence.json")))
}

#[test]
fn the_estimated_error_is_the_true_one_at_every_order() {
    let sandbox = sandbox();
    sandbox.run("fine", INPUT, 0, "--set grid.cells=2400");
    let energy = number(&report(&sandbox, "fine")["energy"]["infinity"]);
    for (order, time_order, cells) in
        [(2, 4, 600), (4, 4, 300), (6, 6, 300), (8, 8, 200), (8, 4, 300)]
    {
        let sets = format!(
            "--set scheme.order={order} --set scheme.time_order={time_order} --set grid.cells={cells}"
        );
        let (_, study) = converge(&sandbox, 0, "study", &format!("--overwrite {sets}"));
        let truth = true_error(&sandbox.waveforms("study/level-2"));
        let improved = true_error(&Waveforms::read(&sandbox.path("study/extrapolated.h5")));
        let (measured, ratio) = (number(&study["order"]), number(&study["error"]) / truth);
        println!(
            "{sets}: order {measured:.2}, estimate/truth {ratio:.2}, {truth:e} -> {improved:e}"
        );
        assert_eq!(study["regime"], "convergent");
        assert!(
            (measured - f64::from(order.min(time_order))).abs() < bounds::STUDY_ORDER,
            "{sets}: {measured}"
        );
        assert!(bounds::ERROR_RATIO.contains(&ratio), "{sets}: {ratio}");
        assert!(improved < bounds::EXTRAPOLATION_GAIN * truth, "{sets}: {improved} after {truth}");
        assert_eq!(list(&study["series"]).len(), 6);

        let report = sandbox.json("study/report.json");
        let energy_error = (number(&report["energy"]["infinity"]) - energy).abs();
        let ratio = number(&report["error_budget"]["infinity"]["grid"]) / energy_error;
        println!("energy: estimate/truth {ratio:.2}");
        assert!(
            ratio > bounds::LEAST_ENERGY_RATIO
                && energy_error * ratio < bounds::ENERGY_ESTIMATE * truth * energy,
            "{sets}: {ratio}"
        );
    }
    assert!(text(&sandbox, "study/report.html").contains("<title>Differences between levels"));
}

#[test]
fn levels_are_added_until_the_tolerance_is_met() {
    let sandbox = sandbox();
    let (_, study) = converge(
        &sandbox,
        0,
        "study",
        "--tolerance 2e-6 --set scheme.order=4 --set grid.cells=200",
    );
    let levels = list(&study["levels"]).len();
    let error = |level: usize| true_error(&sandbox.waveforms(&format!("study/level-{level}")));
    assert!(levels > 3 && error(levels - 1) < 2e-6 && error(levels - 2) > 2e-6, "{study}");

    sandbox.succeed(0, "report study");
    assert_eq!(sandbox.json("study/report.json")["convergence"], study);
    converge(&sandbox, 0, "study", "--overwrite --levels 2 --set grid.cells=200");
    assert!(!sandbox.path("study/level-2").exists());
    assert_eq!(sandbox.json("study/convergence.json")["regime"], "assumed");
}

#[test]
fn coarse_levels_and_round_off_are_named() {
    let sandbox = sandbox();
    let (printed, study) = converge(&sandbox, 0, "coarse", "--set grid.cells=40");
    assert!(printed.stdout.contains("not in the convergent regime"), "{}", printed.stdout);
    assert_eq!(study["regime"], "not-convergent");

    let fine =
        "converge pulse.yaml -o fine --tolerance 3e-15 --set grid.cells=1500 --set time.end=20";
    let printed = Printed::expect(
        sandbox.command(0, &format!("{fine} --set output.observers=[horizon]")).output().unwrap(),
        1,
    );
    assert!(printed.stdout.contains("has hit round-off") && printed.stderr.contains("is not met"));
    assert_eq!(sandbox.json("fine/convergence.json")["regime"], "round-off");
}

#[test]
fn a_study_in_double_double_sees_below_the_rounding_of_a_double() {
    let sandbox = sandbox();
    let grid = "--set grid.inner=1.5 --set grid.layer_start=20 --set grid.outer=25.5 --set grid.cells=1500";
    let short = "--set time.end=2 --set output.observers=[10.01] --set modes.parity=odd";
    let (_, study) = converge(
        &sandbox,
        0,
        "study",
        &format!("--set scheme.precision=double-double {grid} {short}"),
    );
    println!("{study}");
    assert_eq!(study["regime"], "convergent");
    assert!(
        number(&study["error"]) < bounds::DOUBLE_DOUBLE_ERROR
            && number(&study["order"]) > bounds::DOUBLE_DOUBLE_ORDER,
        "{study}"
    );
    let extrapolated = Waveforms::read(&sandbox.path("study/extrapolated.h5"));
    assert!(peak(&extrapolated.column("observers/r10.01/master_low", 0)) > 0.0);
}

#[test]
fn a_study_stopped_under_mpirun_and_resumed_equals_an_unbroken_one() {
    let (sandbox, coarse) = (sandbox(), "--set grid.cells=200");
    let (_, unbroken) = converge(&sandbox, 0, "serial", coarse);

    // Two levels stand part-way, and the third is missing.
    converge(&sandbox, 0, "parallel", &format!("{coarse} --levels 2 --set time.end=30"));
    let stopped = sandbox
        .succeed(2, &format!("converge pulse.yaml -o parallel {coarse} --walltime 00:00:00.001"));
    assert!(stopped.stdout.contains("stopped"), "{}", stopped.stdout);
    assert!(!sandbox.path("parallel/convergence.json").exists());
    let (printed, resumed) = converge(&sandbox, 3, "parallel", coarse);
    assert_eq!(resumed, unbroken);
    assert_eq!(printed.stdout.matches("Measured order").count(), 1);
    assert!(number(&sandbox.json("parallel/level-1/summary.json")["first_step"]) > 0.0);
}

#[test]
fn bad_studies_are_refused_and_lose_nothing() {
    let sandbox = sandbox();
    for (options, cause) in [
        ("--levels 1", "--levels"),
        ("--tolerance 1e-20", "round-off"),
        ("--tolerance nan", "--tolerance"),
        ("--tolerance 1e-6 --levels 4", "cannot be used with"),
        ("--levels 12 --set grid.cells=100000000", "grid.cells"),
    ] {
        let message = sandbox.refuse(0, &format!("converge pulse.yaml -o study {options}"));
        assert!(message.contains(cause) && !sandbox.path("study").exists(), "{message}");
    }
    let (_, study) = converge(&sandbox, 0, "study", "--set grid.cells=100");
    assert!(
        sandbox
            .refuse(0, "converge pulse.yaml -o study --set grid.cells=120")
            .contains("another folder")
    );
    assert!(sandbox.refuse(0, "converge pulse.yaml -o study/level-0").contains("single run"));
    assert_eq!(sandbox.json("study/convergence.json"), study);
}

#[test]
fn a_single_run_is_kept_out_of_a_studys_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("a.yaml", "{grid: {cells: 200}, time: {end: 10}}");
    sandbox.succeed(0, "converge a.yaml -o study --levels 2");
    assert!(sandbox.refuse(0, "run a.yaml -o study").contains("holds a convergence study"));
}

//! Restarts into a new folder, and with other observers, rows or snapshots.

use super::*;
use crate::support::repository;

#[test]
fn a_branch_goes_on_from_an_earlier_checkpoint_and_leaves_the_old_run_whole() {
    let sandbox = Sandbox::new();
    sandbox.run("old", SMALL, 0, "--set checkpoint.keep=9");
    let (before, second) = (sandbox.contents("old"), sandbox.checkpoints("old").remove(1));
    // The second checkpoint falls on the first step after t = 14.6.
    for (run, ranks, from) in [("a", 0, "14.6"), ("b", 3, "21"), ("c", 0, &second)] {
        let log = sandbox.succeed(ranks, &format!("restart old -o {run} --from {from}")).stderr;
        assert!(log.contains(&format!("continuing from {second}")), "{log}");
        sandbox.assert_same_run(run, "old");
    }
    sandbox.succeed(0, "restart old -o short --from 8 --set time.end=12");
    assert_eq!(sandbox.names("short/snapshots").len(), 2);
    assert_eq!(sandbox.waveforms("short").real("time", 0).last(), Some(&12.0));
    sandbox.succeed(0, "restart old -o newest");

    for (arguments, words) in [
        ("-o a", &["a already holds a run", "rwz restart a"][..]),
        ("-o d --from 5", &["--from", "t = 7.5, 14.75"]),
        ("-o d --from a/input.yaml", &["--from", "no such checkpoint"]),
        ("-o d --set grid.cells=200", &["grid.cells"]),
        ("--from 15", &["--output"]),
    ] {
        assert_one_error(&sandbox.refuse(0, &format!("restart old {arguments}")), words);
    }
    assert!(sandbox.contents("old") == before && !sandbox.path("d").exists());

    // A branch needs nothing of the old folder.
    std::fs::remove_dir_all(sandbox.path("old")).unwrap();
    sandbox.succeed(2, "restart short --set time.end=40");
    sandbox.assert_same_run("short", "newest");
}

/// The rows of a series of `run`: those of `whole` where `is_recorded` holds of their time, and else NaN.
#[track_caller]
fn assert_rows(
    run: &Waveforms,
    whole: &Waveforms,
    observer: &str,
    is_recorded: impl Fn(f64) -> bool,
) {
    let (times, all_times) = (run.real("time", 0), whole.real("time", 0));
    let own =
        whole.0.iter().filter(|(name, _)| name.starts_with(&format!("observers/{observer}/")));
    assert!(own.clone().count() >= 4);
    for (name, expected) in own {
        assert_eq!(run.0[name].nrows(), times.len());
        for (row, &time) in run.0[name].rows().into_iter().zip(&times) {
            if is_recorded(time) {
                let place = all_times.iter().position(|&other| other == time).unwrap();
                assert_eq!(row, expected.row(place), "{name} at t = {time}");
            } else {
                assert!(row.iter().all(|value| value.is_nan()), "{name} at t = {time}");
            }
        }
    }
}

#[test]
fn observers_may_come_and_go() {
    let input = "
grid: {cells: 100}
modes: {l: {min: 2, max: 8}, m: all, parity: even}
initial_data: {kind: gaussian, center: 20, width: 3}
time: {end: 30}
output: {interval: 0.5, observers: [horizon, 15, 25, infinity]}
";
    let sandbox = Sandbox::new();
    let whole = sandbox.run("whole", input, 0, "");
    sandbox.run("a", input, 0, "--set time.end=10.5 --set output.observers=[15,horizon,infinity]");
    let log = sandbox
        .succeed(2, "restart a --set time.end=24 --set output.observers=[25,infinity]")
        .stderr;
    assert!(
        log.contains("r25 are NaN up to t = 10.5") && log.contains("r15, horizon are NaN after"),
        "{log}"
    );
    sandbox.succeed(0, "restart a --set time.end=28 --set output.observers=[15,25,infinity]");
    // An input that names none goes on with the run's own.
    sandbox.write("b.yaml", input.replace(", observers: [horizon, 15, 25, infinity]", ""));
    sandbox.succeed(0, "run b.yaml -o a --resume");
    sandbox.succeed(3, "restart a -o copy");
    for run in ["a", "copy"].map(|run| sandbox.waveforms(run)) {
        assert_rows(&run, &whole, "infinity", |_| true);
        assert_rows(&run, &whole, "horizon", |t| t <= 10.5);
        assert_rows(&run, &whole, "r25", |t| t > 10.5);
        assert_rows(&run, &whole, "r15", |t| t <= 10.5 || t > 24.0);
    }

    let [ours, theirs] = ["a", "whole"].map(|run| {
        sandbox.succeed(0, &format!("report {run}"));
        sandbox.json(&format!("{run}/report.json"))
    });
    assert_eq!(ours["energy"]["infinity"], theirs["energy"]["infinity"]);
    assert!(ours["energy"]["horizon"].is_null() && ours["warnings"].to_string().contains("gaps"));
    sandbox.succeed(0, "export a --format csv -o csv");
    let text = std::fs::read_to_string(sandbox.path("csv/r25_master.csv")).unwrap();
    assert_eq!((text.lines().count(), text.contains("NaN")), (1 + 39, false));
    sandbox.succeed(0, "export a --format sxs -o sxs");
    let radii = Waveforms::read(&sandbox.path("sxs/rMPsi4_FiniteRadii_GeometricUnits.h5"));
    assert_eq!(radii.0["R0025.dir/Y_l2_m2.dat"].nrows(), 39);
    assert!(radii.0.values().flatten().all(|value| value.is_finite()));
}

#[test]
fn rows_and_snapshots_may_come_at_other_intervals_and_the_steps_stay() {
    let input = "{grid: {cells: 400}, initial_data: {center: 10, width: 2}, time: {end: 150, step: 0.1}, output: {interval: 0.1}}";
    let sandbox = Sandbox::new();
    let fine = sandbox.run("fine", input, 0, "");
    let first = "--set output.interval=0.5 --set output.snapshot_interval=10";
    let even = sandbox.run("even", input, 0, first);
    sandbox.run("a", input, 0, &format!("{first} --set time.end=20"));
    let message = sandbox.refuse(0, "restart a --set output.interval=0.25");
    assert_one_error(&message, &["output.interval", "0.2 or 0.3 would work"]);
    let later = "--set output.interval=0.2 --set output.snapshot_interval=15 --set time.end=50";
    assert!(
        sandbox.succeed(2, &format!("restart a {later}")).stderr.contains("0.5 apart up to t = 20")
    );
    sandbox.succeed(
        0,
        "restart a --set output.interval=1 --set output.snapshot_interval=null --set time.end=150",
    );

    let run = sandbox.waveforms("a");
    let steps: Vec<usize> =
        (0..200).step_by(5).chain((200..500).step_by(2)).chain((500..=1500).step_by(10)).collect();
    let (master, all) = (run.master("infinity", 0), fine.master("infinity", 0));
    assert_eq!(
        run.real("time", 0),
        steps.iter().map(|&step| step as f64 / 10.0).collect::<Vec<_>>()
    );
    let expected: Vec<_> = steps.iter().map(|&step| all[step]).collect();
    assert!(crate::support::relative_error(&master, &expected) < bounds::OTHER_ROWS);
    assert_eq!(master.last(), even.master("infinity", 0).last());
    assert_eq!(run.0["monitors/energy_on_slice"], even.0["monitors/energy_on_slice"]);
    let snapshots = [0, 100, 200, 300, 450].map(|step| format!("step-{step:012}.h5"));
    assert_eq!(sandbox.names("a/snapshots"), snapshots);

    let [ours, theirs] = ["a", "fine"].map(|run| {
        sandbox.succeed(0, &format!("report {run}"));
        sandbox.json(&format!("{run}/report.json"))
    });
    for place in ["horizon", "infinity"] {
        let [energy, truth, stated] = [&ours["energy"], &theirs["energy"], &ours["energy_error"]]
            .map(|part| part[place].as_f64().unwrap());
        println!("{place}: {energy} against {truth}, stated {stated:e}");
        assert!(
            (energy - truth).abs() <= stated && stated < bounds::UNEVEN_ROWS * truth,
            "{place}"
        );
    }
}

#[test]
fn a_run_of_format_1_may_gain_an_observer() {
    let sandbox = Sandbox::new();
    sandbox
        .copy_folder(repository("tests/fixtures/format-1-particle/run").to_str().unwrap(), "old");
    let (before, stored) = (sandbox.contents("old"), sandbox.waveforms("old"));
    sandbox
        .succeed(0, "restart old -o new --set time.end=160 --set output.observers=[30,infinity]");
    let (run, rows) = (sandbox.waveforms("new"), stored.0["time"].nrows());
    assert_eq!(run.master("infinity", 0)[..rows], stored.master("infinity", 0));
    assert_eq!(run.master("r30", 0).iter().position(|z| z.is_finite()), Some(rows));
    assert!(sandbox.contents("old") == before);
}

#[test]
fn a_branch_of_a_run_with_an_accuracy_is_checked_too_and_keeps_its_output() {
    let sandbox = Sandbox::new();
    sandbox.run("old", "{accuracy: 1e-3, checkpoint: {interval: 40, keep: 99}}", 0, "");
    assert_one_error(
        &sandbox.refuse(0, "restart old --set output.observers=[20]"),
        &["output.observers"],
    );
    assert!(sandbox.succeed(0, "restart old -o new --from 40").stdout.contains("accuracy"));
    sandbox.assert_same_run("new", "old");
    assert_eq!(sandbox.summary("new")["accuracy"], sandbox.summary("old")["accuracy"]);
}

//! The choices and the bits are the same however the run is made.

use rwz::Simulation;

use crate::support::Sandbox;

/// Its first attempt misses.
const PULSE: &str = "{accuracy: 1e-5, modes: {l: [2, 9], m: 1}, initial_data: {width: 2}}";
const ORBIT: &str = "{accuracy: 1e-4, source: {kind: circular, radius: 7}, modes: {l: 2}}";

/// `input.yaml` without the folder's name.
fn choices(sandbox: &Sandbox, run: &str) -> String {
    let text = std::fs::read_to_string(sandbox.path(run).join("input.yaml")).unwrap();
    text.lines().filter(|line| !line.contains("directory:")).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_same_run(sandbox: &Sandbox, run: &str, other: &str) {
    assert_eq!(choices(sandbox, run), choices(sandbox, other));
    sandbox.waveforms(run).assert_same_bits(&sandbox.waveforms(other));
    assert_eq!(sandbox.summary(run)["accuracy"], sandbox.summary(other)["accuracy"]);
    assert_eq!(sandbox.names(run), sandbox.names(other));
}

#[test]
fn ranks_and_the_library_make_the_same_choices() {
    for input in [PULSE, ORBIT] {
        let sandbox = Sandbox::new();
        let serial = sandbox.run("serial", input, 0, "");
        assert_eq!(sandbox.summary("serial")["accuracy"]["met"], true);
        sandbox.run("ranks", input, 3, "");
        assert_same_run(&sandbox, "ranks", "serial");
        sandbox.succeed(0, "run serial/input.yaml -o again");
        sandbox.waveforms("again").assert_same_bits(&serial);

        let mut simulation = Simulation::from_yaml(input).unwrap();
        assert_eq!(simulation.time(), 0.0);
        simulation.advance_to(10.0).unwrap();
        assert!(simulation.report().unwrap()["accuracy"].is_null());
        simulation.run().unwrap();
        assert_eq!(simulation.input().trim_end(), choices(&sandbox, "serial"));
        let master = simulation.waveform("infinity", "master").unwrap();
        assert_eq!(master, serial.0["observers/infinity/master"]);
        assert_eq!(simulation.report().unwrap()["accuracy"], sandbox.summary("serial")["accuracy"]);
    }
}

#[test]
fn a_stopped_search_goes_on_to_the_unbroken_ones_bits() {
    let sandbox = Sandbox::new();
    sandbox.run("whole", PULSE, 0, "");
    assert!(sandbox.summary("whole")["accuracy"]["attempts"].as_u64().unwrap() > 1);
    for (run, ranks, command) in [("a", 2, "restart a"), ("b", 0, "run whole.yaml -o b --resume")] {
        sandbox.succeed(0, &format!("run whole.yaml -o {run} --walltime 00:00:00.001"));
        assert_eq!(sandbox.summary(run)["status"], "stopped");
        assert!(sandbox.succeed(0, &format!("report {run}")).stdout.contains("is not checked"));
        let printed = sandbox.succeed(ranks, command).stdout;
        assert!(printed.contains("accuracy 1e-5 is met"), "{printed}");
        assert_same_run(&sandbox, run, "whole");
    }
}

#[test]
fn a_finished_run_is_checked_again_but_never_replaced() {
    let sandbox = Sandbox::new();
    let before = sandbox.run("run", PULSE, 0, "");
    sandbox.succeed(0, "run run.yaml -o run --resume");
    sandbox.waveforms("run").assert_same_bits(&before);
    sandbox.succeed(0, "restart run --set time.end=600");
    let (earlier, later) =
        (before.master("infinity", 0), sandbox.waveforms("run").master("infinity", 0));
    assert!(later.len() > earlier.len() && later.starts_with(&earlier));
    assert!(sandbox.succeed(0, "report run").stdout.contains("1e-5 is met"));
    assert!(sandbox.refuse(0, "restart run --set accuracy=1e-8").contains("accuracy"));

    sandbox.run("run", "time: {end: 1}", 0, "--overwrite");
    assert!(!sandbox.path("run/accuracy.json").exists());
}

#[test]
fn check_estimates_a_time_that_grows_with_the_work() {
    let sandbox = Sandbox::new();
    sandbox.write("a.yaml", "{grid: {cells: 20000}, time: {end: 100}}");
    let seconds = |options: &str| -> f64 {
        let printed = sandbox.succeed(0, &format!("check a.yaml {options}")).stdout;
        let (_, rest) = printed.split_once("# time:   about ").expect(&printed);
        rest.split_once(" s ").expect(rest).0.parse().unwrap()
    };
    assert!((2.5..6.0).contains(&(seconds("--set grid.cells=40000") / seconds(""))));
    assert!(seconds("--ranks 4") < 0.5 * seconds(""));
}

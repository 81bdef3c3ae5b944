//! The commands that do not evolve, and what a run leaves and prints.

use super::*;
use crate::support::repository;

#[test]
fn check_prints_an_input_and_the_needs_of_its_run() {
    let sandbox = Sandbox::with_input("a", SMALL);
    let printed = sandbox.succeed(0, "check a.yaml --ranks 6 --set parallel.mode_ranks=2").stdout;
    assert!(printed.contains("6 = 3 radial × 2 in modes"), "{printed}");
    assert_eq!(sandbox.names("."), ["a.yaml"]);

    sandbox.run("b", &printed, 0, "--set parallel.mode_ranks=auto");
    let steps = &sandbox.summary("b")["steps"];
    for fact in [&format!("steps:  {steps} of"), "81 rows", "5 snapshots", "memory:"] {
        assert!(printed.contains(fact), "{fact} in {printed}");
    }
    sandbox.succeed(0, "run b/input.yaml -o c");
    sandbox.succeed(0, "run a.yaml");
    sandbox.assert_same_run("b", "out/a");
    sandbox.assert_same_run("c", "out/a");
    let files = [".lock", "checkpoints", "input.yaml", "snapshots", "summary.json", "waveforms.h5"];
    assert_eq!(sandbox.names("c"), files);
}

#[test]
fn a_snapshot_holds_the_slice() {
    let sandbox = Sandbox::new();
    sandbox.run("a", SMALL, 0, "--set time.end=1");
    let slice = Waveforms::read(&sandbox.path("a/snapshots/step-000000000000.h5"));
    let (x, radius) = (slice.real("x", 0), slice.real("radius", 0));
    assert_eq!([x[0], x[300], radius[300]], [1.5, 61.5, f64::INFINITY]);
    assert!((radius[100] - 21.5).abs() < bounds::SNAPSHOT_RADIUS);
    let pulse = (-1.5_f64.powi(2) / 18.0).exp();
    for (field, expected) in [("master", pulse), ("master_x", -pulse / 6.0), ("master_t", 0.0)] {
        let modes = slice.column(field, 100);
        assert_eq!(modes.len(), 4);
        assert!(
            modes.iter().all(|value| (value - expected).norm() < bounds::SNAPSHOT_FIELDS),
            "{field}: {modes:?}"
        );
    }
}

#[test]
fn every_input_is_built_in() {
    let sandbox = Sandbox::new();
    let list = sandbox.succeed(0, "example").stdout;
    assert_eq!(list.lines().count(), repository("inputs").read_dir().unwrap().count());
    for name in list.lines().map(|line| line.split(' ').next().unwrap()) {
        let file = std::fs::read_to_string(repository(&format!("inputs/{name}.yaml"))).unwrap();
        assert_eq!(sandbox.succeed(0, &format!("example {name}")).stdout, file);
    }
    assert!(sandbox.refuse(0, "example ringdwn").contains("ringdown"));
}

#[test]
fn completions_name_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().succeed(0, &format!("completions {shell}")).stdout;
        assert!(script.contains("walltime") && script.contains("restart"));
    }
}

#[test]
fn bad_usage_is_refused_once_and_writes_nothing() {
    let sandbox = Sandbox::with_input("a", SMALL);
    for (ranks, arguments, word) in [
        (2, "run a.yaml --resume --overwrite", "--overwrite"),
        (0, "run a.yaml --threads 0", "--threads"),
        (0, "run a.yaml --walltime soon", "soon"),
        (0, "run b.yaml", "b.yaml"),
        (0, "restart nowhere", "nowhere"),
    ] {
        assert_one_error(&sandbox.refuse(ranks, arguments), &[word]);
    }
    assert_eq!(sandbox.names("."), ["a.yaml"]);
}

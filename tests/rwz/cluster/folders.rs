//! Who may write a folder, and what in it may be replaced.

use std::fs;

use super::*;

#[test]
fn a_run_is_replaced_only_on_request_and_the_users_files_stay() {
    let sandbox = Sandbox::new();
    sandbox.run("a", SMALL, 0, "");
    let own_files = ["a/notes.txt", "a/snapshots/plot.h5", "a/checkpoints/step-best.txt"];
    own_files.iter().for_each(|path| sandbox.write(path, "mine"));
    let before = sandbox.contents("a");
    assert_one_error(&sandbox.refuse(0, "run a.yaml -o a"), &["--resume", "another folder"]);
    assert!(sandbox.contents("a") == before);

    sandbox.run("a", SMALL, 0, "--overwrite --set time.end=2 --set grid.cells=200");
    assert_eq!(sandbox.waveforms("a").real("time", 0), [0.0, 0.5, 1.0, 1.5, 2.0]);
    assert_eq!(sandbox.names("a/snapshots"), ["plot.h5", "step-000000000000.h5"]);
    assert_eq!(sandbox.checkpoints("a").len(), 1);
    assert!(own_files.iter().all(|path| sandbox.path(path).exists()));
}

#[test]
fn files_of_others_are_never_replaced() {
    let sandbox = Sandbox::with_input("a", SMALL);
    for name in ["input.yaml", "summary.json", "waveforms.h5"] {
        sandbox.write(name, SMALL);
        assert_one_error(&sandbox.refuse(0, "run a.yaml -o . --overwrite"), &[name]);
        assert_eq!(sandbox.names("."), ["a.yaml", name]);
        fs::remove_file(sandbox.path(name)).unwrap();
    }
    assert_one_error(&sandbox.refuse(0, "run a.yaml -o a.yaml/run"), &["a.yaml is in the way"]);
}

#[test]
fn a_finished_run_without_checkpoints_is_not_replaced_by_another_problem() {
    let sandbox = Sandbox::new();
    sandbox.run("a", SMALL, 0, "");
    fs::remove_dir_all(sandbox.path("a/checkpoints")).unwrap();
    assert_one_error(&sandbox.refuse(0, "restart a"), &["no checkpoint"]);
    for (change, key) in [("grid.cells=200", "grid.cells"), ("time.end=5", "time.end")] {
        let message = sandbox.refuse(0, &format!("run a.yaml -o a --resume --set {change}"));
        assert_one_error(&message, &[key]);
    }
    ["a/input.yaml", "a/summary.json"]
        .iter()
        .for_each(|name| fs::remove_file(sandbox.path(name)).unwrap());
    assert_one_error(
        &sandbox.refuse(0, "run a.yaml -o a --resume --set grid.cells=200"),
        &["grid.cells"],
    );
    assert!(sandbox.succeed(0, "run a.yaml -o a --resume").stderr.contains("starts again"));
}

#[test]
fn a_report_goes_when_its_run_goes_on() {
    let sandbox = Sandbox::new();
    sandbox.run("a", SMALL, 0, "");
    sandbox.succeed(0, "report a");
    sandbox.succeed(0, "restart a");
    assert!(sandbox.path("a/report.json").exists());
    sandbox.succeed(0, "restart a --set time.end=99");
    assert!(!sandbox.path("a/report.json").exists() && !sandbox.path("a/report.html").exists());
}

#[test]
fn a_second_job_is_refused() {
    let sandbox = Sandbox::with_input("a", ENDLESS);
    let mut job = sandbox.start(0, "run a.yaml -o a --set checkpoint.interval=1", "a");
    wait_until(|| !sandbox.checkpoints("a").is_empty());
    for command in ["run a.yaml -o a --resume", "run a.yaml -o a --overwrite", "restart a"] {
        assert_one_error(&sandbox.refuse(0, command), &["in use by another job"]);
    }
    assert!(!job.has_ended());
}

#[test]
fn copies_that_a_foreign_launcher_started_are_refused() {
    let sandbox = Sandbox::with_input("a", SMALL);
    // The variables of a launcher that this MPI library cannot talk to.
    let mut copy = sandbox.command(0, "run a.yaml -o a");
    copy.envs([("PMI_RANK", "0"), ("PMI_SIZE", "4"), ("OMPI_MCA_ess_singleton_isolated", "1")]);
    copy.env("OMPI_MCA_pml", "ob1").env("OMPI_MCA_btl", "self");
    assert_one_error(&Job::spawn(copy).expect(2).stderr, &["4 unconnected copies"]);
    assert!(!sandbox.path("a").exists());
}

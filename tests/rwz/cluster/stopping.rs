//! Clean stops, by signal and by wall time, and the checkpoints on the way.

use super::*;

/// Continues a stopped run a little, and compares it with one that was never stopped.
#[track_caller]
fn assert_continues(sandbox: &Sandbox, run: &str) {
    let end = sandbox.summary(run)["time"].as_f64().unwrap().ceil() + 1.0;
    sandbox.succeed(0, &format!("restart {run} --set time.end={end}"));
    sandbox.succeed(0, &format!("run a.yaml -o whole --overwrite --set time.end={end}"));
    sandbox.assert_same_run(run, "whole");
}

#[test]
fn signals_stop_a_run_with_a_checkpoint() {
    let sandbox = Sandbox::with_input("a", ENDLESS);
    // Through the launcher, and to one rank alone.
    let cases = [("USR1", 2, None), ("TERM", 2, Some(1)), ("INT", 0, None)];
    for (signal, ranks, rank) in cases {
        let job = sandbox.start(ranks, &format!("run a.yaml -o {signal}"), signal);
        send(signal, rank.map_or(job.id(), |rank| sandbox.process_of(rank)));
        assert!(job.expect(0).stdout.contains("stopped (signal)"));
        assert_eq!(sandbox.summary(signal)["status"], "stopped");
        assert_eq!(sandbox.checkpoints(signal).len(), 1);
    }
    assert_continues(&sandbox, "USR1");
}

#[test]
fn a_chain_of_short_jobs_gives_the_unbroken_run() {
    let sandbox = Sandbox::with_input("a", ENDLESS);
    let mut reached = 0;
    for (ranks, limit) in [(0, "0:00.6"), (2, "0:01"), (0, "0:00.001")] {
        sandbox.succeed(ranks, &format!("run a.yaml -o a --resume --walltime {limit}"));
        let summary = sandbox.summary("a");
        assert_eq!([&summary["status"], &summary["reason"]], ["stopped", "wall time"]);
        assert_eq!(summary["first_step"], reached);
        assert!(summary["steps"].as_u64().unwrap() > reached);
        reached = summary["steps"].as_u64().unwrap();
    }
    assert_continues(&sandbox, "a");
}

#[test]
fn checkpoints_come_by_both_clocks_and_the_newest_are_kept() {
    let sandbox = Sandbox::new();
    sandbox.run("a", SMALL, 0, "");
    let dt = sandbox.summary("a")["dt"].as_f64().unwrap();
    let path = |time: f64| format!("a/checkpoints/step-{:012}.h5", (time / dt - 1e-6).ceil());
    assert_eq!(sandbox.checkpoints("a"), [29.2, 36.5, 40.0].map(path));

    sandbox.write("b.yaml", ENDLESS);
    let command = sandbox.command(0, "run b.yaml -o b --set checkpoint.wall_interval=0:00.05");
    let _job = Job::spawn(command);
    wait_until(|| sandbox.checkpoints("b").len() >= 2);
    let first = sandbox.checkpoints("b").remove(0);
    wait_until(|| !sandbox.path(&first).exists());
}

#[test]
fn waveforms_can_be_read_and_held_open_during_a_run() {
    let sandbox = Sandbox::with_input("a", ENDLESS);
    let job = sandbox.start(0, "run a.yaml -o a", "a");
    // With the library's default lock, as h5py opens it.
    let held = hdf5::File::open(sandbox.path("a/waveforms.h5")).unwrap();
    let rows = held.dataset("time").unwrap().size();
    // The library would answer from its cache, as long as this process holds the file.
    let latest = || {
        std::fs::copy(sandbox.path("a/waveforms.h5"), sandbox.path("waveforms.h5")).unwrap();
        sandbox.waveforms("")
    };
    wait_until(|| latest().0["time"].nrows() > rows);
    send("USR1", job.id());
    job.expect(0);
    let series = "observers/infinity/master";
    let early: Vec<num_complex::Complex64> = held.dataset(series).unwrap().read_raw().unwrap();
    assert_eq!(early, latest().column(series, 0)[..rows]);
}

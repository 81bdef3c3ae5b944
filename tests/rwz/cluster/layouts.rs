//! The same bits on any layout of ranks.

use super::*;

#[test]
fn every_layout_gives_the_same_bits() {
    let sandbox = Sandbox::new();
    sandbox.run("alone", SMALL, 0, "");
    for (radial, rows) in [(1, 1), (2, 1), (1, 2), (3, 2), (7, 1)] {
        let name = format!("{radial}x{rows}");
        let options = format!("--set parallel.radial_ranks={radial}");
        sandbox.run(&name, SMALL, radial * rows, &options);
        let summary = sandbox.summary(&name);
        let used = ["radial_ranks", "mode_ranks"].map(|key| summary[key].as_u64());
        assert_eq!(used, [radial, rows].map(|count| Some(count as u64)));
        assert_eq!(summary["halo_messages"] == 0, radial == 1);
        // The ranks meet for each of five checkpoints and four snapshots.
        assert!(summary["meetings"].as_u64().unwrap() >= 9);
        assert!(summary["busiest_rank"]["seconds_for_steps"].as_f64().unwrap() > 0.0);
        sandbox.assert_same_run(&name, "alone");
    }
}

#[test]
fn ranks_without_work_write_and_read_along() {
    let sandbox = Sandbox::new();
    sandbox.run("alone", SMALL, 0, "--set modes.m=0");
    let idle = "--set modes.m=0 --set parallel.mode_ranks=3 --set time.end=15";
    let printed = sandbox.succeed(3, &format!("run alone.yaml -o idle {idle}"));
    assert_eq!(printed.stderr.matches("1 of the 3 ranks have no work").count(), 1);
    assert_eq!(printed.stdout.matches("updates a second").count(), 1);
    sandbox.succeed(3, "restart idle --set time.end=40 --set checkpoint.io=independent");
    sandbox.assert_same_run("idle", "alone");
}

#[test]
fn a_state_of_several_pieces_moves_between_layouts() {
    let large = "
grid: {cells: 1100000}
initial_data: {kind: gaussian, center: 30, width: 10}
time: {end: 0.0001}
output: {interval: 0.00005}
";
    let sandbox = Sandbox::new();
    sandbox.run("alone", large, 0, "");
    sandbox.run("split", large, 2, "--set time.end=0.00005");
    sandbox.succeed(0, "restart split --set time.end=0.0001");
    sandbox.assert_same_run("split", "alone");
}

#[test]
fn an_impossible_layout_is_refused_once() {
    let sandbox = Sandbox::with_input("a", SMALL);
    let message = sandbox.refuse(2, "run a.yaml -o a --set parallel.radial_ranks=3");
    assert_one_error(&message, &["parallel.radial_ranks", "3 × auto", "1 × 2, 2 × 1"]);
    assert!(!sandbox.path("a").exists());
}

#[test]
fn ranks_share_the_processors_of_their_node() {
    let sandbox = Sandbox::with_input("a", SMALL);
    let processors = std::thread::available_parallelism().unwrap().get();
    for (ranks, threads) in [(0, processors), (2, (processors / 2).max(1))] {
        let mut command = sandbox.command(ranks, "run a.yaml -o a --overwrite --set time.end=1");
        command.env_remove("RAYON_NUM_THREADS").env_remove("SLURM_CPUS_PER_TASK");
        Printed::expect(command.output().unwrap(), 0);
        assert_eq!(sandbox.summary("a")["threads_requested"], threads);
    }
}

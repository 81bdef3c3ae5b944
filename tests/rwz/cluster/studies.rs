//! Convergence studies whose levels share the ranks.

use super::*;

/// No level of it can use more than one rank.
const COARSE: &str = "{grid: {cells: 60}, initial_data: {center: 20, width: 5}, time: {end: 20}}";

#[test]
fn levels_that_cannot_use_all_ranks_run_side_by_side_to_the_same_bits() {
    let sandbox = Sandbox::with_input("a", COARSE);
    sandbox.succeed(0, "converge a.yaml -o alone");
    sandbox.succeed(3, "converge a.yaml -o teams --set time.end=10");
    let ranks = |level| sandbox.summary(&format!("teams/level-{level}"))["ranks"].as_u64().unwrap();
    assert_eq!([0, 1, 2].map(ranks), [1, 1, 2]);
    sandbox.succeed(5, "converge a.yaml -o teams");
    for level in 0..3 {
        sandbox.assert_same_run(&format!("teams/level-{level}"), &format!("alone/level-{level}"));
    }
    let [ours, theirs] = ["teams", "alone"].map(|run| sandbox.path(run).join("extrapolated.h5"));
    Waveforms::read(&ours).assert_same_bits(&Waveforms::read(&theirs));

    // No team starts a level of another problem.
    let before = sandbox.contents("teams");
    for (change, key) in [
        ("initial_data.width=4", "initial_data.width"),
        ("output.observers=[20]", "output.observers"),
    ] {
        let arguments =
            format!("converge a.yaml -o teams --levels 4 --set time.end=90 --set {change}");
        assert_one_error(&sandbox.refuse(4, &arguments), &[key]);
    }
    assert!(sandbox.contents("teams") == before);
}

#[test]
fn a_signal_or_a_failure_in_one_team_stops_all() {
    let sandbox = Sandbox::with_input("a", COARSE);
    let job = sandbox.start(3, "converge a.yaml -o a --set time.end=1e7", "a/level-0");
    send("USR1", sandbox.process_of(2));
    assert!(job.expect(0).stdout.contains("stopped (signal)"));
    assert_eq!(sandbox.summary("a/level-2")["status"], "stopped");

    std::fs::create_dir_all(sandbox.path("b/level-0")).unwrap();
    sandbox.write("b/level-0/checkpoints", "a file of the user's");
    let job = Job::spawn(sandbox.command(3, "converge a.yaml -o b --set time.end=1e7"));
    assert_one_error(&job.expect(1).stderr, &["cannot write b/level-0/checkpoints"]);
    assert_eq!(sandbox.summary("b/level-2")["status"], "stopped");
}

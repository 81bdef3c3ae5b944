//! Full disks, and failures on one rank.

use super::*;

#[track_caller]
fn assert_failed_and_resumes(sandbox: &Sandbox, job: Command, cause: &str, run: &str) {
    assert_one_error(&Job::spawn(job).expect(1).stderr, &["cannot write", cause]);
    assert_eq!(sandbox.summary(run)["status"], "failed");
    sandbox.succeed(0, &format!("run whole.yaml -o {run} --resume"));
    sandbox.assert_same_run(run, "whole");
}

/// The disk is a small file system that only the job sees. Linux lets any user make one, but some
/// containers do not; the next test then stands in.
#[test]
fn a_full_disk_gives_one_message_and_a_folder_that_resumes() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("disk")).unwrap();
    let mut probe = Command::new("unshare");
    probe.args(["-rm", "mount", "-t", "tmpfs", "none"]).arg(sandbox.path("disk"));
    if !probe.output().is_ok_and(|output| output.status.success()) {
        return eprintln!("skipped: this system does not let a test mount a file system");
    }
    sandbox.run("whole", SMALL, 0, "");
    let sizes = [16, 60, 200, 260, 330, 420, 500, 600].map(|size| (0, size));
    for (ranks, kilobytes) in sizes.into_iter().chain([(2, 100), (2, 480)]) {
        let run = format!("full-{kilobytes}");
        let script = format!(
            "mount -t tmpfs -o size={kilobytes}k none disk && \"$@\"; code=$?
             cp -r disk/run {run}; exit $code"
        );
        let job = rebuilt(&sandbox.command(ranks, "run whole.yaml -o disk/run"), |words| {
            words.splice(..0, ["unshare", "-rm", "sh", "-c", &script, "sh"].map(String::from));
        });
        assert_failed_and_resumes(&sandbox, job, "No space left on device", &run);
    }
}

#[test]
fn a_limit_on_file_size_gives_one_message_and_a_folder_that_resumes() {
    let sandbox = Sandbox::new();
    sandbox.run("whole", SMALL, 0, "");
    // In blocks of 512 bytes.
    for blocks in [20, 200] {
        let run = format!("limit-{blocks}");
        let arguments = format!("run whole.yaml -o {run}");
        let job = sandbox.command_after(&format!("ulimit -f {blocks}"), 0, &arguments);
        assert_failed_and_resumes(&sandbox, job, "File too large", &run);
    }
}

const LARGE: &str = "
grid: {cells: 1000000}
initial_data: {kind: gaussian, center: 20, width: 3}
time: {end: 0.00005}
output: {interval: 0.00005}
";

#[test]
fn a_write_that_fails_on_one_rank_ends_all() {
    let sandbox = Sandbox::with_input("a", LARGE);
    let arguments = "run a.yaml -o a --set checkpoint.io=independent";
    // The checkpoint has 24 MB, and Open MPI 5 needs a file of 16 MiB for its shared memory.
    let job = sandbox.command_after("[ $rank = 0 ] || ulimit -f 40000", 2, arguments);
    assert_one_error(&Job::spawn(job).expect(1).stderr, &["cannot write a/checkpoints/step-"]);
    assert_eq!(sandbox.summary("a")["status"], "failed");
    assert_eq!(sandbox.names("a/checkpoints"), [""; 0]);
}

#[test]
fn too_little_memory_on_one_rank_ends_all() {
    let sandbox = Sandbox::with_input("a", LARGE);
    let arguments = "run a.yaml -o a --set grid.cells=20000000";
    let job = sandbox.command_after("[ $rank != 1 ] || ulimit -d 300000", 3, arguments);
    assert_one_error(&Job::spawn(job).expect(2).stderr, &["grid.cells", "ulimit"]);
    assert!(!sandbox.path("a").exists());
}

#[test]
fn the_death_of_one_rank_ends_all_and_leaves_no_lock() {
    let sandbox = Sandbox::with_input("a", ENDLESS);
    let job = sandbox.start(2, "run a.yaml -o a", "a");
    send("KILL", sandbox.process_of(1));
    assert!(!job.output().status.success());
    sandbox.succeed(0, "run a.yaml -o a --resume --set time.end=1");
}

#[test]
fn ranks_with_other_arguments_or_without_the_folder_end_all() {
    let sandbox = Sandbox::with_input("a", SMALL);
    let job = sandbox.command_after("set -- \"$@\" -o run-$rank", 2, "run a.yaml");
    assert_one_error(&Job::spawn(job).expect(2).stderr, &["different arguments"]);
    std::fs::create_dir(sandbox.path("node")).unwrap();
    let job = sandbox.command_after("[ $rank = 0 ] || cd node", 2, "run a.yaml -o a");
    assert_one_error(&Job::spawn(job).expect(1).stderr, &["rank 1 cannot see a"]);
}

#[test]
fn a_limit_on_memory_is_for_each_rank() {
    let sandbox = Sandbox::with_input("a", LARGE);
    // `check` allows for one rank alone, so it tells what the limit means to a process.
    let refusal = |ranks: usize, kilobytes: u32| {
        let arguments = format!("check a.yaml --set grid.cells=4000000 --ranks {ranks}");
        let job = sandbox.command_after(&format!("ulimit -d {kilobytes}"), 0, &arguments);
        String::from_utf8(Job::spawn(job).output().stderr).unwrap()
    };
    assert!(refusal(1, 240_000).contains("ulimit") && refusal(4, 240_000).is_empty());
    let arguments =
        "run a.yaml -o a --set grid.cells=4000000 --set time.end=0 --set checkpoint.io=independent";
    Job::spawn(sandbox.command_after("ulimit -d 240000", 4, arguments)).expect(0);
}

#[test]
fn a_job_that_cannot_write_checkpoints_takes_no_step() {
    let sandbox = Sandbox::with_input("a", ENDLESS);
    std::fs::create_dir(sandbox.path("a")).unwrap();
    sandbox.write("a/checkpoints", "a file of the user's");
    for ranks in [0, 2] {
        let job = Job::spawn(sandbox.command(ranks, "run a.yaml -o a --resume"));
        assert_one_error(&job.expect(1).stderr, &["cannot write a/checkpoints"]);
        assert_eq!(sandbox.summary("a")["steps"], 0);
    }
}

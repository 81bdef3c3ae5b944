//! `kill -9` at any moment.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;

/// Most of this run's time goes into its files.
const BUSY: &str = "--set checkpoint.interval=2.3 --set checkpoint.keep=1 \
    --set output.snapshot_interval=4";

fn resume(run: &str) -> String {
    format!("run whole.yaml -o {run} --resume {BUSY}")
}

/// What a job was doing, judged by its folder.
fn activity(sandbox: &Sandbox, run: &str) -> &'static str {
    let is_writing = |folder: String, start: &str| {
        let names = sandbox.names(&folder);
        names.iter().any(|name| name.starts_with(start) && name.ends_with(".partial"))
    };
    if is_writing(format!("{run}/checkpoints"), "step") {
        "checkpoint"
    } else if is_writing(format!("{run}/snapshots"), "step") {
        "snapshot"
    } else if is_writing(run.into(), "waveforms.h5") {
        "waveforms"
    } else if !sandbox.path(run).join("waveforms.h5").exists() {
        "set-up"
    } else {
        "elsewhere"
    }
}

/// The waveform file that a crash leaves is whole, and has the first rows of the unbroken run.
#[track_caller]
fn assert_readable(sandbox: &Sandbox, run: &str) {
    if sandbox.path(run).join("waveforms.h5").exists() {
        let (left, whole) = (sandbox.waveforms(run), sandbox.waveforms("whole"));
        assert_begins(&whole, &left);
    }
}

#[test]
fn a_kill_inside_each_kind_of_write_loses_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run("whole", SMALL, 0, BUSY);
    for target in ["checkpoint", "snapshot", "waveforms"] {
        wait_until(|| {
            std::fs::remove_dir_all(sandbox.path(target)).ok();
            if target == "waveforms" {
                // The file is written under another name when a run outgrows it.
                sandbox.succeed(0, &format!("{} --set time.end=7", resume(target)));
            }
            let mut job = Job::spawn(sandbox.command(0, &resume(target)));
            let is_there =
                || !sandbox.checkpoints(target).is_empty() && activity(&sandbox, target) == target;
            while !job.has_ended() && !is_there() {
                std::thread::sleep(Duration::from_micros(100));
            }
            drop(job);
            is_there()
        });
        assert_readable(&sandbox, target);
        sandbox.succeed(0, &resume(target));
        sandbox.assert_same_run(target, "whole");
    }
}

/// Each run is killed up to three times, and then resumed to its end. Every fourth kill hits the
/// launcher of two ranks, which live on for a moment. `RWZ_KILLS` sets the number of kills.
#[test]
fn random_kills_lose_nothing() {
    let kills = std::env::var("RWZ_KILLS").map_or(8, |count| count.parse().unwrap());
    let sandbox = Sandbox::new();
    let [alone, launched] = [0, 2].map(|ranks| {
        let began = Instant::now();
        sandbox.run("whole", SMALL, ranks, &format!("--overwrite {BUSY}"));
        began.elapsed()
    });
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[4; 32]);
    let mut tally = BTreeMap::new();
    let (mut done, mut runs) = (0, 0);
    while done < kills {
        let run = format!("run-{runs}");
        for attempt in 1..=3 {
            let (ranks, duration) = if done % 4 == 3 { (2, launched) } else { (0, alone) };
            let mut job = Job::spawn(sandbox.command(ranks, &resume(&run)));
            let share = f64::from(random.next_u32()) / f64::from(u32::MAX);
            std::thread::sleep(duration.mul_f64(share / f64::from(attempt)));
            if job.has_ended() {
                job.expect(0);
                break;
            }
            drop(job);
            *tally.entry(activity(&sandbox, &run)).or_insert(0) += 1;
            assert_readable(&sandbox, &run);
            done += 1;
            if done == kills {
                break;
            }
        }
        sandbox.succeed(0, &resume(&run));
        sandbox.assert_same_run(&run, "whole");
        assert_eq!(activity(&sandbox, &run), "elsewhere");
        std::fs::remove_dir_all(sandbox.path(&run)).unwrap();
        runs += 1;
    }
    println!("{done} kills in {runs} runs, all of which ended with the same bits: {tally:?}");
}

//! Three hosts that talk over TCP, made of network namespaces by `scripts/test-hosts.sh`.

use std::io::{BufRead, BufReader};

use super::*;
use crate::support::repository;

const THREE: &str = "node1:2,node2:1,node3:1";
const TWO: &str = "node1:1,node2:1";

/// Its 104 modes make four panels, so that every host writes rows. Halos go between hosts too.
const SPREAD: &str = "
grid: {cells: 200}
scheme: {order: 4}
modes: {l: {min: 2, max: 9}, m: all, parity: [even, odd]}
initial_data: {kind: gaussian, center: 20, width: 3}
time: {end: 10}
output: {interval: 0.5, observers: [horizon, 20, infinity]}
";

/// The hosts, and all that runs on them, end when this is dropped.
struct Hosts {
    sandbox: Sandbox,
    holder: Child,
}

impl Hosts {
    /// `None`, with the reason printed, where the system does not allow them.
    fn new() -> Option<Self> {
        let sandbox = Sandbox::with_input("a", SPREAD);
        let mut up = script(&sandbox, "up");
        up.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let (mut holder, mut line) = (up.spawn().unwrap(), String::new());
        BufReader::new(holder.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        if line == "ready\n" {
            return Some(Self { sandbox, holder });
        }
        let reason = Printed::expect(holder.wait_with_output().unwrap(), 77).stderr;
        eprintln!("skipped: this system does not let a test make network namespaces: {reason}");
        None
    }

    #[track_caller]
    fn order(&self, words: &str) {
        Printed::expect(script(&self.sandbox, words).output().unwrap(), 0);
    }

    fn launch(&self, hosts: &str, arguments: &str) -> Job {
        let mut command = script(&self.sandbox, &format!("launch {hosts}"));
        command.arg(binary()).args(arguments.split_whitespace());
        command.env("RAYON_NUM_THREADS", "1").env("OMPI_MCA_mpi_yield_when_idle", "1");
        Job::spawn(command)
    }

    /// Starts an endless run on three hosts, and holds the root still once the run has a checkpoint
    /// and is, or is not, writing another.
    fn freeze(&self, run: &str, in_checkpoint: bool) -> Job {
        let interval = if in_checkpoint { 0.5 } else { 4.0 };
        let keys = format!("--set time.end=1e6 --set checkpoint.interval={interval}");
        let mut job = self
            .launch(THREE, &format!("run a.yaml -o {run} {keys} --set parallel.radial_ranks=2"));
        let has = |ending| {
            let names = self.sandbox.names(&format!("{run}/checkpoints"));
            names.iter().any(|name| name.ends_with(ending))
        };
        let stop = match in_checkpoint {
            true => format!("stop-at node1 {run}/checkpoints/*.partial"),
            false => "signal node1 STOP".into(),
        };
        wait_until(|| {
            assert!(!job.has_ended());
            has(".h5") && {
                self.order(&stop);
                has(".partial") == in_checkpoint || {
                    self.order("signal node1 CONT");
                    false
                }
            }
        });
        job
    }

    /// Takes a run a little further on two hosts, and compares it with an unbroken, serial one.
    #[track_caller]
    fn assert_resumes(&self, run: &str) {
        let newest = self.sandbox.checkpoints(run).pop().unwrap();
        let step: f64 = newest[newest.len() - 15..][..12].parse().unwrap();
        let end = (step * self.sandbox.summary(run)["dt"].as_f64().unwrap()).ceil() + 5.0;
        let keys = format!("--set time.end={end}");
        let log =
            self.launch(TWO, &format!("run a.yaml -o {run} --resume {keys}")).expect(0).stderr;
        assert!(log.contains(&format!("continuing from {newest}")), "{log}");
        let whole = self.sandbox.succeed(0, &format!("run a.yaml -o whole --overwrite {keys}"));
        assert!(whole.stdout.contains("finished"));
        self.sandbox.assert_same_run(run, "whole");
    }

    /// After the `fault` of node3, the job waits for ever, until a scheduler ends what it can reach.
    fn assert_survives(&self, fault: &[&str]) {
        for (run, in_checkpoint) in [("in-step", false), ("in-checkpoint", true)] {
            let job = self.freeze(run, in_checkpoint);
            fault.iter().for_each(|words| self.order(words));
            self.order("signal node1 CONT");
            std::thread::sleep(Duration::from_millis(200));
            ["signal node1 KILL", "signal node2 KILL"].iter().for_each(|words| self.order(words));
            drop(job);
            let left = self.sandbox.waveforms(run);
            self.assert_resumes(run);
            assert_begins(&self.sandbox.waveforms("whole"), &left);
            ["signal node3 KILL", "link node3 up"].iter().for_each(|words| self.order(words));
        }
    }
}

impl Drop for Hosts {
    fn drop(&mut self) {
        drop(self.holder.stdin.take());
        self.holder.wait().ok();
    }
}

fn script(sandbox: &Sandbox, words: &str) -> Command {
    let mut command = Command::new(repository("scripts/test-hosts.sh"));
    command.arg("hosts").args(words.split_whitespace()).current_dir(sandbox.path(""));
    command.env_remove("RUST_LOG");
    command
}

#[test]
fn three_hosts_give_the_serial_bits() {
    let Some(hosts) = Hosts::new() else { return };
    let mut names = script(&hosts.sandbox, &format!("launch {THREE} hostname"));
    let names = Printed::expect(names.output().unwrap(), 0).stdout;
    assert_eq!(["node1", "node2", "node3"].map(|name| names.matches(name).count()), [2, 1, 1]);
    let keys = "--set output.snapshot_interval=5";
    hosts.sandbox.succeed(0, &format!("run a.yaml -o whole {keys}"));
    hosts.launch(THREE, &format!("run a.yaml -o a {keys} --set parallel.radial_ranks=2")).expect(0);
    hosts.sandbox.assert_same_run("a", "whole");
}

#[test]
fn a_host_that_dies_in_a_step_or_in_a_checkpoint_loses_nothing() {
    let Some(hosts) = Hosts::new() else { return };
    // A machine that dies says goodbye to nobody.
    hosts.assert_survives(&["link node3 down", "signal node3 KILL"]);
}

/// The rank beyond the cut lives on, with the run's files open, while the next job writes them.
#[test]
fn a_link_that_is_cut_in_a_step_or_in_a_checkpoint_loses_nothing() {
    let Some(hosts) = Hosts::new() else { return };
    hosts.assert_survives(&["link node3 down"]);
}

#[test]
fn a_host_that_cannot_see_the_folder_or_the_data_is_named_at_once() {
    let Some(hosts) = Hosts::new() else { return };
    let sandbox = &hosts.sandbox;
    std::fs::create_dir(sandbox.path("local")).unwrap();
    hosts.order("hide node3 local");
    let message = hosts.launch(THREE, "run a.yaml -o local/a").expect(1).stderr;
    assert_one_error(&message, &["rank 3 cannot see local/a"]);
    assert_eq!(sandbox.summary("local/a")["steps"], 0);

    sandbox.succeed(0, "run a.yaml -o local/a --resume --set time.end=1");
    let before = sandbox.contents("local");
    let message = hosts.launch(THREE, "restart local/a --set time.end=2").expect(1).stderr;
    assert_one_error(&message, &["rank 3 cannot see local/a", "may be sound"]);
    assert!(sandbox.contents("local") == before);

    let rows = (0..40).map(|t| format!("{t},0\n")).collect::<String>();
    sandbox.write("local/tube.csv", format!("t,z\n{rows}"));
    sandbox.write("b.yaml", "worldtube: {file: local/tube.csv, radius: 20}");
    let message = hosts.launch(THREE, "run b.yaml -o b").expect(2).stderr;
    assert_one_error(&message, &["worldtube.file", "rank 3 cannot see"]);
}

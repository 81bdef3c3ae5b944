//! Ranks, restarts, and everything that can end a job.

mod bounds;
mod branches;
mod commands;
mod damage;
mod failures;
mod folders;
mod hosts;
mod kills;
mod launchers;
mod layouts;
mod restarts;
mod rows;
mod scripts;
mod stopping;
mod studies;
mod threads;

use std::collections::BTreeMap;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Printed, Sandbox, Waveforms, binary};

/// Real and complex modes on 301 points. The observers at 10.1, 21.6 and 31.5 sit on or between
/// the last and the first points of neighbouring domains, with 7, 3 and 2 radial ranks.
const SMALL: &str = "
grid: {cells: 300}
modes: {l: [2, 3], m: [0, 1], parity: even}
initial_data: {kind: gaussian, center: 20, width: 3}
time: {end: 40}
output: {interval: 0.5, snapshot_interval: 10, observers: [horizon, 10.1, 21.6, 31.5, infinity]}
checkpoint: {interval: 7.3, keep: 3}
";

/// A run that only ends when it is told to.
const ENDLESS: &str = "
grid: {cells: 6000}
initial_data: {kind: gaussian, center: 20, width: 3}
time: {end: 1e7}
output: {interval: 1}
";

impl Sandbox {
    fn with_input(name: &str, input: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write(&format!("{name}.yaml"), input);
        sandbox
    }

    /// A run's checkpoints, oldest first, as paths from the sandbox.
    fn checkpoints(&self, run: &str) -> Vec<String> {
        let names = self.names(&format!("{run}/checkpoints")).into_iter();
        names.filter(|n| n.ends_with(".h5")).map(|n| format!("{run}/checkpoints/{n}")).collect()
    }

    /// Two runs are finished, and have the same bits in all series, snapshots and final fields.
    #[track_caller]
    fn assert_same_run(&self, run: &str, reference: &str) {
        assert_eq!(self.summary(run)["status"], "finished");
        self.waveforms(run).assert_same_bits(&self.waveforms(reference));
        let snapshots = |run: &str| self.names(&format!("{run}/snapshots"));
        assert_eq!(snapshots(run), snapshots(reference));
        for name in snapshots(run) {
            let read = |run| Waveforms::read(&self.path(&format!("{run}/snapshots/{name}")));
            read(run).assert_same_bits(&read(reference));
        }
        let [ours, theirs] = [run, reference].map(|run| {
            let mut last = Waveforms::read(&self.path(self.checkpoints(run).last().unwrap()));
            last.0.remove("header");
            last
        });
        ours.assert_same_bits(&theirs);
    }

    /// As `command`, with a shell that first runs `prelude` on each rank, with its rank in `$rank`.
    fn command_after(&self, prelude: &str, ranks: usize, arguments: &str) -> Command {
        let script =
            format!("rank=${{OMPI_COMM_WORLD_RANK:-${{PMI_RANK:-0}}}}\n{prelude}\nexec \"$@\"");
        rebuilt(&self.command(ranks, arguments), |words| {
            let program = words.iter().position(|word| *word == binary()).unwrap();
            words.splice(program..program, ["sh", "-c", &script, "sh"].map(String::from));
        })
    }

    /// Starts a job and waits until it has taken steps in `run`.
    fn start(&self, ranks: usize, arguments: &str, run: &str) -> Job {
        let job = Job::spawn(self.command_after("echo $$ > pid.$rank", ranks, arguments));
        let summary = self.path(run).join("summary.json");
        wait_until(|| summary.exists() && self.summary(run)["steps"] != 0);
        job
    }

    /// The process id of a rank of the job that `start` began.
    fn process_of(&self, rank: usize) -> u32 {
        std::fs::read_to_string(self.path(&format!("pid.{rank}"))).unwrap().trim().parse().unwrap()
    }
}

/// A command with the same environment and folder, and with `edit`ed words.
fn rebuilt(command: &Command, edit: impl FnOnce(&mut Vec<String>)) -> Command {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let mut words = words.map(|word| word.to_str().unwrap().to_owned()).collect();
    edit(&mut words);
    let mut rebuilt = Command::new(&words[0]);
    rebuilt.args(&words[1..]).current_dir(command.get_current_dir().unwrap());
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => rebuilt.env(name, value),
            None => rebuilt.env_remove(name),
        };
    }
    rebuilt
}

/// A running process, which does not outlive a failed test.
struct Job(Option<Child>);

impl Job {
    fn spawn(mut command: Command) -> Self {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Self(Some(command.spawn().unwrap()))
    }

    fn id(&self) -> u32 {
        self.0.as_ref().unwrap().id()
    }

    fn has_ended(&mut self) -> bool {
        self.0.as_mut().unwrap().try_wait().unwrap().is_some()
    }

    fn output(mut self) -> std::process::Output {
        wait_until(|| self.has_ended());
        self.0.take().unwrap().wait_with_output().unwrap()
    }

    #[track_caller]
    fn expect(self, code: i32) -> Printed {
        Printed::expect(self.output(), code)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            child.kill().ok();
            child.wait().ok();
        }
    }
}

fn send(signal: &str, process: u32) {
    let kill = format!("kill -s {signal} {process}");
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[track_caller]
fn wait_until(mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(120), "waited in vain");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// `start` has the first rows of `whole`, as many in each series as in the times of its table.
#[track_caller]
fn assert_begins(whole: &Waveforms, start: &Waveforms) {
    let cut = |(name, values): (&String, &ndarray::Array2<_>)| {
        let rows = match name.split('/').next() {
            Some("monitors") => start.0["monitors/time"].nrows(),
            Some("time" | "observers") => start.0["time"].nrows(),
            _ => values.nrows(),
        };
        (name.clone(), values.slice(ndarray::s![..rows, ..]).to_owned())
    };
    start.assert_same_bits(&Waveforms(whole.0.iter().map(cut).collect()));
}

/// The job said `words`, in its one error.
#[track_caller]
fn assert_one_error(stderr: &str, words: &[&str]) {
    assert_eq!(stderr.lines().filter(|line| line.starts_with("error: ")).count(), 1, "{stderr}");
    assert!(words.iter().all(|word| stderr.contains(word)), "{words:?} in {stderr}");
    let is_advice = stderr.contains("--overwrite") && !words.contains(&"--overwrite");
    assert!(!is_advice, "no error may advise to replace a run: {stderr}");
}

//! A run from its input to its folder: starting, continuing, checkpointing and stopping.

mod accuracy;
mod branch;
mod data_files;
mod driver;
mod duration;
mod folder;
mod inheritance;
mod lock;
mod opening;
mod plan;
mod recording;
mod records;
pub mod report;
mod restart_checks;
mod resume;
mod scheduler;
mod signals;
pub mod study;
mod summary;
mod workload;

use std::path::Path;
use std::time::Instant;

pub use branch::{Branch, CheckpointChoice};
pub use plan::Plan;
pub use resume::stored_input;
pub use signals::StopRequest;
pub use summary::{Status, Summary};

use crate::error::{Error, Result};
use crate::parallel::{Alarm, World};
use crate::problem::Input;
use crate::warning::Warnings;
use inheritance::Inheritance;
use opening::Target;

/// The resources of one invocation.
pub struct Job {
    pub world: World,
    /// Threads of each rank.
    pub threads: usize,
    /// When the process must have ended.
    pub deadline: Option<Instant>,
    pub stop: StopRequest,
    /// If other teams of ranks work beside these.
    pub alarm: Option<Alarm>,
}

impl Job {
    /// Collective.
    fn is_told_to_stop(&self) -> bool {
        self.world.any(self.stop.is_made() || self.alarm.as_ref().is_some_and(Alarm::is_raised))
    }
}

/// What to do with a run that the folder already holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Existing {
    Refuse,
    Overwrite,
    /// Continue it if it has a checkpoint, and else start it again.
    Resume,
    /// Continue it with its `stored_input`.
    Restart,
}

/// The root reports to it how far the run has come: at the start, and then a few times a second.
pub trait Progress {
    fn reached(&mut self, step: u64, end_step: u64, time: f64);
}

/// Collective. Evolves `input` in its `output.directory`, until it ends or has to stop.
///
/// `job_warnings` concern this job alone, so the summary lists them and checkpoints do not.
pub fn evolve(
    job: &Job,
    input: &Input,
    existing: Existing,
    job_warnings: Warnings,
    progress: &mut dyn Progress,
) -> Result<Summary> {
    let directory = input.output.directory.as_deref();
    let directory = directory.ok_or_else(|| Error::key("output.directory", "it must be given"))?;
    let evolve = if input.accuracy.is_some() { accuracy::evolve } else { evolve_once };
    evolve(job, input, directory, existing, job_warnings, progress)
}

fn evolve_once(
    job: &Job,
    input: &Input,
    directory: &Path,
    existing: Existing,
    job_warnings: Warnings,
    progress: &mut dyn Progress,
) -> Result<Summary> {
    let mut inheritance = Inheritance::of(&job.world, directory, existing);
    inheritance.is_compared = input.accuracy.is_some();
    let target = Target { directory, existing, inheritance: &inheritance, branch: None };
    job.open(input, target, job_warnings)?.run(progress)
}

/// Collective. The same for the `stored_input` of another folder's run, which it only reads.
pub fn evolve_branch(
    job: &Job,
    input: &Input,
    branch: &Branch,
    job_warnings: Warnings,
    progress: &mut dyn Progress,
) -> Result<Summary> {
    let directory = input.output.directory.as_deref();
    let directory = directory.ok_or_else(|| Error::key("output.directory", "it must be given"))?;
    let existing = Existing::Restart;
    let mut inheritance = Inheritance::of(&job.world, &branch.folder, existing);
    inheritance.is_compared = input.accuracy.is_some();
    let target = Target { directory, existing, inheritance: &inheritance, branch: Some(branch) };
    let driver = job.open(input, target, job_warnings)?;
    job.world.on_root(|| accuracy::take_over_search(&branch.folder, directory))?;
    let summary = driver.run(progress)?;
    if input.accuracy.is_some() && summary.status == Status::Finished {
        return accuracy::evolve(job, input, directory, existing, Warnings::silent(), progress);
    }
    Ok(summary)
}

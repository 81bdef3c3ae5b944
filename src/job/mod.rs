//! A run from its input to its folder: starting, continuing, checkpointing and stopping.

mod accuracy;
mod driver;
mod duration;
mod folder;
mod inheritance;
mod lock;
mod plan;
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

pub use plan::Plan;
pub use resume::stored_input;
pub use signals::StopRequest;
pub use summary::{Status, Summary};

use crate::error::{Error, Result};
use crate::parallel::{RankGrid, World};
use crate::problem::Input;
use crate::simulation::Simulation;
use crate::storage::StepFiles;
use crate::warning::Warnings;
use driver::{Driver, FirstRows};
use folder::Folder;
use inheritance::Inheritance;
use records::Records;
use scheduler::JobScheduler;
use workload::Meter;

/// The resources of one invocation.
pub struct Job {
    pub world: World,
    /// Threads of each rank.
    pub threads: usize,
    /// When the process must have ended.
    pub deadline: Option<Instant>,
    pub stop: StopRequest,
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
    let inheritance = Inheritance::of(&job.world, directory, existing);
    evolve_in(job, input, directory, existing, &inheritance, job_warnings, progress)
}

fn evolve_in(
    job: &Job,
    input: &Input,
    directory: &Path,
    existing: Existing,
    inheritance: &Inheritance,
    mut job_warnings: Warnings,
    progress: &mut dyn Progress,
) -> Result<Summary> {
    let (world, mut warnings) = (&job.world, job_warnings.emptied());
    let meter = Meter::start(world);
    let plan = job.plan(input, inheritance, &mut warnings)?;
    world.all_ok(plan.check_memory(world.node_ranks()))?;

    let mut claimed = None;
    let continues = world.on_root(|| {
        claimed = Folder::claim_existing(directory, existing, plan.ranks(), &mut job_warnings)?;
        Ok(existing != Existing::Overwrite
            && !StepFiles::checkpoints(directory).steps()?.is_empty())
    })?;
    let ranks = RankGrid { world: world.clone(), layout: plan.layout.clone() };
    let mut simulation = Simulation::on_ranks(plan.problem.clone(), ranks, job.threads, warnings)?;
    let summary = Summary::new(&plan, job.threads, world.max(simulation.solver.threads()));

    let (records, first_rows) = if continues {
        let (header, rows) =
            resume::restore(&mut simulation, directory, existing, &mut job_warnings)?;
        let reopen = |folder| Records::reopen(folder, &plan, summary, header);
        (claimed.map(reopen).transpose(), FirstRows::Stored(Box::new(rows)))
    } else {
        // Bad initial data are refused here, before anything is written.
        simulation.start()?;
        let rows = simulation.collect()?;
        let create = || {
            let folder = Folder::prepare(claimed, directory, existing, &plan, &mut job_warnings)?;
            Records::create(folder, &plan, summary)
        };
        (world.is_root().then(create).transpose(), FirstRows::New(rows))
    };
    let records = world.all_ok(records)?;
    let scheduler = JobScheduler::new(&plan, &simulation.solver, job.deadline);
    let checkpointed_step = continues.then(|| simulation.solver.step());
    let plan = &plan;
    Driver {
        job,
        plan,
        simulation,
        directory,
        job_warnings,
        scheduler,
        records,
        checkpointed_step,
        meter,
    }
    .run(first_rows, progress)
}

impl Job {
    /// Collective.
    fn plan(
        &self,
        input: &Input,
        inheritance: &Inheritance,
        warnings: &mut Warnings,
    ) -> Result<Plan> {
        let problem = inheritance.resolve(input, warnings);
        self.world.all_ok(problem.and_then(|problem| Plan::new(problem, self.world.size())))
    }
}

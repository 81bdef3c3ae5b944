//! A run from its input to its folder: starting, continuing, checkpointing and stopping.

mod driver;
mod folder;
mod lock;
mod plan;
mod records;
pub mod report;
mod restart_checks;
mod resume;
mod scheduler;
mod signals;
mod state;
pub mod study;
mod summary;

use std::time::Instant;

pub use folder::discard;
pub use plan::Plan;
pub use resume::stored_input;
pub use signals::stop_on_signals;
pub use summary::{Status, Summary};

use crate::error::{Error, Result};
use crate::parallel::{RankGrid, World};
use crate::problem::Input;
use crate::solver::Solver;
use crate::storage::StepFiles;
use driver::Driver;
use folder::Folder;
use records::Records;
use state::RunState;

/// The resources of one invocation.
pub struct Job {
    pub world: World,
    /// Threads of each rank.
    pub threads: usize,
    /// When the process must have ended.
    pub deadline: Option<Instant>,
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

/// Told on the root how far the run has come, first when it begins and then some times a second.
pub trait Progress {
    fn reached(&mut self, step: u64, end_step: u64, time: f64);
}

/// Collective. Evolves `input` in its `output.directory`, until it ends or has to stop.
pub fn evolve(
    job: &Job,
    input: Input,
    existing: Existing,
    progress: &mut dyn Progress,
) -> Result<Summary> {
    let world = job.world;
    let directory = input.output.directory.clone();
    let directory = directory.ok_or_else(|| Error::key("output.directory", "it must be given"))?;
    let plan = world.all_ok(Plan::new(input, world.size()))?;
    world.all_ok(plan.check_memory(world.node_ranks()))?;

    let mut claimed = None;
    let continues = world.on_root(|| {
        claimed = Folder::claim_existing(&directory, existing)?;
        Ok(existing != Existing::Overwrite
            && !StepFiles::checkpoints(&directory).steps()?.is_empty())
    })?;
    let ranks = RankGrid::new(world, plan.layout.clone());
    let solver = world.all_ok(Solver::new(plan.problem.clone(), &ranks, job.threads))?;
    let mut state = RunState { problem: &plan.problem, directory: &directory, ranks, solver };
    let summary = Summary::new(&plan, job.threads);

    let (records, first_rows) = if continues {
        let header = resume::restore(&mut state, existing)?;
        let reopen = |folder| Records::reopen(folder, &plan.problem, summary, header);
        (claimed.map(reopen).transpose(), None)
    } else {
        // Whatever the initial data can be refused for shows here, before anything is written.
        state.solver.start(&state.ranks)?;
        let rows = state.solver.collect(&state.ranks)?;
        let create = || {
            let folder = Folder::prepare(claimed, &directory, existing, &plan.problem.input)?;
            let data_files = restart_checks::data_files(&plan.problem.input, &directory)?;
            Records::create(folder, &plan.problem, summary, data_files)
        };
        (world.is_root().then(create).transpose(), Some(rows))
    };
    Driver::new(job, &plan, state, world.all_ok(records)?).run(first_rows, progress)
}

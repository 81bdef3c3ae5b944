//! From an input and a folder to a job that is ready for its first step.

use std::path::Path;

use super::driver::{Driver, FirstRows};
use super::folder::Folder;
use super::inheritance::Inheritance;
use super::records::Records;
use super::restart_checks::Recording;
use super::resume::Continuation;
use super::scheduler::JobScheduler;
use super::workload::Meter;
use super::{Branch, Existing, Job, Plan, Summary, data_files};
use crate::error::Result;
use crate::parallel::RankGrid;
use crate::problem::Input;
use crate::simulation::Simulation;
use crate::storage::StepFiles;
use crate::warning::Warnings;

/// Where a run goes, and what it takes over.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub directory: &'a Path,
    pub existing: Existing,
    pub inheritance: &'a Inheritance,
    pub branch: Option<&'a Branch>,
}

/// Both are collective.
impl Job {
    pub(super) fn plan(
        &self,
        input: &Input,
        inheritance: &Inheritance,
        warnings: &mut Warnings,
    ) -> Result<Plan> {
        data_files::check_are_shared(&self.world, input)?;
        let problem = inheritance.resolve(&self.world, input, warnings);
        self.world.all_ok(problem.and_then(|problem| Plan::new(problem, self.world.size())))
    }

    /// Whatever is refused, is refused here, and before anything is written.
    pub(super) fn open(
        &self,
        input: &Input,
        target: Target,
        mut job_warnings: Warnings,
    ) -> Result<Driver<'_>> {
        let Target { directory, existing, inheritance, branch } = target;
        let (world, mut warnings) = (&self.world, job_warnings.emptied());
        let meter = Meter::start(world);
        let plan = self.plan(input, inheritance, &mut warnings)?;
        world.all_ok(plan.check_memory(world.node_ranks()))?;

        let mut claimed = None;
        let continues = world.on_root(|| {
            branch.map_or(Ok(()), |branch| branch.check_target(directory))?;
            claimed = Folder::claim_existing(directory, existing, plan.ranks(), &mut job_warnings)?;
            Ok(existing != Existing::Overwrite
                && !StepFiles::checkpoints(directory).steps()?.is_empty())
        })?;
        let ranks = RankGrid { world: world.clone(), layout: plan.layout.clone() };
        let mut simulation =
            Simulation::on_ranks(plan.problem.clone(), ranks, self.threads, warnings)?;
        let summary = Summary::new(&plan, self.threads, world.max(simulation.solver.threads()));

        let (records, first_rows) = if continues || branch.is_some() {
            let recording =
                if inheritance.is_compared { Recording::Fixed } else { Recording::Free };
            let continuation = Continuation { directory, branch, existing, recording };
            let (header, rows) = continuation.restore(&mut simulation, &mut job_warnings)?;
            let reopen = || {
                let prepare =
                    || Folder::prepare(None, directory, existing, &plan, &mut job_warnings);
                let records =
                    Records::reopen(claimed.map_or_else(prepare, Ok)?, &plan, summary, header)?;
                branch.map_or(Ok(()), |branch| {
                    branch.copy_snapshots(directory, records.summary.steps)
                })?;
                Ok(records)
            };
            (world.is_root().then(reopen).transpose(), FirstRows::Stored(Box::new(rows)))
        } else {
            simulation.start()?;
            let rows = simulation.collect()?;
            let files = data_files::record(world, &plan.problem.resolved)?;
            let create = || {
                let folder =
                    Folder::prepare(claimed, directory, existing, &plan, &mut job_warnings)?;
                Records::create(folder, &plan, summary, files)
            };
            (world.is_root().then(create).transpose(), FirstRows::New(rows))
        };
        Ok(Driver {
            job: self,
            records: world.all_ok(records)?,
            scheduler: JobScheduler::new(&plan, &simulation.solver, self.deadline),
            checkpointed_step: continues.then(|| simulation.solver.step()),
            directory: directory.into(),
            first_rows: Some(first_rows),
            plan,
            simulation,
            job_warnings,
            meter,
        })
    }
}

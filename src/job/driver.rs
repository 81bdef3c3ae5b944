//! The loop of a job: step, record, checkpoint, and end cleanly.

use std::path::Path;
use std::time::Instant;

use super::records::Records;
use super::scheduler::{JobScheduler, NextAction};
use super::{Job, Plan, Progress, Status, Summary};
use crate::error::Result;
use crate::simulation::Simulation;
use crate::solver::{Output, Rows};
use crate::storage::checkpoint::CheckpointHeader;
use crate::storage::{StepFiles, check_is_shared, checkpoint, snapshot};
use crate::warning::Warnings;

/// All methods are collective.
pub struct Driver<'a> {
    pub job: &'a Job,
    pub plan: &'a Plan,
    pub simulation: Simulation,
    pub directory: &'a Path,
    pub job_warnings: Warnings,
    pub scheduler: JobScheduler,
    /// On the root.
    pub records: Option<Records>,
    pub checkpointed_step: Option<u64>,
}

impl Driver<'_> {
    /// `first_rows` are those of t = 0, unless the job continues from a checkpoint.
    pub fn run(mut self, first_rows: Option<Rows>, progress: &mut dyn Progress) -> Result<Summary> {
        let plan = self.plan;
        if let Some(Records { summary, .. }) = &self.records {
            log::info!("{}", plan.outline(summary.threads));
        }
        if self.simulation.solver.step() == plan.system().schedule.end_step {
            log::info!("the run has already reached time.end");
        }
        if let idle @ 1.. = plan.idle_ranks() {
            self.job_warnings.push(format!("{idle} of the {} ranks have no work", plan.ranks()));
        }
        self.evolve(first_rows, progress).map_err(|error| {
            self.update_summary();
            match &mut self.records {
                Some(records) => records.fail(error),
                None => error,
            }
        })
    }

    fn evolve(&mut self, first_rows: Option<Rows>, progress: &mut dyn Progress) -> Result<Summary> {
        let end_step = self.plan.system().schedule.end_step;
        check_is_shared(&self.job.world, self.directory)?;
        if self.simulation.solver.step() < end_step {
            checkpoint::rehearse(&self.simulation, self.directory)?;
        }
        if let Some(rows) = first_rows {
            self.record(&rows)?;
        }
        loop {
            let step = self.simulation.solver.step();
            let is_signalled = self.job.world.any(self.job.stop.is_made());
            let action = self.records.as_ref().map(|records| {
                progress.reached(step, end_step, self.simulation.time());
                self.scheduler.next(step, Instant::now(), is_signalled, records.bytes())
            });
            match self.job.world.broadcast(action) {
                NextAction::Advance(steps) => self.advance(steps)?,
                NextAction::Checkpoint => {
                    self.checkpoint(false)?;
                    self.on_root(|records| records.write_summary())?;
                }
                NextAction::StopForSignal => return self.close(Status::Stopped, Some("signal")),
                NextAction::StopForWallTime => {
                    return self.close(Status::Stopped, Some("wall time"));
                }
                NextAction::Finish => return self.close(Status::Finished, None),
            }
        }
    }

    fn on_root<T>(&mut self, action: impl FnOnce(&mut Records) -> Result<T>) -> Result<Option<T>> {
        self.update_summary();
        self.job.world.all_ok(self.records.as_mut().map(action).transpose())
    }

    /// Brings the summary's warnings and sampling error up to date.
    fn update_summary(&mut self) {
        if let Some(Records { summary, .. }) = &mut self.records {
            summary.warnings =
                [self.simulation.warnings.texts(), self.job_warnings.texts()].concat();
            summary.sampling_error = self.simulation.sampling_error();
        }
    }

    fn advance(&mut self, steps: u64) -> Result<()> {
        let began = Instant::now();
        self.simulation.take_steps(steps);
        let rows = self.simulation.collect()?;
        let seconds = began.elapsed().as_secs_f64();
        self.scheduler.advanced(steps, seconds);
        if let Some(Records { summary, .. }) = &mut self.records {
            summary.steps = self.simulation.solver.step();
            summary.time = self.simulation.time();
            summary.stepping_seconds += seconds;
            let updates =
                (summary.steps - summary.first_step) as f64 * self.plan.updates_per_step();
            summary.updates_per_second = updates / summary.stepping_seconds.max(1e-9);
        }
        self.record(&rows)
    }

    /// Stores the rows up to this step, and its snapshot if it has one.
    fn record(&mut self, rows: &Rows) -> Result<()> {
        self.on_root(|records| records.append(rows))?;
        let (step, schedule) = (self.simulation.solver.step(), &self.plan.system().schedule);
        if schedule.steps_per_snapshot.is_some_and(|steps| step.is_multiple_of(steps)) {
            let began = Instant::now();
            snapshot::write(&self.simulation, self.directory)?;
            self.scheduler.wrote_snapshot(began.elapsed().as_secs_f64());
        }
        Ok(())
    }

    fn checkpoint(&mut self, is_last: bool) -> Result<()> {
        let (began, step) = (Instant::now(), self.simulation.solver.step());
        if self.checkpointed_step != Some(step) {
            let monitor_state = self.simulation.solver.monitor_state(&self.simulation.ranks);
            let warnings = self.simulation.warnings.clone();
            let header =
                self.on_root(|records| records.sync_rows(&monitor_state, &warnings, is_last))?;
            let initial_sampling_error = self.simulation.initial_sampling_error;
            let header = header.map(|header| CheckpointHeader { initial_sampling_error, ..header });
            checkpoint::write(&self.simulation, self.directory, header.as_ref())?;
            self.checkpointed_step = Some(step);
            log::debug!("checkpoint at t = {}", self.simulation.time());
            if let Some(records) = &mut self.records {
                records.summary.checkpoint_seconds = began.elapsed().as_secs_f64();
            }
        }
        // Older ones go only now that this one is known to be sound.
        let files = StepFiles::checkpoints(self.directory);
        let keep = self.plan.problem.resolved.checkpoint.keep as usize;
        self.on_root(|_| {
            let oldest_kept = files.steps()?.into_iter().rev().take(keep).min().unwrap_or(0);
            files.remove(|old| old < oldest_kept.min(step))
        })?;
        self.scheduler.wrote_checkpoint(step, Instant::now(), began.elapsed().as_secs_f64());
        Ok(())
    }

    fn close(&mut self, status: Status, reason: Option<&str>) -> Result<Summary> {
        self.checkpoint(true)?;
        let last = self.simulation.solver.monitors_now(&self.simulation.ranks);
        for sample in last.iter().filter(|_| status == Status::Finished) {
            let texts = sample.new_warnings(&self.simulation.warnings);
            texts.into_iter().for_each(|text| self.job_warnings.push(text));
        }
        let traffic = self.simulation.solver.traffic();
        let mut sent = [traffic.messages as i64, traffic.bytes as i64];
        self.job.world.sum(&mut sent);
        let summary = self.on_root(|records| {
            let summary = &mut records.summary;
            (summary.status, summary.reason) = (status, reason.map(String::from));
            summary.last_monitors = last;
            summary.halo_messages += sent[0] as u64;
            summary.halo_bytes += sent[1] as u64;
            records.close().map(|()| records.summary.clone())
        })?;
        Ok(self.job.world.broadcast(summary))
    }
}

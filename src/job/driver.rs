//! The loop of a job: step, record, checkpoint, and end cleanly.

use std::path::PathBuf;
use std::time::Instant;

use super::records::Records;
use super::scheduler::{JobScheduler, NextAction};
use super::workload::Meter;
use super::{Job, Plan, Progress, Status, Summary};
use crate::error::{ErrorKind, Result};
use crate::formats::disk::Durability;
use crate::simulation::Simulation;
use crate::solver::{Output, Rows};
use crate::storage::rows::{RowFile, StoredRows};
use crate::storage::{StepFiles, check_is_shared, checkpoint, snapshot};
use crate::warning::Warnings;

/// The rows that a job begins with.
pub enum FirstRows {
    /// Those of t = 0.
    New(Rows),
    /// Those up to the checkpoint that it continues from.
    Stored(Box<StoredRows>),
}

/// All methods are collective.
pub struct Driver<'a> {
    pub job: &'a Job,
    pub plan: Plan,
    pub simulation: Simulation,
    pub directory: PathBuf,
    /// Until the waveform file is open.
    pub first_rows: Option<FirstRows>,
    pub job_warnings: Warnings,
    pub scheduler: JobScheduler,
    /// On the root.
    pub records: Option<Records>,
    pub checkpointed_step: Option<u64>,
    pub meter: Meter,
}

impl Driver<'_> {
    pub fn run(mut self, progress: &mut dyn Progress) -> Result<Summary> {
        let plan = &self.plan;
        if let Some(Records { summary, .. }) = &self.records {
            log::info!("{}", plan.outline(summary.threads));
        }
        if self.simulation.solver.step() == plan.system().schedule.end_step {
            log::info!("the run has already reached time.end");
        }
        if let idle @ 1.. = plan.idle_ranks() {
            self.job_warnings.push(format!("{idle} of the {} ranks have no work", plan.ranks()));
        }
        let outcome = self.open_rows().and_then(|mut file| {
            self.evolve(&mut file, progress).inspect_err(|error| {
                // The rows before a breakdown show its cause.
                if error.kind() != ErrorKind::System {
                    file.publish(Durability::Synced).ok();
                }
            })
        });
        outcome.inspect_err(|error| {
            self.update_summary();
            self.records.iter_mut().for_each(|records| records.fail(error));
        })
    }

    /// Before any time is spent, this also proves that the folder will take checkpoints.
    fn open_rows(&mut self) -> Result<RowFile> {
        check_is_shared(&self.job.world, &self.directory)?;
        if self.simulation.solver.step() < self.plan.system().schedule.end_step {
            checkpoint::rehearse(&self.simulation, &self.directory)?;
        }
        match self.first_rows.take().expect("a job runs once") {
            FirstRows::New(rows) => {
                let file = RowFile::create(&self.simulation, &self.directory, &rows)?;
                self.write_snapshot().map(|()| file)
            }
            FirstRows::Stored(rows) => RowFile::resume(&self.simulation, &self.directory, *rows),
        }
    }

    fn evolve(&mut self, file: &mut RowFile, progress: &mut dyn Progress) -> Result<Summary> {
        let end_step = self.plan.system().schedule.end_step;
        // A branch has no checkpoint of its own yet.
        if self.checkpointed_step.is_none() && self.simulation.solver.step() > 0 {
            self.checkpoint(file)?;
        }
        loop {
            let step = self.simulation.solver.step();
            let is_signalled = self.job.is_told_to_stop();
            let decision = self.records.as_ref().map(|records| {
                progress.reached(step, end_step, self.simulation.time());
                let unsaved = file.unpublished_bytes();
                let action = self.scheduler.next(step, Instant::now(), is_signalled, unsaved);
                (action, records.is_update_due())
            });
            let (status, reason) = match self.job.world.broadcast(decision) {
                (NextAction::Advance(_), true) => {
                    self.update(file)?;
                    continue;
                }
                (NextAction::Advance(steps), false) => {
                    self.advance(file, steps)?;
                    continue;
                }
                (NextAction::Checkpoint, _) => {
                    self.checkpoint(file)?;
                    self.on_root(|records| records.write_summary())?;
                    continue;
                }
                (NextAction::StopForSignal, _) => (Status::Stopped, Some("signal")),
                (NextAction::StopForWallTime, _) => (Status::Stopped, Some("wall time")),
                (NextAction::Finish, _) => (Status::Finished, None),
            };
            return self.close(file, status, reason);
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

    /// Shows those who watch the run how far it has come.
    fn update(&mut self, file: &mut RowFile) -> Result<()> {
        let (began, before) = (Instant::now(), self.meter.read());
        if file.is_worth_publishing() {
            file.publish(Durability::Synced)?;
        }
        self.meter.rows += self.meter.read() - before;
        self.on_root(|records| records.update(began))?;
        self.count_output_since(began);
        Ok(())
    }

    fn count_output_since(&mut self, began: Instant) {
        if let Some(Records { summary, .. }) = &mut self.records {
            summary.output_seconds += began.elapsed().as_secs_f64();
        }
    }

    fn advance(&mut self, file: &mut RowFile, steps: u64) -> Result<()> {
        let (began, before) = (Instant::now(), self.meter.read());
        self.simulation.take_steps(steps);
        let stepped = self.meter.read();
        self.meter.stepping += stepped - before;
        let rows = self.simulation.collect()?;
        let seconds = began.elapsed().as_secs_f64();
        self.scheduler.advanced(steps, seconds);
        if let Some(Records { summary, .. }) = &mut self.records {
            summary.steps = self.simulation.solver.step();
            summary.time = self.simulation.time();
            summary.stepping_seconds += seconds;
            summary.meetings += 1;
            let updates =
                (summary.steps - summary.first_step) as f64 * self.plan.updates_per_step();
            summary.updates_per_second = updates / summary.stepping_seconds.max(1e-9);
        }
        let collected = Instant::now();
        file.append(&rows)?;
        self.count_output_since(collected);
        self.meter.rows += self.meter.read() - stepped;
        self.write_snapshot()
    }

    /// If this step has one.
    fn write_snapshot(&mut self) -> Result<()> {
        let (step, schedule) = (self.simulation.solver.step(), &self.plan.system().schedule);
        if schedule.steps_per_snapshot.is_some_and(|steps| step.is_multiple_of(steps)) {
            let began = Instant::now();
            snapshot::write(&self.simulation, &self.directory)?;
            self.scheduler.wrote_snapshot(began.elapsed().as_secs_f64());
        }
        Ok(())
    }

    fn checkpoint(&mut self, file: &mut RowFile) -> Result<()> {
        let (began, step) = (Instant::now(), self.simulation.solver.step());
        if self.checkpointed_step != Some(step) {
            let rows = file.sync()?;
            let header =
                self.records.as_ref().map(|records| records.header(&self.simulation, rows));
            checkpoint::write(&self.simulation, &self.directory, header.as_ref())?;
            self.checkpointed_step = Some(step);
            log::debug!("checkpoint at t = {}", self.simulation.time());
            if let Some(records) = &mut self.records {
                records.summary.checkpoint_seconds = began.elapsed().as_secs_f64();
            }
        }
        // Older ones go only now that this one is known to be sound.
        let files = StepFiles::checkpoints(&self.directory);
        let keep = self.plan.problem.resolved.checkpoint.keep as usize;
        self.on_root(|_| {
            let oldest_kept = files.steps()?.into_iter().rev().take(keep).min().unwrap_or(0);
            files.remove(|old| old < oldest_kept.min(step))
        })?;
        self.scheduler.wrote_checkpoint(step, Instant::now(), began.elapsed().as_secs_f64());
        Ok(())
    }

    fn close(
        &mut self,
        file: &mut RowFile,
        status: Status,
        reason: Option<&str>,
    ) -> Result<Summary> {
        self.checkpoint(file)?;
        let last = self.simulation.solver.monitors_now(&self.simulation.ranks);
        for sample in last.iter().filter(|_| status == Status::Finished) {
            let texts = sample.new_warnings(&self.simulation.warnings);
            texts.into_iter().for_each(|text| self.job_warnings.push(text));
        }
        let traffic = self.simulation.solver.traffic();
        let mut sent = [traffic.messages as i64, traffic.bytes as i64];
        self.job.world.sum(&mut sent);
        let busiest = self.meter.busiest(file.bytes_written);
        let summary = self.on_root(|records| {
            let summary = &mut records.summary;
            (summary.status, summary.reason) = (status, reason.map(String::from));
            summary.last_monitors = last;
            summary.halo_messages += sent[0] as u64;
            summary.halo_bytes += sent[1] as u64;
            summary.busiest_rank.get_or_insert(busiest);
            records.write_summary().map(|()| records.summary.clone())
        })?;
        Ok(self.job.world.broadcast(summary))
    }
}

//! What the root alone writes: the input, the summary, and the headers of checkpoints.

use std::sync::Arc;
use std::time::Instant;

use super::folder::{Folder, read_summary};
use super::inheritance::DEFAULTS_VERSION;
use super::{Plan, Status, Summary, data_files};
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::simulation::Simulation;
use crate::storage::checkpoint::{CheckedRows, CheckpointHeader, DataFiles};
use crate::storage::rows::RowRecord;

/// The summary and the rows that readers see are renewed this often, in seconds, ...
const UPDATE_INTERVAL: f64 = 0.5;
/// ... but in no more than this share of the time.
const UPDATE_SHARE: f64 = 0.02;

pub struct Records {
    folder: Folder,
    problem: Arc<Problem>,
    /// Where this job began. Its data files and its version of the defaults go into each checkpoint.
    from: CheckpointHeader,
    pub summary: Summary,
    /// When the latest update ended, and the seconds that it took.
    updated: (Instant, f64),
}

impl Records {
    pub fn create(
        folder: Folder,
        plan: &Plan,
        summary: Summary,
        data_files: DataFiles,
    ) -> Result<Self> {
        let defaults_version = DEFAULTS_VERSION;
        let from = CheckpointHeader { data_files, defaults_version, ..Default::default() };
        Self::open(folder, plan, summary, from)
    }

    /// Goes on from a checkpoint.
    pub fn reopen(
        folder: Folder,
        plan: &Plan,
        summary: Summary,
        from: CheckpointHeader,
    ) -> Result<Self> {
        let end_step = plan.system().schedule.end_step;
        let summary =
            Summary { time: from.time, steps: from.step, first_step: from.step, ..summary };
        // A job with nothing left to do keeps the figures of the one that did the work.
        let is_done = |old: &Summary| old.steps == from.step && from.step == end_step;
        let summary = read_summary(&folder.path).filter(is_done).unwrap_or(summary);
        if from.step < end_step {
            folder.remove_reports()?;
        }
        Self::open(folder, plan, summary, from)
    }

    fn open(
        folder: Folder,
        plan: &Plan,
        summary: Summary,
        mut from: CheckpointHeader,
    ) -> Result<Self> {
        let problem = plan.problem.clone();
        data_files::set_routes(&mut from.data_files, &problem.resolved, &folder.path)?;
        // The summary comes first: it marks the folder as a run's.
        folder.write_summary(&summary)?;
        super::accuracy::store_attempt(&folder.path, &problem)?;
        folder.write_input(&problem.resolved.to_yaml())?;
        Ok(Self { folder, problem, from, summary, updated: (Instant::now(), 0.0) })
    }

    /// That of a checkpoint at this step, which relies on these rows.
    pub fn header(&self, simulation: &Simulation, rows: RowRecord) -> CheckpointHeader {
        let system = &self.problem.system;
        CheckpointHeader {
            step: self.summary.steps,
            time: self.summary.time,
            input: self.problem.resolved.to_yaml(),
            warnings: simulation.warnings.texts(),
            rows: CheckedRows::Record(rows),
            monitor_state: simulation.solver.monitor_history().map(f64::to_bits).into(),
            modes: Some(if system.source.is_some() { system.modes.clone() } else { Vec::new() }),
            initial_sampling_error: simulation.initial_sampling_error,
            ..self.from.clone()
        }
    }

    pub fn is_update_due(&self) -> bool {
        let (ended, seconds) = self.updated;
        ended.elapsed().as_secs_f64() >= UPDATE_INTERVAL.max(seconds / UPDATE_SHARE)
    }

    /// Ends an update, with the summary.
    pub fn update(&mut self, began: Instant) -> Result<()> {
        self.write_summary()?;
        self.updated = (Instant::now(), began.elapsed().as_secs_f64());
        Ok(())
    }

    pub fn write_summary(&self) -> Result<()> {
        self.folder.write_summary(&self.summary)
    }

    /// Notes the error that ended the run. A later one would only hide it.
    pub fn fail(&mut self, error: &Error) {
        self.summary.status = Status::Failed;
        self.summary.reason = Some(error.to_string());
        self.write_summary().ok();
    }
}

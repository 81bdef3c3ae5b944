//! What the root alone writes: the rows, the waveform file and the summary.

use std::sync::Arc;
use std::time::Instant;

use super::folder::{Folder, read_summary};
use super::inheritance::DEFAULTS_VERSION;
use super::restart_checks::data_files;
use super::{Plan, Status, Summary};
use crate::error::{Error, Result};
use crate::formats::disk::{self, Durability};
use crate::problem::Problem;
use crate::solver::{Output, Rows};
use crate::storage::checkpoint::CheckpointHeader;
use crate::storage::journal::{self, Journal};
use crate::storage::waveforms;
use crate::warning::Warnings;

/// The waveform file is written anew this often, in seconds, ...
const PUBLISHING_INTERVAL: f64 = 0.5;
/// ... but at no more than this many bytes a second on average, ...
const PUBLISHING_RATE: f64 = 2e6;
/// ... and in no more than this share of the time.
const PUBLISHING_SHARE: f64 = 0.02;

pub struct Records {
    folder: Folder,
    problem: Arc<Problem>,
    journals: [Journal; 2],
    /// Where this job began. Its data files and its version of the defaults go into each checkpoint.
    from: CheckpointHeader,
    pub summary: Summary,
    published: Publication,
}

/// The latest writing of the waveform file.
struct Publication {
    ended: Instant,
    seconds: f64,
    bytes: u64,
    durability: Durability,
}

impl Records {
    pub fn create(folder: Folder, plan: &Plan, summary: Summary) -> Result<Self> {
        let data_files = data_files(&plan.problem.resolved, &folder.path)?;
        let defaults_version = DEFAULTS_VERSION;
        let from = CheckpointHeader { data_files, defaults_version, ..Default::default() };
        Self::open(folder, plan, summary, from)
    }

    /// Goes on from a checkpoint, whose rows the journals must begin with.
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
        let records = Self::open(folder, plan, summary, from)?;
        // The waveform file that had these rows on disk is about to be replaced.
        records.sync_journals()?;
        Ok(records)
    }

    fn open(folder: Folder, plan: &Plan, summary: Summary, from: CheckpointHeader) -> Result<Self> {
        let problem = plan.problem.clone();
        // The summary comes first: it marks the folder as a run's.
        folder.write_summary(&summary)?;
        folder.write_input(&problem.resolved.to_yaml())?;
        let journals = journal::open(&folder.path, &problem.system, from.rows)?;
        let (ended, durability) = (Instant::now(), Durability::Cached);
        let published = Publication { ended, seconds: 0.0, bytes: 0, durability };
        Ok(Self { folder, problem, journals, from, summary, published })
    }

    /// The size of all rows so far.
    pub fn bytes(&self) -> u64 {
        self.journals.iter().map(|journal| journal.fingerprint().bytes).sum()
    }

    /// Whether writing the waveform file costs too little to ration.
    fn is_small(&self) -> bool {
        self.bytes() as f64 <= PUBLISHING_RATE * PUBLISHING_INTERVAL
    }

    fn publish(&mut self, durability: Durability) -> Result<()> {
        let published = &self.published;
        if published.bytes == self.bytes() && published.durability >= durability {
            return Ok(());
        }
        let began = Instant::now();
        waveforms::publish(&self.folder.path, &self.problem, &self.journals, durability)?;
        let seconds = began.elapsed().as_secs_f64();
        self.published =
            Publication { ended: Instant::now(), seconds, bytes: self.bytes(), durability };
        Ok(())
    }

    fn sync_journals(&self) -> Result<()> {
        self.journals.iter().try_for_each(Journal::sync)?;
        disk::sync_name(&waveforms::path(&self.folder.path));
        Ok(())
    }

    /// Puts the rows so far on disk, and gives the header of a checkpoint that relies on them.
    pub fn sync_rows(
        &mut self,
        monitor_state: &[f64],
        warnings: &Warnings,
        is_last: bool,
    ) -> Result<CheckpointHeader> {
        if is_last && self.is_small() {
            self.publish(Durability::Synced)?;
        } else {
            self.sync_journals()?;
            if self.is_small() {
                self.publish(Durability::Cached)?;
            }
        }
        let system = &self.problem.system;
        Ok(CheckpointHeader {
            step: self.summary.steps,
            time: self.summary.time,
            input: self.problem.resolved.to_yaml(),
            warnings: warnings.texts(),
            rows: self.journals.each_ref().map(Journal::fingerprint),
            monitor_state: monitor_state.iter().map(|value| value.to_bits()).collect(),
            modes: Some(if system.source.is_some() { system.modes.clone() } else { Vec::new() }),
            ..self.from.clone()
        })
    }

    pub fn write_summary(&self) -> Result<()> {
        self.folder.write_summary(&self.summary)
    }

    /// Ends a job that has its last checkpoint. The waveform file then has all rows.
    pub fn close(&mut self) -> Result<()> {
        self.publish(Durability::Synced)?;
        journal::paths(&self.folder.path).iter().try_for_each(|path| disk::remove(path))?;
        self.write_summary()
    }

    /// Saves what it can, and returns the error that ended the run. Later ones would only hide it.
    pub fn fail(&mut self, error: Error) -> Error {
        let published = self.publish(Durability::Cached);
        self.summary.status = Status::Failed;
        self.summary.reason = Some(error.to_string());
        self.write_summary().ok();
        error.aborting_if(published.is_err_and(|later| later.needs_abort()))
    }
}

impl Output for Records {
    /// Stores new rows, and brings the waveform file and the summary up to date if that is due.
    fn append(&mut self, rows: &Rows) -> Result<()> {
        for (journal, rows) in self.journals.iter_mut().zip(rows.both()) {
            journal.append(rows)?;
        }
        let interval = PUBLISHING_INTERVAL
            .max(self.bytes() as f64 / PUBLISHING_RATE)
            .max(self.published.seconds / PUBLISHING_SHARE);
        if self.published.bytes == 0 || self.published.ended.elapsed().as_secs_f64() >= interval {
            self.publish(Durability::Cached)?;
            self.folder.write_summary(&self.summary)?;
        }
        Ok(())
    }
}

//! A restart into a new folder, which leaves the old run as it is.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Context, Error, Result};
use crate::formats::disk::{self, Durability, cannot_write};
use crate::solver::Schedule;
use crate::storage::{StepFiles, waveforms};

/// Where the new run comes from.
pub struct Branch {
    pub folder: PathBuf,
    /// Without it, the newest checkpoint is taken.
    pub from: Option<CheckpointChoice>,
}

#[derive(Clone)]
pub enum CheckpointChoice {
    /// The newest that is not past the first step at or after this time.
    Time(f64),
    File(PathBuf),
}

impl Branch {
    /// A branch that was killed before it had any rows may be tried again.
    pub(super) fn check_target(&self, target: &Path) -> Result<()> {
        if waveforms::is_own(target) || !StepFiles::checkpoints(target).steps()?.is_empty() {
            let target = target.display();
            return Err(Error::input(format!(
                "{target} already holds a run; continue it with `rwz restart {target}`, or choose \
                 another folder with -o"
            )));
        }
        Ok(())
    }

    /// The steps of the old run's checkpoints, up to the chosen one.
    pub(super) fn steps(&self, schedule: &Schedule) -> Result<Vec<u64>> {
        let files = StepFiles::checkpoints(&self.folder);
        let all = files.steps()?;
        let is_chosen = |&step: &u64| match &self.from {
            None => true,
            Some(CheckpointChoice::Time(time)) => {
                step as f64 <= Schedule::steps_to(*time, schedule.dt)
            }
            Some(CheckpointChoice::File(path)) => {
                let (own, given) = (files.path(step), path.canonicalize().ok());
                own.file_name() == Some(path.as_os_str())
                    || given.is_some_and(|given| own.canonicalize().ok() == Some(given))
            }
        };
        let last = all.iter().rposition(is_chosen).ok_or_else(|| {
            let times: Vec<_> = all.iter().map(|&step| schedule.time(step).to_string()).collect();
            let (folder, times) = (self.folder.display(), times.join(", "));
            Error::input(format!(
                "--from: {folder} has no such checkpoint; its own are at t = {times}"
            ))
        })?;
        Ok(all[..=last].to_vec())
    }

    /// Gives the new folder the snapshots up to a step. They never change, so a link will do.
    pub(super) fn copy_snapshots(&self, target: &Path, last: u64) -> Result<()> {
        let [old, new] = [&self.folder, target].map(StepFiles::snapshots);
        for step in old.steps()?.into_iter().filter(|&step| step <= last) {
            let (old, new) = (old.path(step), new.path(step));
            fs::create_dir_all(new.parent().unwrap_or(target)).context(cannot_write(&new))?;
            if fs::hard_link(&old, &new).is_err() {
                let copy = |partial: &Path| fs::copy(&old, partial).context(cannot_write(&new));
                disk::replace(&new, Durability::Synced, |partial| copy(partial).map(drop))?;
            }
            disk::sync_name(&new);
        }
        Ok(())
    }
}

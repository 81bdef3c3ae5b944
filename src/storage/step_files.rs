//! A folder of files that are named by the step at which they were written.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Context, Result};
use crate::formats::disk;

/// A run's checkpoints or its snapshots. Files with other names are left alone.
pub struct StepFiles(PathBuf);

impl StepFiles {
    pub fn checkpoints(run: &Path) -> Self {
        Self(run.join(super::names::CHECKPOINTS))
    }

    pub fn snapshots(run: &Path) -> Self {
        Self(run.join(super::names::SNAPSHOTS))
    }

    pub fn path(&self, step: u64) -> PathBuf {
        self.0.join(format!("step-{step:012}.h5"))
    }

    /// Each file's step, what follows `.h5` in its name, and its path.
    fn entries(&self) -> Result<Vec<(u64, String, PathBuf)>> {
        if !self.0.is_dir() {
            return Ok(Vec::new());
        }
        let mut found = Vec::new();
        for entry in fs::read_dir(&self.0).context(disk::cannot_read(&self.0))? {
            let entry = entry.context(disk::cannot_read(&self.0))?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if let Some((digits, suffix)) =
                name.strip_prefix("step-").and_then(|rest| rest.split_once(".h5"))
                && let (12.., Ok(step)) = (digits.len(), digits.parse())
            {
                found.push((step, suffix.into(), entry.path()));
            }
        }
        found.sort();
        Ok(found)
    }

    /// The steps of the complete files, in order.
    pub fn steps(&self) -> Result<Vec<u64>> {
        let complete = self.entries()?.into_iter().filter(|(_, suffix, _)| suffix.is_empty());
        Ok(complete.map(|(step, ..)| step).collect())
    }

    /// Removes the complete files of steps that are `unwanted`, and all unfinished ones.
    pub fn remove(&self, unwanted: impl Fn(u64) -> bool) -> Result<()> {
        for (step, suffix, path) in self.entries()? {
            // MPI libraries keep helper files whose names begin with that of the open file.
            if suffix.starts_with(".partial") || (suffix.is_empty() && unwanted(step)) {
                disk::remove(&path)?;
            }
        }
        Ok(())
    }

    /// Renames a file so that it no longer counts.
    pub fn set_aside(&self, step: u64) -> Result<()> {
        let damaged = disk::with_suffix(&self.path(step), ".damaged");
        fs::rename(self.path(step), &damaged).context(disk::cannot_write(&damaged))
    }

    /// Removes all that rwz wrote here.
    pub fn clear(&self) -> Result<()> {
        self.remove(|_| true)?;
        let damaged = self.entries()?.into_iter().filter(|(_, suffix, _)| suffix == ".damaged");
        damaged.into_iter().try_for_each(|(.., path)| disk::remove(&path))?;
        // This fails, as it should, if the user keeps anything else in the folder.
        fs::remove_dir(&self.0).ok();
        Ok(())
    }
}

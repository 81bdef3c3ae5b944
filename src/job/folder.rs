//! A run's folder: who may write it, and what in it belongs to rwz. Only the root comes here.

use std::fs;
use std::path::{Path, PathBuf};

use super::restart_checks::Recording;
use super::{Existing, Plan, Status, Summary, lock, restart_checks};
use crate::error::{Context, Error, Result};
use crate::formats::disk::{self, Durability, cannot_write};
use crate::problem::{Input, Problem};
use crate::storage::names::{self, INPUT, SUMMARY};
use crate::storage::waveforms::{self, WaveformFile};
use crate::storage::{StepFiles, rows};
use crate::warning::Warnings;

const REPORTS: [&str; 2] = [names::REPORT_HTML, names::REPORT_JSON];

/// A folder that this job alone may write.
pub struct Folder {
    pub path: PathBuf,
    _lock: fs::File,
}

impl Folder {
    pub fn lock(path: &Path, ranks: usize, warnings: &mut Warnings) -> Result<Self> {
        Ok(Self { path: path.into(), _lock: lock::acquire(path, ranks, warnings)? })
    }

    /// Locks the folder if it holds a run. It writes nothing to one that does not.
    pub fn claim_existing(
        path: &Path,
        existing: Existing,
        ranks: usize,
        warnings: &mut Warnings,
    ) -> Result<Option<Self>> {
        if !holds_run(path)? {
            return check_is_free(path).map(|()| None);
        }
        if existing == Existing::Refuse {
            return Err(Error::input(format!(
                "{} already holds a run; continue it with --resume, or choose another folder with -o",
                path.display()
            )));
        }
        Ok(Some(Self::lock(path, ranks, warnings)?))
    }

    /// The folder, ready for a run that starts from t = 0.
    pub fn prepare(
        claimed: Option<Self>,
        path: &Path,
        existing: Existing,
        plan: &Plan,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let Some(folder) = claimed else {
            fs::create_dir_all(path).context(cannot_write(path))?;
            let folder = Self::lock(path, plan.ranks(), warnings)?;
            if holds_run(path)? {
                return Err(Error::input(format!("another job has taken {}", path.display())));
            }
            return Ok(folder);
        };
        if existing != Existing::Overwrite {
            folder.check_nothing_is_lost(&plan.problem)?;
            let path = path.display();
            warnings.push(format!("{path} has no checkpoint, so its run starts again from t = 0"));
        }
        folder.clear()?;
        Ok(folder)
    }

    /// A run without checkpoints may be computed again, but not replaced by another problem, nor,
    /// if it ended well, by a shorter run.
    fn check_nothing_is_lost(&self, problem: &Problem) -> Result<()> {
        let input = &problem.resolved;
        let in_waveforms =
            || Input::parse(&WaveformFile::open(&self.path)?.input, INPUT, &self.path, &[]);
        let stored = Input::load(&self.path.join(INPUT), &[]).or_else(|_| in_waveforms());
        let Ok((stored, _)) = stored else { return Ok(()) };
        restart_checks::check_keys(&stored, &problem.given, input, Recording::Fixed)?;
        if let Some(summary) = read_summary(&self.path)
            && matches!(summary.status, Status::Finished | Status::Stopped)
            && input.time.end < stored.time.end
        {
            return Err(restart_checks::end_is_past(input, summary.time));
        }
        Ok(())
    }

    /// Removes the reports, which no longer describe a run that goes on.
    pub fn remove_reports(&self) -> Result<()> {
        REPORTS.iter().try_for_each(|name| disk::remove(&self.path.join(name)))
    }

    /// Removes what rwz wrote. The checkpoints go first, so that none outlasts what it relies on,
    /// and the summary stays, to mark the folder as a run's.
    fn clear(&self) -> Result<()> {
        StepFiles::checkpoints(&self.path).clear()?;
        discard(&self.path.join(names::ACCURACY_CHECK))?;
        let named =
            [INPUT, names::ACCURACY].iter().chain(&REPORTS).map(|name| self.path.join(name));
        for path in named.chain([waveforms::path(&self.path)]).chain(rows::journals(&self.path)) {
            disk::remove(&path)?;
            disk::remove(&disk::partial(&path))?;
        }
        StepFiles::snapshots(&self.path).clear()
    }

    pub fn write_input(&self, yaml: &str) -> Result<()> {
        disk::replace_text(&self.path.join(INPUT), yaml, Durability::Cached)
    }

    pub fn write_summary(&self, summary: &Summary) -> Result<()> {
        let path = self.path.join(SUMMARY);
        let json = serde_json::to_string_pretty(summary).context(cannot_write(&path))? + "\n";
        disk::replace_text(&path, &json, Durability::Cached).inspect_err(|_| {
            // A full disk has no room for a second file, but the first one's block is still ours.
            if summary.status == Status::Failed {
                disk::overwrite(&path, &json).ok();
            }
        })
    }
}

/// Removes the run in a folder, if there is one, and then the folder if nothing else is in it.
pub fn discard(path: &Path) -> Result<()> {
    if holds_run(path)? {
        let folder = Folder::lock(path, 1, &mut Warnings::default())?;
        folder.clear()?;
        [SUMMARY, names::LOCK].iter().try_for_each(|name| disk::remove(&path.join(name)))?;
        drop(folder);
        fs::remove_dir(path).ok();
    }
    Ok(())
}

pub fn read_summary(folder: &Path) -> Option<Summary> {
    serde_json::from_slice(&fs::read(folder.join(SUMMARY)).ok()?).ok()
}

fn holds_run(folder: &Path) -> Result<bool> {
    Ok(read_summary(folder).is_some()
        || waveforms::is_own(folder)
        || !StepFiles::checkpoints(folder).steps()?.is_empty())
}

/// Refuses a place where a run would replace something that rwz did not write.
fn check_is_free(folder: &Path) -> Result<()> {
    if holds_run(&folder.join(names::level(0)))? {
        let problem = "it holds a convergence study; choose another folder for the run with -o";
        return Err(Error::input(problem).at(folder.display()));
    }
    let files = [folder.join(INPUT), folder.join(SUMMARY), waveforms::path(folder)];
    let nearest = folder.ancestors().find(|path| path.exists());
    let obstacle = nearest.filter(|path| !path.is_dir());
    match obstacle.or(files.iter().map(PathBuf::as_path).find(|path| path.exists())) {
        Some(path) => Err(Error::input(format!(
            "{} is in the way, and belongs to no run of rwz; move it, or choose another folder \
             with -o",
            path.display()
        ))),
        None => Ok(()),
    }
}

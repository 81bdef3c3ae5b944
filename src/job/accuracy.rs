//! A run that asks for an accuracy: attempts in its folder, each checked against a coarser run.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::folder::{self, Folder};
use super::{Existing, Job, Progress, Status, Summary, evolve_once};
use crate::analysis::accuracy::{AccuracyCheck, Judgement, coarser_inputs, judge};
use crate::analysis::run::AnalysedRun;
use crate::error::{Context, Error, ErrorKind, Result};
use crate::feature::Effort;
use crate::formats::disk::{Durability, cannot_write, replace_text};
use crate::problem::{Input, Problem};
use crate::storage::names::{ACCURACY, ACCURACY_CHECK};
use crate::storage::recorded;
use crate::warning::Warnings;

/// What a later job needs to go on with the search, since `input.yaml` has every key set.
#[derive(Serialize, Deserialize)]
struct StoredSearch {
    given: Input,
    effort: Effort,
    /// The attempt's `time.end`.
    end: Option<f64>,
}

impl StoredSearch {
    fn read(directory: &Path) -> Option<Self> {
        serde_json::from_value(recorded::read_json(&directory.join(ACCURACY))).ok()
    }

    fn write(&self, directory: &Path) -> Result<()> {
        let path = directory.join(ACCURACY);
        let json = serde_json::to_string_pretty(self).context(cannot_write(&path))? + "\n";
        replace_text(&path, &json, Durability::Cached)
    }

    /// The given input, with all that a restart's `resolved` one may change.
    fn given_for(self, resolved: &Input) -> Result<Input> {
        let mut given = with_files_of(&self.given, resolved)?;
        if resolved.time.end != self.end {
            given.time.end = resolved.time.end;
        }
        given.output.directory = resolved.output.directory.clone();
        (given.checkpoint, given.parallel) =
            (resolved.checkpoint.clone(), resolved.parallel.clone());
        Ok(given)
    }
}

/// The `input` with the data files of `other`, which knows where they have moved.
fn with_files_of(input: &Input, other: &Input) -> Result<Input> {
    let mut paths = BTreeMap::new();
    other.map_files(|key, path| {
        paths.insert(key.to_owned(), path.to_owned());
        Ok(path.into())
    })?;
    input.map_files(|key, path| Ok(paths.remove(key).unwrap_or(path.into())))
}

/// Notes in the folder which attempt a problem is, if it is one.
pub(super) fn store_attempt(directory: &Path, problem: &Problem) -> Result<()> {
    let Some(effort) = problem.given.effort else { return Ok(()) };
    let mut given = problem.given.clone();
    given.output.directory = None;
    StoredSearch { given, effort, end: problem.resolved.time.end }.write(directory)
}

/// Collective.
pub(super) fn evolve(
    job: &Job,
    input: &Input,
    directory: &Path,
    mut existing: Existing,
    job_warnings: Warnings,
    progress: &mut dyn Progress,
) -> Result<Summary> {
    let continues = matches!(existing, Existing::Resume | Existing::Restart);
    let stored = job.world.on_root(|| Ok(StoredSearch::read(directory).filter(|_| continues)))?;
    let effort = stored.as_ref().map(|stored| stored.effort).unwrap_or_default();
    let (mut given, is_restart) = (input.clone(), existing == Existing::Restart);
    if let Some(stored) = stored.filter(|_| is_restart) {
        given = stored.given_for(input)?;
    }
    given.effort = Some(effort);
    let mut attempt = if is_restart { input.clone() } else { given.clone() };
    loop {
        let mut summary =
            evolve_once(job, &attempt, directory, existing, job_warnings.clone(), progress)?;
        if summary.status != Status::Finished {
            return Ok(summary);
        }
        let lock = || Folder::lock(directory, job.world.size(), &mut Warnings::silent());
        let folder = job.world.all_ok(job.world.is_root().then(lock).transpose())?;
        let save = |summary: &Summary| {
            job.world.all_ok(folder.iter().try_for_each(|folder| folder.write_summary(summary)))
        };
        let judgement = match summary.accuracy.take() {
            // The run had nothing left to do, and has kept its summary.
            Some(check) => Ok(Judgement::Final(check)),
            None => {
                save(&Summary { status: Status::Running, ..summary.clone() })?;
                check(job, &given, directory, &summary, progress)?
            }
        };
        match judgement {
            Err(reason) => {
                (summary.status, summary.reason) = (Status::Stopped, Some(reason));
                return save(&summary).map(|()| summary);
            }
            Ok(Judgement::Final(check)) => {
                job.world.on_root(|| close_search(directory))?;
                note(&mut summary, check);
                return save(&summary).map(|()| summary);
            }
            Ok(Judgement::Retry { effort, is_longer, reason }) => {
                log::info!("{reason}; trying again");
                given.effort = Some(effort);
                attempt = given.clone();
                existing = if is_longer { Existing::Resume } else { Existing::Overwrite };
            }
        }
    }
}

/// From now on the run is kept, whatever a later check finds.
fn close_search(directory: &Path) -> Result<()> {
    let Some(mut stored) = StoredSearch::read(directory) else { return Ok(()) };
    stored.effort.is_final = true;
    stored.write(directory)
}

/// A branch is checked as its origin would be, but is never begun anew.
pub(super) fn take_over_search(origin: &Path, directory: &Path) -> Result<()> {
    StoredSearch::read(origin).map_or(Ok(()), |stored| stored.write(directory))?;
    close_search(directory)
}

fn note(summary: &mut Summary, check: AccuracyCheck) {
    if let Some(text) = check.warning() {
        Warnings::default().push(&text);
        summary.warnings.push(text);
    }
    summary.accuracy = Some(check);
}

/// Collective. Judges a finished attempt, or gives the reason for which its coarser run has stopped.
fn check(
    job: &Job,
    given: &Input,
    directory: &Path,
    summary: &Summary,
    progress: &mut dyn Progress,
) -> Result<std::result::Result<Judgement, String>> {
    let (world, inner) = (&job.world, directory.join(ACCURACY_CHECK));
    let record = world.all_ok(world.is_root().then(|| recorded::open(directory)).transpose())?;
    let run = record.as_ref().map(AnalysedRun::new);
    let inputs = world.broadcast(run.as_ref().map(|run| coarser_inputs(run, summary.dt)));
    log::info!("checking the accuracy on a coarser grid");
    let mut failure: Option<Error> = None;
    for input in inputs {
        let input = with_files_of(&input, given)?;
        match evolve_once(job, &input, &inner, Existing::Resume, Warnings::silent(), progress) {
            Ok(Summary { status: Status::Finished, .. }) => {
                failure = None;
                break;
            }
            Ok(stopped) => return Ok(Err(stopped.reason.unwrap_or_default())),
            Err(error) if error.kind() != ErrorKind::System => {
                world.on_root(|| folder::discard(&inner))?;
                failure = Some(error);
            }
            Err(error) => return Err(error),
        }
    }
    let judgement = world.on_root(|| {
        let coarser = match failure {
            Some(error) => Err(error.to_string()),
            None => Ok(recorded::open(&inner)?),
        };
        let run = run.as_ref().expect("the root has the record");
        let judgement = judge(given, run, summary.steps, coarser.as_ref().map_err(Clone::clone));
        drop(coarser);
        folder::discard(&inner).and(judgement)
    });
    judgement.map(Ok)
}

//! Convergence studies on disk: the levels `level-0`, `level-1`, …, evolved one after another.

mod goal;
mod levels;
mod results;

use std::path::Path;

pub use goal::Goal;
pub use levels::{MAX_LEVELS, finest_run, finished_levels};
pub use results::compare;

use crate::error::{Error, Result};
use crate::job::inheritance::Inheritance;
use crate::job::{self, Existing, Job, Progress, Status, Summary};
use crate::problem::Input;
use crate::report::ViewingAngles;
use crate::warning::Warnings;
use goal::Next;
use levels::{check_folder, level_directory, refined};
use results::{remove_results, write_results};

pub enum StudyOutcome {
    /// A level was stopped before its end.
    Stopped { level: u32, summary: Box<Summary> },
    /// The results are written. `failure` says why they miss the goal, if they do.
    Compared { report: String, failure: Option<Error> },
}

/// Collective. `progress` makes what each level reports to.
pub fn run<P: Progress>(
    job: &Job,
    input: &Input,
    goal: Goal,
    existing: Existing,
    progress: fn() -> P,
) -> Result<StudyOutcome> {
    let (world, directory) = (&job.world, input.output.directory.clone().unwrap_or_default());
    // A level that is added to a stored study must match the first.
    let inheritance = Inheritance::of(world, &level_directory(&directory, 0), existing);
    let warnings = &mut Warnings::default();
    let coarsest = job.plan(input, &inheritance, warnings)?.problem;
    let finest = job.plan(&refined(&coarsest, goal.least_levels - 1), &inheritance, warnings)?;
    world.all_ok(finest.check_memory(world.node_ranks()))?;
    world.on_root(|| check_folder(&directory))?;

    let mut verdicts = Vec::new();
    for level in 0.. {
        let mut input = refined(&coarsest, level);
        let folder = level_directory(&directory, level);
        input.output.directory = Some(folder.clone());
        log::info!("level {level}: {} cells", coarsest.system.grid.cells << level);
        let summary = job::evolve_in(
            job,
            &input,
            &folder,
            existing,
            &inheritance,
            Warnings::default(),
            &mut progress(),
        )?;
        if level == 0 {
            world.on_root(|| forget_earlier_results(&directory, existing))?;
        }
        if summary.status != Status::Finished {
            return Ok(StudyOutcome::Stopped { level, summary: Box::new(summary) });
        }
        if level + 1 < goal.least_levels {
            continue;
        }
        let (verdict, next, report) = world.on_root(|| {
            let study = compare(&directory, level + 1)?;
            let (next, mut report) = (goal.next(&verdicts, study.verdict()), String::new());
            if next != Next::Refine {
                write_results(&directory, &study)?;
                report = job::report::write(&directory, Some(&study), ViewingAngles::default())?;
            }
            Ok((study.verdict(), next, report))
        })?;
        match next {
            Next::Refine => log::info!("level {level} has an error of about {:.1e}", verdict.error),
            Next::Stop => return Ok(StudyOutcome::Compared { report, failure: None }),
            Next::GiveUp(reason) => {
                let failure = Some(Error::numerical(reason));
                return Ok(StudyOutcome::Compared { report, failure });
            }
        }
        verdicts.push(verdict);
    }
    unreachable!("every goal ends by MAX_LEVELS")
}

/// Once the first level has been accepted, what was made of earlier ones is out of date.
fn forget_earlier_results(directory: &Path, existing: Existing) -> Result<()> {
    remove_results(directory)?;
    let mut replaced = (1..MAX_LEVELS).filter(|_| existing == Existing::Overwrite);
    replaced.try_for_each(|level| job::folder::discard(&level_directory(directory, level)))
}

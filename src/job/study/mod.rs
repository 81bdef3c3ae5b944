//! Convergence studies on disk: the levels `level-0`, `level-1`, ….

mod goal;
mod levels;
mod results;
mod teams;

use std::ops::Range;
use std::path::Path;

pub use goal::Goal;
pub use levels::{MAX_LEVELS, finest_run, finished_levels};
pub use results::compare;

use crate::error::{Error, Result};
use crate::job::driver::Driver;
use crate::job::inheritance::Inheritance;
use crate::job::opening::Target;
use crate::job::{self, Existing, Job, Progress, Status, Summary};
use crate::parallel::Alarm;
use crate::problem::{Input, Problem, Ranks};
use crate::report::ViewingAngles;
use crate::warning::Warnings;
use goal::Next;
use levels::{check_folder, level_directory, refined};
use results::{remove_results, write_results};
use teams::{LevelWork, Team};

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
    let mut inheritance = Inheritance::of(world, &level_directory(&directory, 0), existing);
    inheritance.is_compared = true;
    let warnings = &mut Warnings::default();
    let coarsest = job.plan(input, &inheritance, warnings)?.problem;
    let finest = job.plan(&refined(&coarsest, goal.least_levels - 1), &inheritance, warnings)?;
    world.all_ok(finest.check_memory(world.node_ranks()))?;
    world.on_root(|| check_folder(&directory))?;

    drop(finest);

    let study = StudyLevels {
        coarsest: &coarsest,
        directory: &directory,
        existing,
        inheritance: &inheritance,
    };
    let mut verdicts = Vec::new();
    for level in goal.least_levels - 1.. {
        let stopped = match verdicts[..] {
            [] => study.evolve_first(job, goal.least_levels, progress)?,
            _ => study.evolve(job, None, level..level + 1, progress)?,
        };
        if let Some((level, summary)) = stopped {
            return Ok(StudyOutcome::Stopped { level, summary: Box::new(summary) });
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

/// The level that was stopped before its end, if one was.
type StoppedLevel = Option<(u32, Summary)>;

/// All methods that take a job are collective for its ranks.
struct StudyLevels<'a> {
    coarsest: &'a Problem,
    directory: &'a Path,
    existing: Existing,
    inheritance: &'a Inheritance,
}

impl StudyLevels<'_> {
    fn open<'a>(&self, job: &'a Job, level: u32) -> Result<Driver<'a>> {
        let Self { coarsest, existing, inheritance, .. } = *self;
        let (mut input, directory) =
            (refined(coarsest, level), &level_directory(self.directory, level));
        input.output.directory = Some(directory.clone());
        log::info!("level {level}: {} cells", coarsest.system.grid.cells << level);
        job.open(
            &input,
            Target { directory, existing, inheritance, branch: None },
            Warnings::default(),
        )
    }

    /// Evolves some levels in turn. The first may be `opened` already.
    fn evolve<'a, P: Progress>(
        &self,
        job: &'a Job,
        mut opened: Option<Driver<'a>>,
        levels: Range<u32>,
        progress: fn() -> P,
    ) -> Result<StoppedLevel> {
        for level in levels {
            let driver = opened.take().map_or_else(|| self.open(job, level), Ok)?;
            let summary = driver.run(&mut progress())?;
            if summary.status != Status::Finished {
                return Ok(Some((level, summary)));
            }
        }
        Ok(None)
    }

    /// Evolves the first `count` levels, each on its team of the ranks.
    fn evolve_first<P: Progress>(
        &self,
        job: &Job,
        count: u32,
        progress: fn() -> P,
    ) -> Result<StoppedLevel> {
        let world = &job.world;
        let teams = world.on_root(|| Ok(self.teams(world.size(), count)))?;
        for Team { ranks, levels } in teams.iter().rev().filter(|_| teams.len() > 1) {
            let names: Vec<_> = levels.clone().map(|level| level.to_string()).collect();
            log::info!("{} of the ranks take level {}", ranks.len(), names.join(", then "));
        }
        let number = teams.partition_point(|team| team.ranks.end <= world.rank());
        let (levels, leaders) =
            (teams[number].levels.clone(), teams.iter().map(|team| team.ranks.start));
        let alarm = Some(Alarm::new(world, &leaders.collect::<Vec<_>>()));
        let team = Job { world: world.split(number), stop: job.stop.clone(), alarm, ..*job };

        // No other level is touched unless the first is accepted.
        let opened = world.all_ok(levels.contains(&0).then(|| self.open(&team, 0)).transpose())?;
        world.on_root(|| forget_earlier_results(self.directory, self.existing))?;
        let outcome = self.evolve(&team, opened, levels, progress);
        let is_signalled =
            |(_, summary): &(u32, Summary)| summary.reason.as_deref() == Some("signal");
        let stops_all =
            outcome.as_ref().map_or(true, |stopped| stopped.as_ref().is_some_and(is_signalled));
        team.alarm.iter().for_each(|alarm| alarm.finish(stops_all));
        let stopped = world.all_ok(outcome)?.filter(|_| team.world.is_root());
        Ok(world.broadcast(Some(world.gather(stopped).into_iter().next())))
    }

    fn teams(&self, ranks: usize, count: u32) -> Vec<Team> {
        let (system, layout) = (&self.coarsest.system, &self.coarsest.resolved.parallel);
        if [layout.radial_ranks, layout.mode_ranks] != [Ranks::Auto; 2] {
            return vec![Team { ranks: 0..ranks, levels: 0..count }];
        }
        let work = |level: u32| {
            let stored = job::folder::read_summary(&level_directory(self.directory, level));
            let done =
                stored.filter(|_| self.existing != Existing::Overwrite).map_or(0, |it| it.steps);
            let steps = (system.schedule.end_step << level).saturating_sub(done);
            LevelWork { points: (system.grid.cells << level) + 1, steps }
        };
        let costs: Vec<_> = system.modes.iter().map(|mode| mode.parts()).collect();
        teams::divide(ranks, &(0..count).map(work).collect::<Vec<_>>(), &costs)
    }
}

/// Once the first level has been accepted, what was made of earlier ones is out of date.
fn forget_earlier_results(directory: &Path, existing: Existing) -> Result<()> {
    remove_results(directory)?;
    let mut replaced = (1..MAX_LEVELS).filter(|_| existing == Existing::Overwrite);
    replaced.try_for_each(|level| job::folder::discard(&level_directory(directory, level)))
}

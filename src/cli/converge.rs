//! `rwz converge`.

use std::path::{Path, PathBuf};

use super::arguments::{JobArguments, ProblemArguments};
use super::progress::Reporter;
use crate::error::{Error, Result};
use crate::job::study::{self, Goal, MAX_LEVELS, Next, level_directory, refined};
use crate::job::{self, Existing, Job, Plan, Status};
use crate::problem::Input;
use crate::report::ViewingAngles;

#[derive(clap::Args)]
pub struct ConvergeArguments {
    #[command(flatten)]
    problem: ProblemArguments,
    /// The study's folder [default: output.directory, or out/NAME for NAME.yaml]
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    output: Option<PathBuf>,
    /// How many grids, of which the input's is the coarsest
    #[arg(long, value_name = "N", default_value_t = 3)]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=i64::from(MAX_LEVELS)))]
    levels: u32,
    /// Add levels until the finest one's error, relative to the peak, is below this
    #[arg(long, value_name = "E", conflicts_with = "levels", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    #[command(flatten)]
    job: JobArguments,
    /// Continue the study that the folder holds, as is done by default
    #[arg(long)]
    resume: bool,
    /// Replace the study that the folder holds
    #[arg(long, conflicts_with = "resume")]
    overwrite: bool,
}

pub fn execute(arguments: ConvergeArguments) -> Result<()> {
    let (input, locator) = arguments.problem.load(arguments.output.as_deref())?;
    let goal = Goal::new(arguments.levels, arguments.tolerance, input.scheme.precision)?;
    let existing = if arguments.overwrite { Existing::Overwrite } else { Existing::Resume };
    study(&arguments.job.job(), input, goal, existing).map_err(|error| locator.locate(error))
}

fn study(job: &Job, input: Input, goal: Goal, existing: Existing) -> Result<()> {
    let (world, directory) = (job.world, input.output.directory.clone().unwrap_or_default());
    let coarsest = world.all_ok(Plan::new(input, world.size()))?.problem;
    let finest =
        world.all_ok(Plan::new(refined(&coarsest, goal.least_levels - 1), world.size()))?;
    world.all_ok(finest.check_memory(world.node_ranks()))?;
    world.on_root(|| study::check_folder(&directory))?;

    let mut verdicts = Vec::new();
    for level in 0..MAX_LEVELS {
        let mut input = refined(&coarsest, level);
        input.output.directory = Some(level_directory(&directory, level));
        log::info!("level {level}: {} cells", coarsest.grid.cells << level);
        let summary = job::evolve(job, input, existing, &mut Reporter::new())?;
        if level == 0 {
            world.on_root(|| forget_earlier_results(&directory, existing))?;
        }
        if summary.status != Status::Finished {
            return super::print(format!(
                "{}: stopped ({}) in level {level} at t = {}; to continue, give the same command{}",
                directory.display(),
                summary.reason.unwrap_or_default(),
                summary.time as f32,
                if existing == Existing::Overwrite { " without --overwrite" } else { "" },
            ));
        }
        if level + 1 < goal.least_levels {
            continue;
        }
        let (verdict, next) = world.on_root(|| {
            let study = study::compare(&directory, level + 1)?;
            let next = goal.next(&verdicts, study.verdict());
            if next != Next::Refine {
                study::write_results(&directory, &study)?;
                super::print(job::report::write(
                    &directory,
                    Some(&study),
                    ViewingAngles::default(),
                )?)?;
            }
            Ok((study.verdict(), next))
        })?;
        match next {
            Next::Refine => log::info!("level {level} has an error of about {:.1e}", verdict.error),
            Next::Stop => break,
            Next::GiveUp(reason) => return Err(Error::failure(reason)),
        }
        verdicts.push(verdict);
    }
    Ok(())
}

/// Once the first level has been accepted, what was made of earlier ones is out of date.
fn forget_earlier_results(directory: &Path, existing: Existing) -> Result<()> {
    study::remove_results(directory)?;
    let mut replaced = (1..MAX_LEVELS).filter(|_| existing == Existing::Overwrite);
    replaced.try_for_each(|level| job::discard(&level_directory(directory, level)))
}

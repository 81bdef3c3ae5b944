//! `rwz converge`.

use std::path::PathBuf;

use super::Invocation;
use super::arguments::{JobArguments, ProblemArguments};
use super::progress::Reporter;
use crate::error::Result;
use crate::job::Existing;
use crate::job::study::{self, Goal, MAX_LEVELS, StudyOutcome};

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

pub(super) fn execute(arguments: ConvergeArguments, invocation: &Invocation) -> Result<()> {
    let (input, locator) =
        arguments.problem.load(&invocation.world, arguments.output.as_deref())?;
    let goal = Goal::new(arguments.levels, arguments.tolerance, input.scheme.precision)?;
    let existing = if arguments.overwrite { Existing::Overwrite } else { Existing::Resume };
    let outcome = study::run(&arguments.job.job(invocation), &input, goal, existing, Reporter::new);
    match outcome.map_err(|error| locator.locate(error))? {
        StudyOutcome::Compared { report, failure } => {
            invocation.print(report)?;
            failure.map_or(Ok(()), Err)
        }
        StudyOutcome::Stopped { level, summary } => invocation.print(format!(
            "{}: stopped ({}) in level {level} at t = {}; to continue, give the same command{}",
            input.output.directory.unwrap_or_default().display(),
            summary.reason.unwrap_or_default(),
            summary.time as f32,
            if arguments.overwrite { " without --overwrite" } else { "" },
        )),
    }
}

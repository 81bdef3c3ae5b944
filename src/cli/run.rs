//! `rwz run`.

use std::path::PathBuf;

use super::arguments::{ExistingArguments, JobArguments, Locator, ProblemArguments};
use super::progress::Reporter;
use crate::error::Result;
use crate::job::{self, Existing, Job};
use crate::problem::Input;

#[derive(clap::Args)]
pub struct RunArguments {
    #[command(flatten)]
    problem: ProblemArguments,
    /// The run's folder [default: output.directory, or out/NAME for NAME.yaml]
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    output: Option<PathBuf>,
    #[command(flatten)]
    job: JobArguments,
    #[command(flatten)]
    existing: ExistingArguments,
}

pub fn execute(arguments: RunArguments) -> Result<()> {
    let (input, locator) = arguments.problem.load(arguments.output.as_deref())?;
    evolve(&arguments.job.job(), input, arguments.existing.choice(), &locator)
}

/// Evolves, and prints the closing line.
pub fn evolve(job: &Job, input: Input, existing: Existing, locator: &Locator) -> Result<()> {
    let directory = input.output.directory.clone().unwrap_or_default();
    let summary = job::evolve(job, input, existing, &mut Reporter::new())
        .map_err(|error| locator.locate(error))?;
    let outcome = summary.reason.map_or("finished".into(), |why| format!("stopped ({why})"));
    super::print(format!(
        "{}: {outcome} at t = {}; {} steps in {:.3} s, {:.2e} updates a second",
        directory.display(),
        summary.time,
        summary.steps - summary.first_step,
        summary.stepping_seconds,
        summary.updates_per_second,
    ))
}

//! `rwz run`.

use std::path::PathBuf;

use super::Invocation;
use super::arguments::{ExistingArguments, JobArguments, ProblemArguments};
use super::progress::Reporter;
use crate::error::Result;
use crate::job::{self, Summary};
use crate::problem::Input;
use crate::warning::Warnings;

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

pub(super) fn execute(arguments: RunArguments, invocation: &Invocation) -> Result<()> {
    let (input, locator) =
        arguments.problem.load(&invocation.world, arguments.output.as_deref())?;
    let (job, existing) = (arguments.job.job(invocation), arguments.existing.choice());
    let summary = job::evolve(&job, &input, existing, Warnings::default(), &mut Reporter::new());
    invocation.print(closing_line(input, summary.map_err(|error| locator.locate(error))?))
}

pub fn closing_line(input: Input, summary: Summary) -> String {
    let directory = input.output.directory.unwrap_or_default();
    let outcome = summary.reason.map_or("finished".into(), |why| format!("stopped ({why})"));
    let check = summary.accuracy.map(|check| format!("\naccuracy {}", check.outcome()));
    format!(
        "{}: {outcome} at t = {}; {} steps in {:.3} s, {:.2e} updates a second{}",
        directory.display(),
        summary.time,
        summary.steps - summary.first_step,
        summary.stepping_seconds,
        summary.updates_per_second,
        check.unwrap_or_default(),
    )
}

//! `rwz restart`.

use std::path::PathBuf;

use super::Invocation;
use super::arguments::{JobArguments, SetArguments, share};
use super::progress::Reporter;
use super::run::closing_line;
use crate::error::Result;
use crate::job::{self, Existing, stored_input};
use crate::warning::Warnings;

#[derive(clap::Args)]
pub struct RestartArguments {
    /// The run's folder
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    directory: PathBuf,
    #[command(flatten)]
    changes: SetArguments,
    #[command(flatten)]
    job: JobArguments,
}

pub(super) fn execute(arguments: RestartArguments, invocation: &Invocation) -> Result<()> {
    let RestartArguments { directory, changes, job } = arguments;
    let (job, mut warnings) = (job.job(invocation), Warnings::default());
    let read = || stored_input(&directory, &changes.sets, job.world.size(), &mut warnings);
    let (mut input, locator) = share(&job.world, read)?;
    input.output.directory = Some(directory);
    let summary = job::evolve(&job, &input, Existing::Restart, warnings, &mut Reporter::new());
    invocation.print(closing_line(input, summary.map_err(|error| locator.locate(error))?))
}

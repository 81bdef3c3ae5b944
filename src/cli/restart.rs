//! `rwz restart`.

use std::path::PathBuf;

use super::Invocation;
use super::arguments::{JobArguments, SetArguments, share};
use super::progress::Reporter;
use super::run::closing_line;
use crate::error::Result;
use crate::job::{self, Branch, CheckpointChoice, Existing, stored_input};
use crate::warning::Warnings;

#[derive(clap::Args)]
pub struct RestartArguments {
    /// The run's folder
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    directory: PathBuf,
    /// Go on in this new folder, and leave the old run as it is
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    output: Option<PathBuf>,
    /// Start from the last checkpoint up to this time, or from this file [default: the newest]
    #[arg(long, value_name = "TIME|FILE", requires = "output", value_parser = checkpoint_choice)]
    from: Option<CheckpointChoice>,
    #[command(flatten)]
    changes: SetArguments,
    #[command(flatten)]
    job: JobArguments,
}

fn checkpoint_choice(text: &str) -> std::result::Result<CheckpointChoice, String> {
    match text.parse::<f64>() {
        Ok(time) if time >= 0.0 => Ok(CheckpointChoice::Time(time)),
        Ok(_) => Err("a run has no times before 0".into()),
        Err(_) => Ok(CheckpointChoice::File(text.into())),
    }
}

pub(super) fn execute(arguments: RestartArguments, invocation: &Invocation) -> Result<()> {
    let RestartArguments { directory, output, from, changes, job } = arguments;
    let (job, mut warnings) = (job.job(invocation), Warnings::default());
    let read = || stored_input(&directory, &changes.sets, job.world.size(), &mut warnings);
    let (mut input, locator) = share(&job.world, read)?;
    let (is_branch, progress) = (output.is_some(), &mut Reporter::new());
    input.output.directory = Some(output.unwrap_or(directory.clone()));
    let summary = match is_branch {
        true => job::evolve_branch(
            &job,
            &input,
            &Branch { folder: directory, from },
            warnings,
            progress,
        ),
        false => job::evolve(&job, &input, Existing::Restart, warnings, progress),
    };
    invocation.print(closing_line(input, summary.map_err(|error| locator.locate(error))?))
}

//! `rwz restart`.

use std::path::PathBuf;

use super::arguments::{JobArguments, SetArguments, share};
use crate::error::Result;
use crate::job::{Existing, stored_input};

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

pub fn execute(RestartArguments { directory, changes, job }: RestartArguments) -> Result<()> {
    let job = job.job();
    let (mut input, locator) = share(|| stored_input(&directory, &changes.sets, job.world.size()))?;
    input.output.directory = Some(directory);
    super::run::evolve(&job, input, Existing::Restart, &locator)
}

//! Groups of arguments that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueHint;

use super::Invocation;
use crate::error::{Error, Result};
use crate::input::{Origins, WallTime};
use crate::job::{Existing, Job};
use crate::parallel::World;
use crate::problem::Input;

#[derive(clap::Args)]
pub struct SetArguments {
    /// Replace a key's value, as in --set grid.cells=4000 or --set 'modes.l=[2,3]'
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub sets: Vec<String>,
}

#[derive(clap::Args)]
pub struct ProblemArguments {
    /// The YAML input
    #[arg(value_hint = ValueHint::FilePath)]
    pub input: PathBuf,
    #[command(flatten)]
    pub changes: SetArguments,
}

impl ProblemArguments {
    /// Reads the input on this rank alone. Its folder is `output`, its own, or else `out/NAME`.
    pub fn read(&self, output: Option<&Path>) -> Result<(Input, Origins)> {
        let (mut input, origins) = Input::load(&self.input, &self.changes.sets)?;
        self.choose_directory(&mut input, output);
        Ok((input, origins))
    }

    /// Collective. As `read`, but the root reads for all.
    pub fn load(&self, world: &World, output: Option<&Path>) -> Result<(Input, Locator)> {
        let (mut input, locator) = share(world, || Input::load(&self.input, &self.changes.sets))?;
        self.choose_directory(&mut input, output);
        Ok((input, locator))
    }

    fn choose_directory(&self, input: &mut Input, output: Option<&Path>) {
        let named = output.map(PathBuf::from).or(input.output.directory.take());
        let default = || Path::new("out").join(self.input.file_stem().unwrap_or_default());
        input.output.directory = Some(named.unwrap_or_else(default));
    }
}

/// Knows on the root, which alone reports errors, where each key was written.
pub struct Locator(Option<Origins>);

impl Locator {
    pub fn locate(&self, error: Error) -> Error {
        match &self.0 {
            Some(origins) => origins.locate(error),
            None => error,
        }
    }
}

/// Collective. Gives all ranks the input that the root reads.
pub fn share(
    world: &World,
    read: impl FnOnce() -> Result<(Input, Origins)>,
) -> Result<(Input, Locator)> {
    let mut locator = Locator(None);
    let input = world.on_root(|| {
        let (input, origins) = read()?;
        locator.0 = Some(origins);
        Ok(input)
    })?;
    Ok((input, locator))
}

#[derive(clap::Args)]
pub struct JobArguments {
    /// Threads of each rank [default: RAYON_NUM_THREADS, or the rank's share of the processors]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Stop with a checkpoint before this much wall time has passed
    #[arg(long, value_name = "HH:MM:SS")]
    walltime: Option<WallTime>,
}

impl JobArguments {
    pub(super) fn job(&self, Invocation { world, started, stop }: &Invocation) -> Job {
        Job {
            world: world.clone(),
            stop: stop.clone(),
            alarm: None,
            threads: self.threads.map_or_else(|| world.default_threads(), usize::from),
            deadline: self.walltime.map(|limit| *started + Duration::from_secs_f64(limit.0)),
        }
    }
}

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct ExistingArguments {
    /// Continue from the folder's newest sound checkpoint, or start if it has none
    #[arg(long)]
    resume: bool,
    /// Replace the run that the folder holds
    #[arg(long)]
    overwrite: bool,
}

impl ExistingArguments {
    pub fn choice(&self) -> Existing {
        match (self.resume, self.overwrite) {
            (true, _) => Existing::Resume,
            (_, true) => Existing::Overwrite,
            _ => Existing::Refuse,
        }
    }
}

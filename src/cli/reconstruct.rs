//! `rwz reconstruct`.

use std::path::PathBuf;

use clap::ValueHint;

use crate::error::Result;
use crate::postprocess::slice::{ReconstructOptions, reconstruct};

#[derive(clap::Args)]
pub struct ReconstructArguments {
    /// The folder of a run with output.snapshot_interval set
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    run: PathBuf,
    /// The HDF5 file to write
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    overwrite: bool,
    #[command(flatten)]
    options: ReconstructOptions,
}

pub fn execute(arguments: ReconstructArguments) -> Result<()> {
    let ReconstructArguments { run, output, overwrite, options } = arguments;
    super::print(reconstruct(&run, &output, overwrite, &options)?)
}

//! `rwz export`.

use std::path::PathBuf;

use clap::ValueHint::DirPath;

use crate::error::Result;
use crate::postprocess::export::{Format, export};

#[derive(clap::Args)]
pub struct ExportArguments {
    /// The folder of a run; of a convergence study, the finest level is taken
    #[arg(value_name = "DIR", value_hint = DirPath)]
    directory: PathBuf,
    /// The format, which has its own units and signs
    #[arg(long, ignore_case = true)]
    format: Format,
    /// The folder for the files
    #[arg(short, long, value_name = "OUT", value_hint = DirPath)]
    output: PathBuf,
    /// Replace files of the same names
    #[arg(long)]
    overwrite: bool,
}

pub fn execute(
    ExportArguments { directory, format, output, overwrite }: ExportArguments,
) -> Result<()> {
    let files = export(&directory, format, &output, overwrite)?;
    files.iter().try_for_each(|file| super::print(file.display()))
}

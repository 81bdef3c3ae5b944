//! `rwz export`.

use std::path::PathBuf;

use clap::ValueHint::DirPath;

use super::values::one_of;
use crate::error::Result;
use crate::postprocess::export::{ExportFormat, FORMATS, export};
use crate::warning::Warnings;

#[derive(clap::Args)]
pub struct ExportArguments {
    /// The folder of a run; of a convergence study, the finest level is taken
    #[arg(value_name = "DIR", value_hint = DirPath)]
    directory: PathBuf,
    /// The format, which has its own units and signs
    #[arg(long, ignore_case = true)]
    #[arg(value_parser = one_of(FORMATS.map(|format| (format.name, format.help, format))))]
    format: ExportFormat,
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
    let files = export(&directory, format, &output, overwrite, &mut Warnings::default())?;
    files.iter().try_for_each(|file| super::print(file.display()))
}

//! `rwz export`.

use std::path::PathBuf;

use clap::ValueHint::DirPath;

use super::values::one_of;
use crate::error::Result;
use crate::postprocess::export::{ExportFormat, ExportedOrder, FORMATS, export};
use crate::warning::Warnings;

const ORDERS: [(&str, &str, ExportedOrder); 3] = [
    ("first", "The first order, at every observer", ExportedOrder::First),
    ("second", "The second order alone, at null infinity", ExportedOrder::Second),
    ("sum", "The strain and Ψ4 of both together, at null infinity", ExportedOrder::Sum),
];

#[derive(clap::Args)]
pub struct ExportArguments {
    /// The folder of a run; of a convergence study, the finest level is taken
    #[arg(value_name = "DIR", value_hint = DirPath)]
    directory: PathBuf,
    /// The format, which has its own units and signs
    #[arg(long, ignore_case = true)]
    #[arg(value_parser = one_of(FORMATS.map(|format| (format.name, format.help, format))))]
    format: ExportFormat,
    /// Which order of the perturbation; by default the first
    #[arg(long, ignore_case = true, value_parser = one_of(ORDERS))]
    order: Option<ExportedOrder>,
    /// The folder for the files
    #[arg(short, long, value_name = "OUT", value_hint = DirPath)]
    output: PathBuf,
    /// Replace files of the same names
    #[arg(long)]
    overwrite: bool,
}

pub fn execute(
    ExportArguments { directory, format, order, output, overwrite }: ExportArguments,
) -> Result<()> {
    let files = export(&directory, (format, order), &output, overwrite, &mut Warnings::default())?;
    files.iter().try_for_each(|file| super::print(file.display()))
}

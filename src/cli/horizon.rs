//! `rwz horizon`.

use std::path::PathBuf;

use clap::ValueHint;

use super::values::finite;
use crate::error::Result;
use crate::postprocess::horizon::{SurfaceChoice, write_horizon};
use crate::warning::Warnings;

const HEADING: &str = "The surface";
const DEFAULT_RESOLUTION: u32 = 100;

#[derive(clap::Args)]
pub struct HorizonArguments {
    /// The folder of a run that observed the horizon; of a study, the finest level is taken
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    directory: PathBuf,
    /// The HDF5 file to write
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    overwrite: bool,
    /// Also write the surface for ParaView, at the coordinate time of a row
    #[arg(long, value_name = "T", help_heading = HEADING)]
    #[arg(value_parser = finite, allow_negative_numbers = true)]
    time: Option<f64>,
    /// Cells from pole to pole; there are twice as many in φ [default: 100]
    #[arg(long, value_name = "N", help_heading = HEADING, requires = "time")]
    #[arg(value_parser = clap::value_parser!(u32).range(4..=1000))]
    resolution: Option<u32>,
    /// The factor by which the deformation is drawn [default: to a fifth of the radius]
    #[arg(long, value_name = "FACTOR", help_heading = HEADING, requires = "time")]
    #[arg(value_parser = finite)]
    magnify: Option<f64>,
}

pub fn execute(arguments: HorizonArguments) -> Result<()> {
    let HorizonArguments { directory, output, overwrite, time, resolution, magnify } = arguments;
    let cells = resolution.unwrap_or(DEFAULT_RESOLUTION);
    let surface = time.map(|time| SurfaceChoice { time, cells, magnification: magnify });
    super::print(write_horizon(&directory, &output, overwrite, surface, &mut Warnings::default())?)
}

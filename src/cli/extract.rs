//! `rwz extract`.

use std::path::PathBuf;

use clap::ValueHint;

use super::values::{curvature_sign, finite, one_of};
use crate::boundaries::worldtube::{CceOptions, MOrder, RadialDerivative};
use crate::error::{Error, Result};
use crate::formats::worldtube::is_cce;
use crate::initial_data::from_file::CurvatureSign;
use crate::input::limits::MAX_L;
use crate::postprocess::slice::{self, ExtractOptions};
use crate::postprocess::worldtube;
use crate::warning::Warnings;

const SLICE: &str = "Slice";
const WORLDTUBE: &str = "Worldtube";

#[derive(clap::Args)]
pub struct ExtractArguments {
    /// A slice's ADM data, as a text table or an HDF5 slice file, or the CCE worldtube files of a
    /// simulation's segments
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// The HDF5 file to write; for one mode of a slice, a name in .csv gives a text table
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    overwrite: bool,
    /// The l of a text table [default: the input's, or else 2]
    #[arg(short, long = "l", help_heading = SLICE)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_L)))]
    l: Option<u32>,
    /// The m of a text table [default: the input's, or else 0]
    #[arg(short, long = "m", help_heading = SLICE)]
    m: Option<u32>,
    /// An input that gives the mass and the slicing [default: Kerr-Schild with M = 1]
    #[arg(long, value_name = "INPUT", help_heading = SLICE)]
    input: Option<PathBuf>,
    /// Replace a key of that input, as in --set mass=2 --set background.slicing=schwarzschild
    #[arg(long = "set", value_name = "KEY=VALUE", help_heading = SLICE)]
    sets: Vec<String>,
    /// The slice's time, on a time-dependent slicing [default: 0]
    #[arg(long, value_name = "T", help_heading = SLICE, value_parser = finite)]
    #[arg(allow_negative_numbers = true)]
    time: Option<f64>,
    /// The file's sign of K_ij [default: what it states, or else plus]
    #[arg(long, value_name = "SIGN", help_heading = SLICE, ignore_case = true)]
    #[arg(value_parser = curvature_sign())]
    curvature_sign: Option<CurvatureSign>,
    /// The worldtube's coordinate radius [default: from the file's name]
    #[arg(long, value_name = "R", help_heading = WORLDTUBE, allow_negative_numbers = true)]
    radius: Option<f64>,
    /// The order of m among the columns [default: from the file's legend]
    #[arg(long, value_name = "ORDER", help_heading = WORLDTUBE, ignore_case = true)]
    #[arg(value_parser = one_of([
        ("ascending", "m = −l first, as the Einstein Toolkit writes", MOrder::Ascending),
        ("descending", "m = +l first, as SpEC writes", MOrder::Descending),
    ]))]
    m_order: Option<MOrder>,
    /// What the Dr datasets hold [default: plain]
    #[arg(long, value_name = "KIND", help_heading = WORLDTUBE, ignore_case = true)]
    #[arg(value_parser = one_of([
        ("plain", "The derivative along the coordinate radius", RadialDerivative::Plain),
        (
            "old-spec",
            "That derivative over √(g^rr), as in SpEC files without a version history",
            RadialDerivative::OldSpec,
        ),
    ]))]
    radial_derivative: Option<RadialDerivative>,
}

pub fn execute(arguments: ExtractArguments) -> Result<()> {
    let ExtractArguments { files, output, overwrite, l, m, input, sets, time, .. } = arguments;
    let ExtractArguments { curvature_sign, radius, m_order, radial_derivative, .. } = arguments;
    let slice = ExtractOptions { l, m, input, sets, time, curvature_sign };
    let worldtube = CceOptions { radius, m_order, radial_derivative };
    let warnings = &mut Warnings::default();
    files.iter().try_for_each(|file| slice::check_output(&output, file, overwrite))?;
    if let Some(other) = files.iter().find(|file| files.len() > 1 && !is_cce(file)) {
        let problem =
            "this is no CCE worldtube file, and only those are joined; give one slice at a time";
        return Err(Error::input(problem).at(other.display()));
    }
    let file = &files[0];
    let summary = match is_cce(file) {
        true if slice == ExtractOptions::default() => {
            worldtube::extract(&files.iter().cloned().collect(), &output, &worldtube, warnings)
        }
        false if worldtube == CceOptions::default() => {
            slice::extract(file, &output, &slice, warnings)
        }
        is_worldtube => {
            let (kind, other) = if is_worldtube { ("a", SLICE) } else { ("no", WORLDTUBE) };
            let problem = format!(
                "this is {kind} CCE worldtube file, so the options that --help lists under {other} \
                 do not apply"
            );
            Err(Error::input(problem).at(file.display()))
        }
    };
    super::print(summary?)
}

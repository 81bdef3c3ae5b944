//! `rwz extract`.

use std::path::PathBuf;

use clap::ValueHint;

use crate::boundaries::worldtube::CceOptions;
use crate::error::{Error, Result};
use crate::postprocess::slice::{self, ExtractOptions};
use crate::postprocess::worldtube;

#[derive(clap::Args)]
pub struct ExtractArguments {
    /// A slice's ADM data, as a text table or an HDF5 slice file, or a CCE worldtube file
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The HDF5 file to write; for one mode of a slice, a name in .csv gives a text table
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    overwrite: bool,
    #[command(flatten)]
    slice: ExtractOptions,
    #[command(flatten)]
    worldtube: CceOptions,
}

pub fn execute(arguments: ExtractArguments) -> Result<()> {
    let ExtractArguments { file, output, overwrite, slice, worldtube } = arguments;
    slice::check_output(&output, &file, overwrite)?;
    let summary = match worldtube::recognises(&file) {
        true if slice == ExtractOptions::default() => {
            worldtube::extract(&file, &output, &worldtube)
        }
        false if worldtube == CceOptions::default() => slice::extract(&file, &output, &slice),
        is_worldtube => {
            let (kind, other) = if is_worldtube { ("a", "Slice") } else { ("no", "Worldtube") };
            let problem = format!(
                "this is {kind} CCE worldtube file, so the options that --help lists under {other} \
                 do not apply"
            );
            Err(Error::input(problem).at(file.display()))
        }
    };
    super::print(summary?)
}

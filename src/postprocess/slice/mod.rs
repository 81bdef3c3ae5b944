//! One slice in both directions: the metric of a stored slice, and the master functions of ADM data.

mod extract;
mod low_gauge;
mod points;
mod reconstruct;

pub use extract::{ExtractOptions, extract};
pub use points::{CutPlane, PointChoice};
pub use reconstruct::{ReconstructOptions, reconstruct};

use std::path::Path;

use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::formats::hdf::HdfWriter;
use crate::formats::slice::group_name;
use crate::physics::Mode;

/// Writes a dataset for each name. Every point has the same names in the same order.
fn write_columns(
    writer: &HdfWriter,
    mode: Mode,
    points: impl ExactSizeIterator<Item: IntoIterator<Item = (&'static str, Complex64)>>,
) -> Result<()> {
    let (count, mut columns) = (points.len(), Vec::new());
    for (index, (name, value)) in points.flat_map(|values| values.into_iter().enumerate()) {
        if index == columns.len() {
            columns.push((format!("{}/{name}", group_name(mode)), Vec::with_capacity(count)));
        }
        columns[index].1.push(value);
    }
    columns.iter().try_for_each(|(path, column)| writer.dataset(path, column))
}

/// Refuses an output that would replace its own source, or any other file without `overwrite`.
pub fn check_output(output: &Path, source: &Path, overwrite: bool) -> Result<()> {
    let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty());
    let problem = if output.is_dir() {
        "this is a folder; name a file"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "its folder does not exist"
    } else if !output.exists() {
        return Ok(());
    } else if output.canonicalize().ok() == source.canonicalize().ok() {
        "this is the file that is being read; choose another name"
    } else if overwrite {
        return Ok(());
    } else {
        "the file exists; use --overwrite to replace it"
    };
    Err(Error::input(problem).at(output.display()))
}

//! One slice in both directions: the metric of a stored slice, and the master functions of ADM data.

mod extract;
mod points;
mod reconstruct;

pub use extract::{ExtractOptions, extract};
pub use points::{CutPlane, PointChoice};
pub use reconstruct::{ReconstructOptions, reconstruct};

use std::path::Path;

use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::formats::slice::{SliceWriter, group_name};
use crate::physics::Mode;

/// Gathers named values, point by point, into one column for each name.
struct NamedColumns {
    points: usize,
    named: Vec<(&'static str, Vec<Complex64>)>,
}

impl NamedColumns {
    fn new(points: usize) -> Self {
        Self { points, named: Vec::new() }
    }

    /// Every point has the same names in the same order.
    fn push(&mut self, values: impl Iterator<Item = (&'static str, Complex64)>) {
        for (index, (name, value)) in values.enumerate() {
            if index == self.named.len() {
                self.named.push((name, Vec::with_capacity(self.points)));
            }
            self.named[index].1.push(value);
        }
    }

    fn write(&self, writer: &SliceWriter, mode: Mode) -> Result<()> {
        let group = group_name(mode);
        self.named
            .iter()
            .try_for_each(|(name, column)| writer.dataset(&format!("{group}/{name}"), column))
    }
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

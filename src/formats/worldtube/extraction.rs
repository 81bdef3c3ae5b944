//! The file that `rwz extract` makes of a worldtube. It is written in pieces.

use std::path::Path;

use hdf5::{Dataset, File};
use ndarray::{ArrayView1, ArrayView2, s};
use num_complex::Complex64;

use crate::error::Result;
use crate::formats::disk::{self, Durability};
use crate::formats::hdf::{create_closed, write_failure, write_modes, write_standard_attributes};
use crate::physics::Mode;

/// The datasets with a row for each time and a column for each mode.
const MASTER_SERIES: [&str; 4] = ["master", "master_dot", "master_t", "master_x"];
/// How many values of one series are held before they are written.
const PIECE: usize = 1 << 16;

pub struct ExtractionWriter<'a> {
    path: &'a Path,
    file: &'a File,
    series: Vec<(Dataset, Vec<Complex64>)>,
    modes: usize,
    written: usize,
}

/// Makes the file, with `rows` times, if `fill` succeeds. `settings` is its `input` attribute.
pub fn write_extraction<T>(
    path: &Path,
    settings: &str,
    modes: &[Mode],
    rows: usize,
    fill: impl FnOnce(&mut ExtractionWriter) -> Result<T>,
) -> Result<T> {
    let mut outcome = None;
    disk::replace(path, Durability::Cached, |partial| {
        let written = create_closed(partial, |file| {
            write_standard_attributes(file, "worldtube", settings)?;
            write_modes(file, modes)?;
            let create = |name: &&str| {
                let dataset = file.new_dataset::<Complex64>().shape((rows, modes.len()));
                Ok((dataset.create(*name)?, Vec::new()))
            };
            let series = MASTER_SERIES.iter().map(create).collect::<hdf5::Result<_>>()?;
            let mut writer =
                ExtractionWriter { path, file, series, modes: modes.len(), written: 0 };
            outcome = Some(fill(&mut writer));
            writer.flush()
        });
        match &outcome {
            Some(Err(error)) => Err(error.clone()),
            _ => written.map_err(|error| write_failure(path, &error)),
        }
    })?;
    outcome.expect("the file was filled")
}

impl ExtractionWriter<'_> {
    /// Adds a time: for each mode, Z and its derivatives along Killing time, t and x.
    pub fn push(&mut self, row: impl Iterator<Item = [Complex64; 4]>) -> Result<()> {
        for values in row {
            self.series.iter_mut().zip(values).for_each(|((_, held), value)| held.push(value));
        }
        if self.series[0].1.len() >= PIECE {
            self.flush().map_err(|error| write_failure(self.path, &error))?;
        }
        Ok(())
    }

    pub fn scalars(&self, name: &str, values: &[f64]) -> Result<()> {
        let dataset = self.file.new_dataset_builder().with_data(ArrayView1::from(values));
        dataset.create(name).map(drop).map_err(|error| write_failure(self.path, &error))
    }

    pub fn vectors(&self, name: &str, values: &[[f64; 3]]) -> Result<()> {
        let dataset = self.file.new_dataset_builder().with_data(ArrayView2::from(values));
        dataset.create(name).map(drop).map_err(|error| write_failure(self.path, &error))
    }

    fn flush(&mut self) -> hdf5::Result<()> {
        let rows = self.series[0].1.len() / self.modes;
        for (dataset, held) in self.series.iter_mut().filter(|_| rows > 0) {
            let piece = ArrayView2::from_shape((rows, self.modes), held.as_slice())?;
            dataset.write_slice(piece, s![self.written..self.written + rows, ..])?;
            held.clear();
        }
        self.written += rows;
        Ok(())
    }
}

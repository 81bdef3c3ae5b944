//! `extrapolated.h5`, which is laid out as `waveforms.h5` is.

use std::path::Path;

use ndarray::Array2;
use num_complex::Complex64;

use super::waveforms::WaveformFile;
use crate::error::{Context, Result};
use crate::formats::disk::Durability;
use crate::formats::hdf;

pub struct Extrapolation<'a>(&'a hdf5::File);

impl Extrapolation<'_> {
    pub fn real(&self, name: &str, values: &[f64]) -> Result<()> {
        self.0.new_dataset_builder().with_data(values).create(name).map(drop).context(name)
    }

    pub fn complex(&self, name: &str, columns: &[Vec<Complex64>]) -> Result<()> {
        let shape = (columns.first().map_or(0, Vec::len), columns.len());
        let table = Array2::from_shape_fn(shape, |(row, column)| columns[column][row]);
        self.0.new_dataset_builder().with_data(&table).create(name).map(drop).context(name)
    }
}

/// Writes the labels of the `finest` level, and the series that `fill` adds.
pub fn write_extrapolation(
    path: &Path,
    finest: &WaveformFile,
    fill: impl FnOnce(&Extrapolation) -> Result<()>,
) -> Result<()> {
    hdf::write_file(path, Durability::Cached, |file| {
        hdf::write_standard_attributes(file, "extrapolated", &finest.input)?;
        hdf::write_modes(file, &finest.modes)?;
        hdf::write_harmonics(file, &finest.harmonics)?;
        fill(&Extrapolation(file)).map_err(|error| error.to_string().into())
    })
}

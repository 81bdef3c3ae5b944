//! The file that `rwz extract` makes of a worldtube. It is written in pieces.

use hdf5::Dataset;
use ndarray::{ArrayView2, s};
use num_complex::Complex64;

use crate::error::Result;
use crate::formats::hdf::{HdfWriter, write_modes, write_standard_attributes};
use crate::physics::Mode;

/// The datasets with a row for each time and a column for each mode.
const MASTER_SERIES: [&str; 4] = ["master", "master_dot", "master_t", "master_x"];
/// How many values of one series are held before they are written.
const PIECE: usize = 1 << 16;

pub struct ExtractionWriter<'a> {
    writer: &'a HdfWriter<'a>,
    series: Vec<(Dataset, Vec<Complex64>)>,
    modes: usize,
    written: usize,
}

impl<'a> ExtractionWriter<'a> {
    /// Begins a file of `rows` times. `settings` is its `input` attribute.
    pub fn new(writer: &'a HdfWriter, settings: &str, modes: &[Mode], rows: usize) -> Result<Self> {
        writer.check(write_standard_attributes(writer.file, "worldtube", settings))?;
        writer.check(write_modes(writer.file, modes))?;
        let create = |name| {
            let dataset = writer.file.new_dataset::<Complex64>().shape((rows, modes.len()));
            Ok((writer.check(dataset.create(name))?, Vec::new()))
        };
        let series = MASTER_SERIES.into_iter().map(create).collect::<Result<_>>()?;
        Ok(Self { writer, series, modes: modes.len(), written: 0 })
    }

    /// Adds a time: for each mode, Z and its derivatives along Killing time, t and x.
    pub fn push(&mut self, row: impl Iterator<Item = [Complex64; 4]>) -> Result<()> {
        for values in row {
            self.series.iter_mut().zip(values).for_each(|((_, held), value)| held.push(value));
        }
        if self.series[0].1.len() >= PIECE { self.flush() } else { Ok(()) }
    }

    /// Writes the rows that are held. It must be called after the last.
    pub fn flush(&mut self) -> Result<()> {
        let rows = self.series[0].1.len() / self.modes;
        for (dataset, held) in self.series.iter_mut().filter(|_| rows > 0) {
            let piece = ArrayView2::from_shape((rows, self.modes), held).expect("rows are whole");
            self.writer
                .check(dataset.write_slice(piece, s![self.written..self.written + rows, ..]))?;
            held.clear();
        }
        self.written += rows;
        Ok(())
    }
}

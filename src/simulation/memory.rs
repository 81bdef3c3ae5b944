//! Rows kept in memory, series by series.

use ndarray::{Array2, ArrayView1, ArrayView2};
use num_complex::Complex64;

use crate::analysis::record::SeriesStore;
use crate::error::{Error, Result};
use crate::solver::series::SeriesSpec;
use crate::solver::{EMPTY_SUM, Output, Rows, Tables};

pub struct MemoryOutput {
    tables: Tables<Vec<SeriesSpec>>,
    /// For each series of both tables in turn, its part of every row.
    numbers: Vec<Vec<f64>>,
}

impl MemoryOutput {
    pub fn new(tables: Tables<Vec<SeriesSpec>>) -> Self {
        let numbers = vec![Vec::new(); tables.waveforms.len() + tables.monitors.len()];
        Self { tables, numbers }
    }

    fn series(&self) -> impl Iterator<Item = (&SeriesSpec, &Vec<f64>)> {
        self.tables.both().into_iter().flatten().zip(&self.numbers)
    }

    /// A series of the wanted kind. The error lists those that are nearest to `path`.
    fn find(&self, path: &str, complex: bool) -> Result<(&SeriesSpec, &Vec<f64>)> {
        let of_kind = || self.series().filter(|(series, _)| series.complex == complex);
        of_kind().find(|(series, _)| series.path == path).ok_or_else(|| {
            let folder = |path: &str| path.split('/').next().map(String::from);
            let paths = of_kind().map(|(series, _)| &*series.path);
            let near =
                paths.filter(|other| folder(other) == folder(path)).collect::<Vec<_>>().join(", ");
            Error::input(format!("there is no such series as {path}; there are: {near}"))
        })
    }

    pub fn real_view(&self, path: &str) -> Result<ArrayView1<'_, f64>> {
        Ok(self.find(path, false)?.1.into())
    }

    pub fn complex_view(&self, path: &str) -> Result<ArrayView2<'_, Complex64>> {
        let (series, numbers) = self.find(path, true)?;
        let shape = (numbers.len() / series.width(), series.width() / 2);
        Ok(ArrayView2::from_shape(shape, bytemuck::cast_slice(numbers)).expect("rows are whole"))
    }
}

impl Output for MemoryOutput {
    fn append(&mut self, rows: &Rows) -> Result<()> {
        let (waveforms, monitors) = self.numbers.split_at_mut(self.tables.waveforms.len());
        let tables = self.tables.both().into_iter().zip([waveforms, monitors]);
        for ((table, kept), parts) in tables.zip(rows.both()) {
            let first = kept[0].len() / table[0].width();
            for (series, kept) in table.iter().zip(&mut *kept) {
                kept.resize((first + parts.count) * series.width(), EMPTY_SUM);
            }
            for part in parts.iter() {
                let start = (first + part.row) * table[part.series].width() + part.start;
                part.add_to(&mut kept[part.series][start..]);
            }
        }
        Ok(())
    }
}

impl SeriesStore for &MemoryOutput {
    fn has(&self, path: &str) -> bool {
        self.series().any(|(series, _)| series.path == path)
    }

    fn real(&self, path: &str) -> Result<Vec<f64>> {
        Ok(self.real_view(path)?.to_vec())
    }

    fn complex(&self, path: &str) -> Result<Array2<Complex64>> {
        Ok(self.complex_view(path)?.to_owned())
    }
}

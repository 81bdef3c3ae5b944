//! `waveforms.h5`: the time series of a run.
//!
//! The file is always written whole and put in place by renaming, so that a reader never meets a
//! half-written one, during the run or after a crash.

use std::ops::Range;
use std::path::{Path, PathBuf};

use hdf5::{Dataset, File, H5Type, Selection};
use ndarray::{Array1, Array2, ArrayD, ArrayView2, s};
use num_complex::Complex64;

use super::journal::{self, Journal};
use super::names::WAVEFORMS;
use super::shared::allocate;
use crate::analysis::record::SeriesStore;
use crate::error::{Error, Result};
use crate::formats::disk::Durability;
use crate::formats::hdf;
use crate::physics::Mode;
use crate::problem::Problem;
use crate::solver::series::{
    BY_HARMONIC, RETARDED_TIME, SeriesSpec, TIME, WORLDTUBE_TIME, monitor_path, observer_path,
    placed, row_width,
};

const KIND: &str = "waveforms";

pub fn path(run: &Path) -> PathBuf {
    run.join(WAVEFORMS)
}

/// Whether the folder has a waveform file that some version of rwz wrote.
pub fn is_own(run: &Path) -> bool {
    hdf::open(&path(run)).is_ok_and(|file| file.attr("rwz_format").is_ok())
}

/// Replaces the run's waveform file by one with all rows of the journals.
pub fn publish(
    run: &Path,
    problem: &Problem,
    journals: &[Journal],
    durability: Durability,
) -> Result<()> {
    hdf::write_file(&path(run), durability, |file| {
        hdf::write_standard_attributes(file, KIND, &problem.resolved.to_yaml())?;
        hdf::write_modes(file, &problem.system.modes)?;
        hdf::write_harmonics(file, &problem.system.harmonics())?;
        journals.iter().try_for_each(|journal| write_table(file, journal))?;
        write_worldtube_times(file, problem)
    })
}

fn write_worldtube_times(file: &File, problem: &Problem) -> hdf5::Result<()> {
    let Some(offset) = problem.worldtube_offset else { return Ok(()) };
    for observer in problem.system.observers.iter().filter(|observer| !observer.looks_inwards()) {
        let path = |quantity| observer_path(&observer.name, quantity);
        let times = file.dataset(&path(RETARDED_TIME))?.read_1d::<f64>()? + offset;
        file.new_dataset_builder().with_data(&times).create(&*path(WORLDTUBE_TIME))?;
    }
    Ok(())
}

fn write_table(file: &File, journal: &Journal) -> hdf5::Result<()> {
    let table = &journal.table;
    let create = |series: &SeriesSpec| {
        let allocate = if series.complex { allocate::<Complex64> } else { allocate::<f64> };
        allocate(file, &series.path, &shape(series, journal.rows()))
    };
    let datasets = table.iter().map(create).collect::<hdf5::Result<Vec<_>>>()?;
    for rows in journal::pieces(table, journal.rows()) {
        let values = journal.read(rows.clone()).map_err(|error| error.to_string())?;
        let values = ArrayView2::from_shape((rows.len(), row_width(table)), &values)?;
        for ((series, columns), dataset) in placed(table).zip(&datasets) {
            let part = values.slice(s![.., columns]);
            if series.complex {
                let (re, im) = (part.slice(s![.., ..;2]), part.slice(s![.., 1..;2]));
                let numbers = re.iter().zip(im).map(|(&re, &im)| Complex64::new(re, im));
                write_rows(dataset, series, rows.clone(), numbers.collect())?;
            } else {
                write_rows(dataset, series, rows.clone(), part.iter().copied().collect())?;
            }
        }
    }
    Ok(())
}

fn write_rows<T: H5Type>(
    dataset: &Dataset,
    series: &SeriesSpec,
    rows: Range<usize>,
    values: Vec<T>,
) -> hdf5::Result<()> {
    let values = ArrayD::from_shape_vec(shape(series, rows.len()), values)?;
    dataset.write_slice(&values, selection(series, rows))
}

/// Some rows of a table, as its journal had them.
pub(super) fn read_rows(
    file: &File,
    table: &[SeriesSpec],
    rows: Range<usize>,
) -> hdf5::Result<Vec<f64>> {
    let mut values = Array2::zeros((rows.len(), row_width(table)));
    for (series, columns) in placed(table) {
        let (dataset, part) = (file.dataset(&series.path)?, selection(series, rows.clone()));
        let numbers: Vec<f64> = if series.complex {
            let numbers: ArrayD<Complex64> = dataset.read_slice(part)?;
            numbers.iter().flat_map(|number| [number.re, number.im]).collect()
        } else {
            let numbers: ArrayD<f64> = dataset.read_slice(part)?;
            numbers.into_iter().collect()
        };
        let numbers = Array2::from_shape_vec((rows.len(), series.width()), numbers)?;
        values.slice_mut(s![.., columns]).assign(&numbers);
    }
    Ok(values.into_raw_vec_and_offset().0)
}

fn shape(series: &SeriesSpec, rows: usize) -> Vec<usize> {
    std::iter::once(rows).chain(series.columns).collect()
}

fn selection(series: &SeriesSpec, rows: Range<usize>) -> Selection {
    if series.columns.is_some() { (rows, ..).into() } else { rows.into() }
}

/// A waveform file, open for reading. A series is read when it is asked for.
pub struct WaveformFile {
    file: File,
    /// The resolved input.
    pub input: String,
    pub modes: Vec<Mode>,
    pub harmonics: Vec<(u32, i32)>,
    /// The observers' names, in alphabetical order.
    pub observers: Vec<String>,
}

impl WaveformFile {
    /// Opens the waveform file in a run's folder.
    pub fn open(run: &Path) -> Result<Self> {
        let file = hdf::open_own(&path(run), KIND)?;
        let harmonics = hdf::read_labels(&file, "harmonics", |row| match *row {
            [l, m] if m.saturating_abs() <= l => Some((l.try_into().ok()?, m.try_into().ok()?)),
            _ => None,
        })?;
        let observers = file.group("observers").and_then(|group| group.member_names());
        Ok(Self {
            input: hdf::read_text(&file, "input")?,
            modes: hdf::read_modes(&file)?,
            harmonics,
            observers: observers.unwrap_or_default(),
            file,
        })
    }

    /// A dataset that has as many rows as the times of its table.
    fn series(&self, path: &str, dimensions: usize) -> Result<Dataset> {
        let is_monitor = path.starts_with(&monitor_path(""));
        let times = if is_monitor { &monitor_path(TIME) } else { TIME };
        let mut shape = hdf::dataset(&self.file, path, dimensions)?.shape();
        shape[0] = hdf::dataset(&self.file, times, 1)?.size();
        hdf::shaped_dataset(&self.file, path, &shape)
    }
}

impl SeriesStore for WaveformFile {
    fn has(&self, path: &str) -> bool {
        self.file.dataset(path).is_ok()
    }

    fn real(&self, path: &str) -> Result<Vec<f64>> {
        let values: Array1<f64> = hdf::read_all(&self.series(path, 1)?)?;
        Ok(values.to_vec())
    }

    fn complex(&self, path: &str) -> Result<Array2<Complex64>> {
        let dataset = self.series(path, 2)?;
        let by_harmonic = BY_HARMONIC.iter().any(|quantity| path.ends_with(quantity));
        let columns = if by_harmonic { self.harmonics.len() } else { self.modes.len() };
        if dataset.shape()[1] != columns {
            let problem = format!("{path} needs {columns} columns");
            return Err(Error::input(problem).at(self.file.filename()));
        }
        hdf::read_all(&dataset)
    }
}

//! Reads `waveforms.h5`, the time series of a run. [`rows`](super::rows) writes it.

use std::path::{Path, PathBuf};

use hdf5::{Dataset, File};
use ndarray::{Array1, Array2};
use num_complex::Complex64;

use super::names::WAVEFORMS;
use crate::analysis::record::SeriesStore;
use crate::error::{Error, Result};
use crate::formats::hdf;
use crate::physics::Mode;
use crate::solver::series::{BY_HARMONIC, SECOND_ORDER, TIME, monitor_path};

pub(super) const KIND: &str = "waveforms";

pub fn path(run: &Path) -> PathBuf {
    run.join(WAVEFORMS)
}

/// Whether the folder has a waveform file that some version of rwz wrote.
pub fn is_own(run: &Path) -> bool {
    hdf::open(&path(run)).is_ok_and(|file| file.attr("rwz_format").is_ok())
}

/// A waveform file, open for reading. A series is read when it is asked for.
pub struct WaveformFile {
    file: File,
    /// The resolved input.
    pub input: String,
    pub modes: Vec<Mode>,
    pub harmonics: Vec<(u32, i32)>,
    /// The second-order modes.
    pub children: Vec<Mode>,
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
        let children = file.group("second_order").ok().map(|group| hdf::read_modes(&group));
        Ok(Self {
            input: hdf::read_text(&file, "input")?,
            modes: hdf::read_modes(&file)?,
            harmonics,
            children: children.transpose()?.unwrap_or_default(),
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
        let columns = match (path.starts_with(SECOND_ORDER), by_harmonic) {
            (false, true) => self.harmonics.len(),
            (false, false) => self.modes.len(),
            (true, true) => Mode::harmonics(&self.children).len(),
            (true, false) => self.children.len(),
        };
        if dataset.shape()[1] != columns {
            let problem = format!("{path} needs {columns} columns");
            return Err(Error::input(problem).at(self.file.filename()));
        }
        hdf::read_all(&dataset)
    }
}

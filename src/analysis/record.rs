//! A stored run, as the analyses see it: observers with their own clocks, and series by column.

use std::fmt;
use std::path::{Path, PathBuf};

use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::math::plain;
use crate::problem::{Input, ObserverInput, Precision};
use crate::storage::waveforms::{self, WaveformFile};

pub struct RecordedRun {
    pub directory: PathBuf,
    pub file: WaveformFile,
    pub input: Input,
    /// Coordinate time.
    pub time: Vec<f64>,
    /// Null infinity, the horizon, and then the radii from the outermost in.
    pub observers: Vec<RecordedObserver>,
}

pub struct RecordedObserver {
    pub name: String,
    pub place: ObserverInput,
    /// `retarded_time` or `advanced_time`.
    pub clock_name: &'static str,
    /// That time at each row. It runs with Killing time on any slicing.
    pub clock: Vec<f64>,
}

impl RecordedRun {
    pub fn open(directory: &Path) -> Result<Self> {
        if !waveforms::path(directory).exists() {
            let problem = "no waveforms.h5 here; give the folder of a run that has written rows";
            return Err(Error::input(problem).at(directory.display()));
        }
        let file = WaveformFile::open(directory)?;
        let name = format!("the input in {}", waveforms::path(directory).display());
        let (input, _) = Input::parse(&file.input, &name, directory, &[])?;
        let mut observers = file
            .observers
            .iter()
            .map(|name| RecordedObserver::read(&file, name))
            .collect::<Result<Vec<_>>>()?;
        let rank = |observer: &RecordedObserver| match observer.place {
            ObserverInput::Infinity => f64::INFINITY,
            ObserverInput::Horizon => f64::MAX,
            ObserverInput::Radius(radius) => radius,
        };
        observers.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        Ok(Self { directory: directory.into(), time: file.real("time")?, file, input, observers })
    }

    pub fn has(&self, observer: &RecordedObserver, quantity: &str) -> bool {
        self.file.has(&observer.path(quantity))
    }

    /// The time series of each mode of `master` or `master_dot`, or of each harmonic of `strain`,
    /// `psi4` or `psi0`.
    pub fn series(
        &self,
        observer: &RecordedObserver,
        quantity: &str,
    ) -> Result<Vec<Vec<Complex64>>> {
        let table = self.file.complex(&observer.path(quantity))?;
        let by_mode = quantity.starts_with("master");
        let columns = if by_mode { self.file.modes.len() } else { self.file.harmonics.len() };
        if table.ncols() != columns {
            let problem = format!("{} needs {columns} columns", observer.path(quantity));
            return Err(Error::input(problem).at(waveforms::path(&self.directory).display()));
        }
        Ok(table.columns().into_iter().map(|column| column.to_vec()).collect())
    }

    /// The relative rounding error of the run's numbers.
    pub fn epsilon(&self) -> f64 {
        epsilon(self.input.scheme.precision)
    }

    /// Schwarzschild's time T = u + r* at a radius outside the horizon.
    pub fn schwarzschild_time(&self, observer: &RecordedObserver) -> Option<Vec<f64>> {
        let horizon = 2.0 * self.input.mass;
        let radius = observer.radius().filter(|&radius| radius > horizon)?;
        let delay = if horizon > 0.0 { horizon * (radius / horizon - 1.0).ln() } else { 0.0 };
        let tortoise =
            if observer.clock_name == "retarded_time" { 1.0 } else { -1.0 } * (radius + delay);
        Some(observer.clock.iter().map(|time| time + tortoise).collect())
    }
}

pub fn epsilon(precision: Precision) -> f64 {
    match precision {
        Precision::Double => f64::EPSILON,
        Precision::DoubleDouble => f64::EPSILON.powi(2),
    }
}

impl RecordedObserver {
    fn read(file: &WaveformFile, name: &str) -> Result<Self> {
        let unfit = |problem: &str| Error::input(format!("the observer {name:?} {problem}"));
        let place = match name {
            "infinity" => ObserverInput::Infinity,
            "horizon" => ObserverInput::Horizon,
            _ => {
                let radius = name.strip_prefix('r').and_then(|radius| radius.parse().ok());
                ObserverInput::Radius(
                    radius.ok_or_else(|| unfit("has a name that rwz never gives"))?,
                )
            }
        };
        let mut observer =
            Self { name: name.into(), place, clock_name: "retarded_time", clock: Vec::new() };
        if !file.has(&observer.path(observer.clock_name)) {
            observer.clock_name = "advanced_time";
        }
        observer.clock = file.real(&observer.path(observer.clock_name))?;
        Ok(observer)
    }

    /// The dataset of one of its quantities.
    pub fn path(&self, quantity: &str) -> String {
        format!("observers/{}/{quantity}", self.name)
    }

    pub fn radius(&self) -> Option<f64> {
        if let ObserverInput::Radius(radius) = self.place { Some(radius) } else { None }
    }

    /// Whether there are rows enough to analyse, at times that increase.
    pub fn has_history(&self) -> bool {
        self.clock.len() >= 2 && self.clock.windows(2).all(|pair| (pair[1] - pair[0]) > 0.0)
    }

    pub fn clock_label(&self) -> &'static str {
        if self.clock_name == "retarded_time" { "retarded time u" } else { "advanced time v" }
    }
}

/// The place, as it follows "at".
impl fmt::Display for RecordedObserver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.place {
            ObserverInput::Infinity => f.write_str("null infinity"),
            ObserverInput::Horizon => f.write_str("the horizon"),
            ObserverInput::Radius(radius) => write!(f, "r = {}", plain(radius)),
        }
    }
}

/// The `status` in a run's summary.
pub fn status(directory: &Path) -> Option<String> {
    let summary = std::fs::read(directory.join("summary.json")).ok()?;
    let summary: serde_json::Value = serde_json::from_slice(&summary).ok()?;
    summary["status"].as_str().map(Into::into)
}

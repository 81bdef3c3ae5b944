//! A run's time series as the analyses see them: observers with their own clocks, and columns.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use ndarray::Array2;
use num_complex::Complex64;

use super::accuracy::AccuracyCheck;
use crate::error::{Error, Result};
use crate::math::plain;
use crate::physics::Mode;
use crate::problem::Input;
use crate::solver::series::{
    ADVANCED_TIME, OWN_OBSERVERS, RETARDED_TIME, SECOND_ORDER, TIME, WORLDTUBE_TIME, monitor_path,
    observer_path,
};
use crate::solver::{Equation, MonitorSample, ObserverInput, Precision};

/// Time series in memory or in a file, named by their paths in `waveforms.h5`.
pub trait SeriesStore {
    fn has(&self, path: &str) -> bool;
    fn real(&self, path: &str) -> Result<Vec<f64>>;
    /// It has a row for each time, and a column for each mode or harmonic.
    fn complex(&self, path: &str) -> Result<Array2<Complex64>>;
}

/// Slices of the master functions.
pub trait SliceStore {
    /// The slices' coordinate times, which increase.
    fn times(&self) -> &[f64];
    /// One mode on one slice, at no more than `max_points` evenly spaced points.
    fn profile(&self, slice: usize, mode: usize, max_points: usize) -> Result<ModeProfile>;
}

pub struct ModeProfile {
    pub x: Vec<f64>,
    pub master: Vec<Complex64>,
}

/// What is known of a run besides its series.
pub struct RunLabels {
    /// The resolved input.
    pub input: Input,
    /// The same input as YAML.
    pub input_text: String,
    pub modes: Vec<Mode>,
    pub harmonics: Vec<(u32, i32)>,
    /// The second-order modes.
    pub children: Vec<Mode>,
    /// The observers' names, in any order.
    pub observers: Vec<String>,
    /// As in `summary.json`, if it is known.
    pub status: Option<String>,
    pub warnings: Vec<String>,
    /// The error that the sampling of the user's data causes in the waves, relative to their peak.
    pub sampling_error: Option<f64>,
    /// The monitors at the last step, which need not have a row.
    pub last_monitors: Option<MonitorSample>,
    /// The check of the input's `accuracy`, once the run has ended.
    pub accuracy: Option<AccuracyCheck>,
}

pub struct RecordedRun<'a> {
    store: Box<dyn SeriesStore + 'a>,
    pub labels: RunLabels,
    pub equation: Arc<dyn Equation>,
    /// Coordinate time.
    pub time: Vec<f64>,
    /// Null infinity, the horizon, and then the radii from the outermost in.
    pub observers: Vec<RecordedObserver>,
    /// Those that the source has added. Only it knows their radius, which is NaN here.
    pub own_observers: Vec<RecordedObserver>,
    /// Null infinity again, with the series of the second order.
    pub second_order: Option<RecordedObserver>,
}

pub struct RecordedObserver {
    pub name: String,
    pub place: ObserverInput,
    /// `retarded_time` or `advanced_time`.
    pub clock_name: &'static str,
    /// That time at each row. It runs with Killing time on any slicing.
    pub clock: Vec<f64>,
}

impl<'a> RecordedRun<'a> {
    /// Only the times are read from the store now.
    pub fn new(store: impl SeriesStore + 'a, labels: RunLabels) -> Result<Self> {
        let observers = labels.observers.iter().map(|name| RecordedObserver::read(&store, name));
        let observers = observers.collect::<Result<Vec<_>>>()?.into_iter();
        let (own_observers, mut observers): (_, Vec<_>) =
            observers.partition(|observer| OWN_OBSERVERS.contains(&&*observer.name));
        let rank = |observer: &RecordedObserver| match observer.place {
            ObserverInput::Infinity => f64::INFINITY,
            ObserverInput::Horizon => f64::MAX,
            ObserverInput::Radius(radius) => radius,
        };
        observers.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        let equation = labels.input.equation();
        let far = observers
            .iter()
            .find(|it| it.place == ObserverInput::Infinity && !labels.children.is_empty());
        let second_order = far.map(|far| RecordedObserver {
            name: SECOND_ORDER.into(),
            clock: far.clock.clone(),
            ..*far
        });
        Ok(Self {
            time: store.real(TIME)?,
            store: Box::new(store),
            labels,
            equation,
            observers,
            own_observers,
            second_order,
        })
    }

    /// The modes in the columns of an observer's series.
    pub fn modes_at(&self, observer: &RecordedObserver) -> &[Mode] {
        if observer.is_second_order() { &self.labels.children } else { &self.labels.modes }
    }

    pub fn harmonics_at(&self, observer: &RecordedObserver) -> Vec<(u32, i32)> {
        Mode::harmonics(self.modes_at(observer))
    }

    pub fn has(&self, observer: &RecordedObserver, quantity: &str) -> bool {
        self.store.has(&observer.path(quantity))
    }

    /// The time series of each mode of `master` or `master_dot`, or of each harmonic of an
    /// observable such as `strain`.
    pub fn series(
        &self,
        observer: &RecordedObserver,
        quantity: &str,
    ) -> Result<Vec<Vec<Complex64>>> {
        let table = self.table(observer, quantity)?;
        Ok(table.columns().into_iter().map(|column| column.to_vec()).collect())
    }

    /// The same with a row for each time.
    pub fn table(&self, observer: &RecordedObserver, quantity: &str) -> Result<Array2<Complex64>> {
        self.store.complex(&observer.path(quantity))
    }

    pub fn own_observer(&self, name: &str) -> Option<&RecordedObserver> {
        self.own_observers.iter().find(|observer| observer.name == name)
    }

    /// The retarded time of the simulation that wrote the run's worldtube, if it is stored.
    pub fn worldtube_time(&self, observer: &RecordedObserver) -> Result<Option<Vec<f64>>> {
        let path = observer.path(WORLDTUBE_TIME);
        self.store.has(&path).then(|| self.store.real(&path)).transpose()
    }

    /// One of the monitors' series, if the run has it.
    pub fn monitor(&self, quantity: &str) -> Result<Option<Vec<f64>>> {
        let path = monitor_path(quantity);
        self.store.has(&path).then(|| self.store.real(&path)).transpose()
    }

    /// The same with the sample of the last step, if that comes after the rows.
    pub fn monitor_to_end(&self, quantity: &str) -> Result<Option<Vec<f64>>> {
        let latest = self.monitor(TIME)?.and_then(|times| times.last().copied());
        let last = self.labels.last_monitors.filter(|last| Some(last.time) > latest);
        let mut values = self.monitor(quantity)?;
        if let Some(values) = &mut values {
            values.extend(last.and_then(|last| last.value(quantity)));
        }
        Ok(values)
    }

    /// The relative rounding error of the run's numbers.
    pub fn epsilon(&self) -> f64 {
        epsilon(self.labels.input.scheme.precision)
    }

    /// Schwarzschild's time T = u + r* at a radius outside the horizon.
    pub fn schwarzschild_time(&self, observer: &RecordedObserver) -> Option<Vec<f64>> {
        let horizon = 2.0 * self.labels.input.mass;
        let radius = observer.radius().filter(|&radius| radius > horizon)?;
        let delay = if horizon > 0.0 { horizon * (radius / horizon - 1.0).ln() } else { 0.0 };
        let tortoise =
            if observer.clock_name == RETARDED_TIME { 1.0 } else { -1.0 } * (radius + delay);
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
    fn read(store: &impl SeriesStore, name: &str) -> Result<Self> {
        let unknown =
            || Error::input(format!("the observer {name:?} has a name that rwz never gives"));
        let radius = name.strip_prefix('r').and_then(|radius| radius.parse().ok());
        let place = match name {
            "infinity" => ObserverInput::Infinity,
            "horizon" => ObserverInput::Horizon,
            _ if OWN_OBSERVERS.contains(&name) => ObserverInput::Radius(f64::NAN),
            _ => ObserverInput::Radius(radius.ok_or_else(unknown)?),
        };
        let is_retarded = store.has(&observer_path(name, RETARDED_TIME));
        let clock_name = if is_retarded { RETARDED_TIME } else { ADVANCED_TIME };
        let clock = store.real(&observer_path(name, clock_name))?;
        Ok(Self { name: name.into(), place, clock_name, clock })
    }

    /// The dataset of one of its quantities.
    pub fn path(&self, quantity: &str) -> String {
        observer_path(&self.name, quantity)
    }

    pub fn is_second_order(&self) -> bool {
        self.name == SECOND_ORDER
    }

    pub fn radius(&self) -> Option<f64> {
        if let ObserverInput::Radius(radius) = self.place { Some(radius) } else { None }
    }

    /// Whether there are rows enough to analyse, at times that increase.
    pub fn has_history(&self) -> bool {
        self.clock.len() >= 2 && self.clock.windows(2).all(|pair| pair[1] - pair[0] > 0.0)
    }

    /// The rows in a closed span of its clock.
    pub fn rows_in(&self, [from, to]: [f64; 2]) -> Range<usize> {
        self.clock.partition_point(|&t| t < from)..self.clock.partition_point(|&t| t <= to)
    }

    pub fn clock_label(&self) -> &'static str {
        if self.clock_name == RETARDED_TIME { "retarded time u" } else { "advanced time v" }
    }
}

/// The place, as it follows "at".
impl fmt::Display for RecordedObserver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.place {
            _ if self.is_second_order() => f.write_str("null infinity in the second order"),
            ObserverInput::Infinity => f.write_str("null infinity"),
            ObserverInput::Horizon => f.write_str("the horizon"),
            ObserverInput::Radius(radius) => write!(f, "r = {}", plain(radius)),
        }
    }
}

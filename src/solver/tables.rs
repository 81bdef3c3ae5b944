//! The list of a run's series. Memory, files, checkpoints and restarts all follow it.

use super::series::{self, SeriesSpec, row_width};
use super::{Children, Observer, System, Tables, monitors};
use crate::physics::Mode;

/// What an observer's series holds.
#[derive(Clone, Copy)]
pub enum Content {
    /// Its null time, plus this offset if there is one.
    Clock(Option<f64>),
    /// For each mode: Z, ξ(Z), or the low words of either.
    Master { is_rate: bool, is_low: bool },
    /// For each harmonic, the equation's observable of this number.
    Observable(usize),
}

/// A dataset of integers that names the columns of some series, with a row for each.
pub struct ColumnLabels {
    pub path: &'static str,
    pub width: usize,
    pub numbers: Vec<i64>,
}

impl System {
    /// The series of each table. The waveforms have `time`, and then those of each observer in turn,
    /// and last those of the second order.
    pub fn tables(&self) -> Tables<Vec<SeriesSpec>> {
        self.tables_of(&self.observers)
    }

    /// The same for other observers.
    pub fn tables_of(&self, observers: &[Observer]) -> Tables<Vec<SeriesSpec>> {
        let scalar = |path: String| SeriesSpec { path, complex: false, columns: None };
        let (modes, harmonics) = (self.modes.len(), self.harmonics().len());
        let mut waveforms = vec![scalar(series::TIME.into())];
        for observer in observers {
            waveforms.extend(self.contents(observer).into_iter().map(|(name, content)| {
                let columns = match content {
                    Content::Clock(_) => None,
                    Content::Master { .. } => Some(modes),
                    Content::Observable(_) => Some(harmonics),
                };
                let path = series::observer_path(&observer.name, &name);
                SeriesSpec { path, complex: columns.is_some(), columns }
            }));
        }
        if let Some(Children { modes, .. }) = &self.children {
            waveforms.extend(series::SECOND_ORDER_SERIES.map(|name| {
                let by_mode = series::BY_MODE.contains(&name);
                let columns = if by_mode { modes.len() } else { Mode::harmonics(modes).len() };
                let path = series::observer_path(series::SECOND_ORDER, name);
                SeriesSpec { path, complex: true, columns: Some(columns) }
            }));
        }
        let monitors = monitors::series(self).iter().map(|name| scalar(series::monitor_path(name)));
        Tables { waveforms, monitors: monitors.collect() }
    }

    /// The names of an observer's series, and what each holds.
    pub(super) fn contents(&self, observer: &Observer) -> Vec<(String, Content)> {
        let mut contents = vec![(observer.clock_name().into(), Content::Clock(None))];
        for is_low in [false, true].into_iter().take(1 + usize::from(self.is_double_double())) {
            for (name, is_rate) in series::BY_MODE.into_iter().zip([false, true]) {
                let name = if is_low { series::low_words(name) } else { name.into() };
                contents.push((name, Content::Master { is_rate, is_low }));
            }
        }
        let observables = self.observable_names(observer).iter().enumerate();
        contents.extend(observables.map(|(k, &name)| (name.into(), Content::Observable(k))));
        if self.worldtube_offset.is_some() && !observer.looks_inwards() {
            contents.push((series::WORLDTUBE_TIME.into(), Content::Clock(self.worldtube_offset)));
        }
        contents
    }

    pub fn column_labels(&self) -> Vec<ColumnLabels> {
        let mode = |mode: &Mode| [mode.l.into(), mode.m.into(), mode.parity as i64];
        let labels = |modes: &[Mode], paths: [&'static str; 2]| {
            let harmonics =
                Mode::harmonics(modes).into_iter().flat_map(|(l, m)| [i64::from(l), m.into()]);
            [
                ColumnLabels {
                    path: paths[0],
                    width: 3,
                    numbers: modes.iter().flat_map(mode).collect(),
                },
                ColumnLabels { path: paths[1], width: 2, numbers: harmonics.collect() },
            ]
        };
        let paths = ["second_order/modes", "second_order/harmonics"];
        let second = self.children.iter().flat_map(|children| labels(&children.modes, paths));
        labels(&self.modes, ["modes", "harmonics"]).into_iter().chain(second).collect()
    }

    /// The bytes of one row of both tables.
    pub fn row_bytes(&self) -> u64 {
        self.tables().both().map(|table| (row_width(table) * size_of::<f64>()) as u64).iter().sum()
    }
}

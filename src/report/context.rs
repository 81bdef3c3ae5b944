//! The run that a report is about, and what its sections share.

use std::collections::BTreeSet;
use std::ops::Range;

use num_complex::Complex64;
use serde_json::{Value, json};

use super::ViewingAngles;
use super::page::Plot;
use crate::analysis::orbit::Orbit;
use crate::analysis::record::{RecordedObserver, RecordedRun, SliceStore};
use crate::analysis::signal::quadrature_weights;
use crate::error::Error;
use crate::math::peak;
use crate::physics::Mode;

/// The observers that get figures; tables have them all.
pub const DRAWN_OBSERVERS: usize = 4;

pub struct ReportContext<'a> {
    pub record: &'a RecordedRun<'a>,
    pub slices: Option<&'a dyn SliceStore>,
    pub modes: &'a [Mode],
    pub orbit: Option<Orbit>,
    /// Why a source's orbit is unknown, as when its file was left on another machine.
    pub orbit_error: Option<Error>,
    pub view: ViewingAngles,
}

impl<'a> ReportContext<'a> {
    pub fn new(
        record: &'a RecordedRun,
        slices: Option<&'a dyn SliceStore>,
        view: ViewingAngles,
    ) -> Self {
        let (orbit, orbit_error) = match Orbit::of(&record.labels.input) {
            Ok(orbit) => (orbit, None),
            Err(error) => (None, Some(error)),
        };
        Self { record, modes: &record.labels.modes, orbit, orbit_error, slices, view }
    }

    /// The observers that have something to analyse.
    pub fn observers(&self) -> impl Iterator<Item = &'a RecordedObserver> + use<'a> {
        self.record.observers.iter().filter(|observer| observer.has_history())
    }

    /// The span of an observer's clock that is recorded and free of a source's start-up junk.
    pub fn clean_span(&self, observer: &RecordedObserver) -> [f64; 2] {
        let recorded = [observer.clock[0], observer.clock[observer.clock.len() - 1]];
        let clean =
            self.orbit.as_ref().map_or(recorded, |orbit| orbit.clean_window(observer.place));
        [recorded[0].max(clean[0]), recorded[1].min(clean[1])]
    }

    /// The rows in that span, if there are two or more.
    pub fn clean_rows(&self, observer: &RecordedObserver) -> Option<Range<usize>> {
        let [from, to] = self.clean_span(observer);
        let clock = &observer.clock;
        let rows = clock.partition_point(|&t| t < from)..clock.partition_point(|&t| t <= to);
        (rows.len() >= 2).then_some(rows)
    }

    /// The period of a bound orbit's fluxes.
    pub fn period(&self) -> Option<f64> {
        self.orbit.as_ref()?.period()
    }

    /// The rows' weights in a mean over a bound orbit's last period, if that is clean.
    pub fn mean_weights(&self, observer: &RecordedObserver) -> Option<Vec<f64>> {
        let (period, [clean, end]) = (self.period()?, self.clean_span(observer));
        let weights = quadrature_weights(&observer.clock, [end - period, end]);
        (end - period >= clean).then(|| weights.iter().map(|weight| weight / period).collect())
    }

    /// Why this run can neither ring down nor have a tail, if so.
    pub fn never_decays(&self) -> Option<&'static str> {
        if self.record.labels.input.mass == 0.0 {
            Some("there is no black hole")
        } else if self.period().is_some() {
            Some("a bound orbit keeps driving the waves")
        } else {
            None
        }
    }

    /// The strongest modes, as many as a figure can show. If there are more, only one m of each l
    /// and parity is taken.
    pub fn leading_modes(&self, master: &[Vec<Complex64>]) -> Vec<usize> {
        let peaks: Vec<f64> = master.iter().map(|series| peak(series)).collect();
        let mut leading: Vec<usize> = (0..master.len()).filter(|&k| peaks[k] > 0.0).collect();
        // Of modes within a factor 2 of each other, the lowest come first.
        let top = peaks.iter().copied().fold(0.0, f64::max);
        leading.sort_by_key(|&k| (top / peaks[k]).log2() as u32);
        if leading.len() > Plot::MAX_CURVES {
            let mut seen = BTreeSet::new();
            leading.retain(|&k| seen.insert((self.modes[k].l, self.modes[k].parity)));
        }
        leading.truncate(Plot::MAX_CURVES);
        leading.sort();
        leading
    }
}

/// A mode's name in a legend or a table.
pub fn label(mode: Mode) -> String {
    format!("({}, {}) {}", mode.l, mode.m, mode.parity)
}

/// A JSON object with the mode's labels before its other `fields`.
pub fn entry(mode: Mode, fields: Value) -> Value {
    let mut entry = json!({"l": mode.l, "m": mode.m, "parity": mode.parity});
    for (key, value) in fields.as_object().into_iter().flatten() {
        entry[key] = value.clone();
    }
    entry
}

/// The points (time, `value(row)`) of some rows.
pub fn curve(times: &[f64], rows: Range<usize>, value: impl Fn(usize) -> f64) -> Vec<(f64, f64)> {
    rows.map(|row| (times[row], value(row))).collect()
}

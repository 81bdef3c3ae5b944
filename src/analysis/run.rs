//! A recorded run, and the stretch of each observer's record that can be analysed.

use std::ops::Range;

use super::orbit::Orbit;
use super::record::{RecordedObserver, RecordedRun};
use super::signal::quadrature_weights;
use crate::error::Error;
use crate::physics::Mode;

pub struct AnalysedRun<'a> {
    pub record: &'a RecordedRun<'a>,
    pub modes: &'a [Mode],
    pub mass: f64,
    pub orbit: Option<Orbit>,
    /// Why a source's orbit is unknown, as when its file was left on another machine.
    pub orbit_error: Option<Error>,
}

impl<'a> AnalysedRun<'a> {
    pub fn new(record: &'a RecordedRun) -> Self {
        let (orbit, orbit_error) = match Orbit::of(&record.labels.input) {
            Ok(orbit) => (orbit, None),
            Err(error) => (None, Some(error)),
        };
        Self {
            record,
            modes: &record.labels.modes,
            mass: record.labels.input.mass,
            orbit,
            orbit_error,
        }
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

    /// The rows' weights in a mean over a bound orbit's last period, if that is free of junk.
    pub fn mean_weights(&self, observer: &RecordedObserver) -> Option<Vec<f64>> {
        let (period, [clean, end]) = (self.period()?, self.clean_span(observer));
        let weights = quadrature_weights(&observer.clock, [end - period, end]);
        (end - period >= clean).then(|| weights.iter().map(|weight| weight / period).collect())
    }

    /// Why this run can neither ring down nor have a tail, if so.
    pub fn never_decays(&self) -> Option<&'static str> {
        if self.mass == 0.0 {
            Some("there is no black hole")
        } else if self.period().is_some() {
            Some("a bound orbit keeps driving the waves")
        } else {
            None
        }
    }
}

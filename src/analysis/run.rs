//! A recorded run, and the stretch of each observer's record that can be analysed.

use std::ops::Range;
use std::sync::OnceLock;

use super::absorption::Absorption;
use super::orbit::Orbit;
use super::record::{RecordedObserver, RecordedRun, RunLabels};
use super::signal::quadrature_weights;
use crate::error::{Error, Result};
use crate::feature::Domain;
use crate::initial_data::StrayWave;
use crate::physics::Mode;
use crate::solver::ObserverInput;
use crate::spacetime::Spacetime;
use crate::warning::Warnings;

pub struct AnalysedRun<'a> {
    pub record: &'a RecordedRun<'a>,
    pub modes: &'a [Mode],
    pub mass: f64,
    /// It is unknown if it needs a file that is gone.
    pub spacetime: Option<Spacetime>,
    pub orbit: Option<Orbit>,
    /// Why a source's orbit is unknown, as when its file was left on another machine.
    pub orbit_error: Option<Error>,
    absorption: OnceLock<Result<Option<Absorption>>>,
    /// Whether the field has a mass, or a potential that falls more slowly than 1/r².
    pub has_long_range: bool,
}

impl<'a> AnalysedRun<'a> {
    pub fn new(record: &'a RecordedRun) -> Self {
        let RunLabels { input, modes, .. } = &record.labels;
        let (orbit, orbit_error) = match Orbit::of(input) {
            Ok(orbit) => (orbit, None),
            Err(error) => (None, Some(error)),
        };
        let spacetime = input.clone().resolve_spacetime(&mut Warnings::silent()).ok();
        let has_long_range = input.has_long_range(modes);
        Self {
            record,
            modes,
            mass: input.mass,
            spacetime,
            orbit,
            orbit_error,
            has_long_range,
            absorption: OnceLock::new(),
        }
    }

    /// The fluxes at high l that stand in for those of an observer on the horizon, if there are any.
    pub fn absorption(&self, observer: &RecordedObserver) -> Result<Option<&Absorption>> {
        if observer.place != ObserverInput::Horizon {
            return Ok(None);
        }
        let found = self.absorption.get_or_init(|| Absorption::of(self));
        found.as_ref().map(Option::as_ref).map_err(Clone::clone)
    }

    /// The observers that have something to analyse.
    pub fn observers(&self) -> impl Iterator<Item = &'a RecordedObserver> + use<'a> {
        self.record.observers.iter().filter(|observer| observer.has_history())
    }

    /// Those of them at null infinity and at the horizon, where the fluxes are exact.
    pub fn ends(&self) -> impl Iterator<Item = &'a RecordedObserver> + use<'a> {
        self.observers().filter(|observer| observer.radius().is_none())
    }

    /// The span of an observer's clock that is recorded and free of a source's start-up junk.
    pub fn clean_span(&self, observer: &RecordedObserver) -> [f64; 2] {
        let recorded = [observer.clock[0], observer.clock[observer.clock.len() - 1]];
        let clean =
            self.orbit.as_ref().map_or(recorded, |orbit| orbit.clean_window(observer.place));
        [recorded[0].max(clean[0]), recorded[1].min(clean[1])]
    }

    /// The span that results are taken from. With an accuracy, only a bound orbit's last period has it.
    pub fn counted_span(&self, observer: &RecordedObserver) -> [f64; 2] {
        let [from, to] = self.clean_span(observer);
        let period = self.period().filter(|_| self.record.labels.input.accuracy.is_some());
        [period.map_or(from, |period| from.max(to - period)), to]
    }

    /// The rows in the clean span, if there are two or more.
    pub fn clean_rows(&self, observer: &RecordedObserver) -> Option<Range<usize>> {
        Some(observer.rows_in(self.clean_span(observer))).filter(|rows| rows.len() >= 2)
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

    /// The rows' weights in the energy, or in a bound orbit's mean flux, if the run gives that.
    pub fn energy_weights(&self, observer: &RecordedObserver) -> Option<Vec<f64>> {
        let whole = |_| quadrature_weights(&observer.clock, self.clean_span(observer));
        match self.period() {
            Some(_) => self.mean_weights(observer),
            None => self.clean_rows(observer).map(whole),
        }
    }

    /// What an observer sees of the junk that initial data make in the layer; `None` if that needs a
    /// slicing whose file is gone.
    pub fn stray_wave(&self, observer: &RecordedObserver) -> Option<StrayWave> {
        let input = &self.record.labels.input;
        let Some(keys) = input.initial_data.as_ref().filter(|data| data.is_pair()) else {
            return Some(StrayWave::NONE);
        };
        let Spacetime { background, grid, .. } = self.spacetime.as_ref()?;
        let radius = match observer.place {
            ObserverInput::Horizon => 2.0 * self.mass,
            ObserverInput::Radius(radius) => radius,
            ObserverInput::Infinity => f64::INFINITY,
        };
        let data = keys.open(input.given(), &mut Warnings::silent()).ok()?;
        Some(data.stray_wave(Domain { background, grid, modes: self.modes }, radius))
    }

    /// Why this run can neither ring down nor have a tail, if so.
    pub fn never_decays(&self) -> Option<&'static str> {
        if self.mass == 0.0 && self.record.labels.input.potential.is_none() {
            Some("there is no black hole")
        } else if self.period().is_some() {
            Some("a bound orbit keeps driving the waves")
        } else {
            None
        }
    }
}

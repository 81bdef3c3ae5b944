//! The horizon of a run, and the rows in which it can be trusted.

use std::ops::Range;

use ndarray::{Array2, ArrayView1};
use num_complex::Complex64;

use super::Horizon;
use crate::analysis::record::{RecordedObserver, RecordedRun};
use crate::analysis::run::AnalysedRun;
use crate::error::{Error, Result};
use crate::math::plain;
use crate::physics::horizon::{HorizonCrossing, area_per_energy};
use crate::solver::ObserverInput;
use crate::solver::series::{MASTER, MASTER_DOT};

pub const MOMENT_DEFINITION: &str = "The moments are those of Ashtekar, Engle, Pawlowski and Van Den \
    Broeck (2004): I + i L = −∮ Ψ2 conj(Y) dA, in angles with a round sphere's area element. Those \
    of the conformally round metric have l (l + 1)/((l − 1) (l + 2)) times this I, and the same L.";

/// In M: 4 ln 10⁸, after which the future has a weight of 1e-8 in the event horizon's area.
const FUTURE: f64 = 75.0;
/// A larger relative error of the growth is worth a warning.
const TOLERANCE: f64 = 1e-3;

pub struct RecordedHorizon<'a> {
    pub observer: &'a RecordedObserver,
    pub series: Horizon,
    pub crossing: Option<HorizonCrossing>,
    /// The advanced time at which a source's start-up junk has passed.
    settled: f64,
    /// The advanced times between which a particle's kernel covers the horizon.
    overlap: [f64; 2],
}

/// The observer at r = 2M, under either name.
pub fn horizon_observer<'a>(record: &'a RecordedRun) -> Result<&'a RecordedObserver> {
    let mass = record.labels.input.mass;
    if mass == 0.0 {
        return Err(Error::input("the run has mass 0, and so no horizon"));
    }
    let places = [ObserverInput::Horizon, ObserverInput::Radius(2.0 * mass)];
    record.observers.iter().find(|observer| places.contains(&observer.place)).ok_or_else(|| {
        Error::input("the run did not observe the horizon; add `horizon` to output.observers")
    })
}

impl<'a> RecordedHorizon<'a> {
    pub fn new(run: &AnalysedRun<'a>) -> Result<Self> {
        if let Some(reason) = run.record.labels.input.lacks_metric() {
            return Err(Error::input(reason + ", so they give no geometry of the horizon"));
        }
        let observer = horizon_observer(run.record)?;
        if let Some(error) = &run.orbit_error {
            return Err(error.clone());
        }
        let [z, z_dot] = [MASTER, MASTER_DOT].map(|name| run.record.table(observer, name));
        let times = ArrayView1::from(&observer.clock);
        let orbit = run.orbit.as_ref();
        Ok(Self {
            observer,
            series: Horizon::new(run.mass, run.modes, times, z?.view(), z_dot?.view())?,
            crossing: orbit.and_then(|orbit| orbit.crossing()),
            settled: orbit.map_or(f64::MIN, |it| it.clean_window(ObserverInput::Horizon)[0]),
            overlap: orbit.map_or([f64::INFINITY; 2], |orbit| orbit.overlap()),
        })
    }

    /// Whether the moments, the shear and the position hold in a row.
    pub fn is_valid(&self, row: usize) -> bool {
        let v = self.observer.clock[row];
        v >= self.settled && !(self.overlap[0]..=self.overlap[1]).contains(&v)
    }

    /// The rows between which the growth of the apparent horizon holds.
    pub fn growth_rows(&self) -> Range<usize> {
        self.rows_until(self.overlap[0])
    }

    /// Those of them that have their future, which the event horizon's area needs.
    pub fn event_rows(&self) -> Range<usize> {
        self.rows_until(self.last_time().min(self.overlap[0]) - FUTURE * self.series.mass)
    }

    fn rows_until(&self, end: f64) -> Range<usize> {
        let rows = self.observer.rows_in([self.settled, end]);
        rows.start.min(rows.end)..rows.end
    }

    fn last_time(&self) -> f64 {
        self.observer.clock[self.observer.clock.len() - 1]
    }

    /// r − 2M of the event horizon, which rises to meet a particle.
    pub fn event_displacement(&self) -> Array2<Complex64> {
        let mut table = self.series.displacement.clone();
        if let Some(crossing) = &self.crossing {
            for (mut column, &it) in table.columns_mut().into_iter().zip(&self.series.harmonics) {
                let bulge = crossing.bulge(it, self.series.mass);
                column.iter_mut().zip(&self.observer.clock).for_each(|(z, &v)| *z += bulge(v));
            }
        }
        table
    }

    /// Where the values do not hold, by cause.
    pub fn limits(&self) -> Vec<(&'static str, String)> {
        let (mass, [contact, clear], mut limits) = (self.series.mass, self.overlap, Vec::new());
        if self.settled > self.observer.clock[0] {
            let text = format!("no value is valid before v = {}", plain(self.settled));
            limits.push(("Start-up junk", text));
        }
        if contact <= self.last_time() {
            let until = match clear < self.last_time() {
                true => format!("to {}, and no growth after it", plain(clear)),
                false => "on".into(),
            };
            let text = format!("no value is valid from v = {} {until}", plain(contact));
            limits.push(("Particle on the horizon", text));
        }
        if let Some(it) = self.crossing {
            let [v, energy, area, spin] = [
                it.advanced_time,
                it.energy,
                it.energy * area_per_energy(mass),
                it.angular_momentum,
            ]
            .map(plain);
            let text = format!(
                "at v = {v} adds {energy} to the mass, {area} to the area and {spin} to Jz, \
                 beside the growth by waves"
            );
            limits.push(("Its crossing", text));
        }
        let end = self.last_time().min(contact);
        let cause = if end == contact { "the particle's arrival" } else { "the run's end" };
        let text =
            format!("is not valid after v = {}, {FUTURE} M before", plain(end - FUTURE * mass));
        limits.push(("Event horizon's area", format!("{text} {cause}")));
        limits
    }

    /// Reasons to distrust values that are marked as valid.
    pub fn doubts(&self, run: &AnalysedRun) -> Vec<String> {
        let (error, mut doubts) = (self.series.growth_error, Vec::new());
        if error > TOLERANCE && self.overlap[0] > self.last_time() {
            doubts.push(format!(
                "the rows are too far apart for the horizon's growth, which may be off by \
                 {error:.0e} of its total; lower output.interval"
            ));
        }
        if !(0..self.observer.clock.len()).any(|row| self.is_valid(row)) {
            doubts.push("no row of the horizon is free of start-up junk; raise time.end".into());
        }
        let data = run.record.labels.input.initial_data.as_ref();
        if data.is_some_and(|data| data.is_pair()) && run.modes.iter().any(|mode| mode.l >= 4) {
            doubts.push(
                "the moments with l ≥ 4 are those of the linear data, not of the exact pair, to \
                 which the square of the quadrupole adds as much"
                    .into(),
            );
        }
        doubts
    }
}

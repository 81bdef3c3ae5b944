//! How a rank makes its parts of the waveforms' rows from its observers' samples.

use std::ops::Range;

use num_complex::Complex64;

use super::probes::ObserverSample;
use super::state::not_finite;
use super::tables::Content;
use super::{Observables, ObserverPlace, RowPart, RowParts, System};
use crate::error::Result;
use crate::physics::Mode;
use crate::physics::perturbation::Jet;

pub struct RowMaker {
    /// This rank's.
    modes: Range<usize>,
    /// The columns of their harmonics, in order.
    harmonics: Vec<usize>,
    /// For each of the modes, the places of m and −m among those.
    places: Vec<[usize; 2]>,
    /// For each observer, its series' places in the table, and what they hold.
    series: Vec<Vec<(usize, Content)>>,
}

/// Where an observer is, and how it finds the observables there.
struct Vantage {
    x: f64,
    observables: Box<dyn Observables>,
}

impl RowMaker {
    pub fn new(system: &System, modes: Range<usize>) -> Self {
        let all = system.harmonics();
        let column = |l: u32, m: i32| all.partition_point(|&harmonic| harmonic < (l, m));
        let both = |mode: &Mode| [1, -1].map(|sign| column(mode.l, sign * mode.m as i32));
        let columns: Vec<[usize; 2]> = system.modes[modes.clone()].iter().map(both).collect();
        let mut harmonics = columns.concat();
        harmonics.sort_unstable();
        harmonics.dedup();
        let place = |column: usize| harmonics.partition_point(|&other| other < column);
        let places = columns.iter().map(|columns| columns.map(place)).collect();
        // The table begins with the time.
        let mut numbers = 1..;
        let series = system.observers.iter().map(|observer| {
            let contents = system.contents(observer).into_iter();
            contents.zip(&mut numbers).map(|((_, content), number)| (number, content)).collect()
        });
        Self { series: series.collect(), modes, harmonics, places }
    }

    /// This rank's parts of the rows at these `steps`, from all its samples of them. The rank with
    /// an observer's first mode adds its clock, and the one that `keeps_time` adds the time.
    pub fn make(
        &self,
        system: &System,
        steps: &[u64],
        samples: &[ObserverSample],
        keeps_time: bool,
    ) -> Result<RowParts> {
        let System { background, observers, schedule, .. } = system;
        let mut parts = RowParts::new(steps.len());
        for (row, &step) in steps.iter().enumerate().filter(|_| keeps_time) {
            parts.push(RowPart { series: 0, row, start: 0, numbers: &[schedule.time(step)] });
        }
        if samples.is_empty() {
            return Ok(parts);
        }

        // A view is what one observer sees in one row. A rank has all its functions there, or none.
        let functions = system.functions.of(self.modes.clone());
        let mut sorted = vec![None; steps.len() * observers.len() * functions.len()];
        for sample in samples {
            let row = (sample.row - steps[0] / schedule.steps_per_row) as usize;
            let view = row * observers.len() + sample.observer;
            sorted[view * functions.len() + sample.function - functions.start] = Some(sample);
        }
        let mut vantages: Vec<Option<Vantage>> = observers.iter().map(|_| None).collect();
        let (mut view, mut scratch) = (Vec::new(), Vec::new());
        for (index, seen) in sorted.chunks(functions.len()).enumerate() {
            view.clear();
            view.extend(seen.iter().flatten().copied());
            if view.is_empty() {
                continue;
            }
            let (row, number) = (index / observers.len(), index % observers.len());
            let (observer, t) = (&observers[number], schedule.time(steps[row]));
            let is_at_rest =
                background.is_stationary() && observer.place != ObserverPlace::Particle;
            let vantage = match &mut vantages[number] {
                Some(vantage) if is_at_rest => vantage,
                stale => {
                    let x = system.position_of(observer, t)?;
                    let observables = system.observables(observer, t, x);
                    stale.insert(Vantage { x, observables })
                }
            };
            let view = ObserverView { maker: self, system, samples: &view, number, t, vantage };
            view.add_to(&mut parts, row, &mut scratch)?;
        }
        Ok(parts)
    }
}

/// One observer's sample of each of this rank's functions, at one time.
struct ObserverView<'a> {
    maker: &'a RowMaker,
    system: &'a System,
    samples: &'a [&'a ObserverSample],
    /// The observer's.
    number: usize,
    t: f64,
    vantage: &'a Vantage,
}

impl ObserverView<'_> {
    fn complex(&self, mode: usize, read: impl Fn(&ObserverSample) -> f64) -> Complex64 {
        let (functions, first) = (&self.system.functions, self.maker.modes.start);
        let parts = &self.samples[functions.of(first..mode).len()..];
        let is_complex = self.system.modes[mode].parts() == 2;
        Complex64::new(read(parts[0]), if is_complex { read(parts[1]) } else { 0.0 })
    }

    fn add_to(&self, parts: &mut RowParts, row: usize, values: &mut Vec<Complex64>) -> Result<()> {
        let Self { maker, system, t, vantage: &Vantage { x, .. }, .. } = *self;
        let sums = self.observables();
        for &(series, content) in &maker.series[self.number] {
            let mut push = |start, numbers: &[f64]| {
                parts.push(RowPart { series, row, start, numbers });
            };
            match content {
                Content::Clock(_) if maker.modes.start > 0 => {}
                Content::Clock(offset) => {
                    let time = system.observers[self.number].null_time(&system.background, t, x);
                    push(0, &[offset.map_or(time, |offset| time + offset)]);
                }
                Content::Master { is_rate, is_low } => {
                    let read = |sample: &ObserverSample| {
                        let high = [sample.jet[0], sample.killing_rate];
                        (if is_low { sample.low } else { high })[usize::from(is_rate)]
                    };
                    values.clear();
                    values.extend(maker.modes.clone().map(|mode| self.complex(mode, read)));
                    if let Some(place) = values.iter().position(|value| !value.is_finite()) {
                        return Err(not_finite(system.modes[maker.modes.start + place], x, t));
                    }
                    push(2 * maker.modes.start, bytemuck::cast_slice(values));
                }
                Content::Observable(number) => {
                    let mut sums = &sums[number * maker.harmonics.len()..];
                    for columns in maker.harmonics.chunk_by(|&a, &b| a + 1 == b) {
                        push(2 * columns[0], bytemuck::cast_slice(&sums[..columns.len()]));
                        sums = &sums[columns.len()..];
                    }
                }
            }
        }
        Ok(())
    }

    /// The sums over this rank's modes, by observable and then by harmonic.
    fn observables(&self) -> Vec<Complex64> {
        let Self { maker, system, .. } = *self;
        let count = system.observable_names(&system.observers[self.number]).len();
        let mut values = vec![Complex64::ZERO; count];
        let mut sums = vec![Complex64::ZERO; count * maker.harmonics.len()];
        for (index, places) in maker.modes.clone().zip(&maker.places).filter(|_| count > 0) {
            let mode = system.modes[index];
            let mut jet: [Complex64; 5] =
                std::array::from_fn(|k| self.complex(index, |sample| sample.jet[k]));
            for &place in &places[..mode.parts()] {
                let [value, x, t, xx, tx] = jet;
                let z = Jet { value, t, x, tx, xx, ..Jet::default() };
                self.vantage.observables.evaluate(mode, &z, &mut values);
                for (sums, value) in sums.chunks_mut(maker.harmonics.len()).zip(&values) {
                    sums[place] += value;
                }
                jet = jet.map(|z| mode.mirrored(z));
            }
        }
        sums
    }
}

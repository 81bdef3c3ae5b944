//! The rows of the waveforms: their series, and how the root makes them from the observers' samples.

use std::ops::Range;

use num_complex::Complex64;

use super::probes::ObserverSample;
use super::series::{self, SeriesSpec, row_width};
use super::state::not_finite;
use super::{Observables, Observer, System, Tables, monitors};
use crate::error::Result;
use crate::physics::Mode;
use crate::physics::perturbation::Jet;

impl System {
    /// The series of each table, in the order in which a row holds them.
    pub fn tables(&self) -> Tables<Vec<SeriesSpec>> {
        let scalar = |path: String| SeriesSpec { path, complex: false, columns: None };
        let (modes, harmonics) = (Some(self.modes.len()), Some(self.harmonics().len()));
        let mut waveforms = vec![scalar(series::TIME.into())];
        for observer in &self.observers {
            let path = |name: &str| series::observer_path(&observer.name, name);
            let complex =
                |name: &str, columns| SeriesSpec { path: path(name), complex: true, columns };
            waveforms.push(scalar(path(observer.clock_name())));
            waveforms.extend(series::BY_MODE.map(|name| complex(name, modes)));
            if self.is_double_double() {
                waveforms
                    .extend(series::BY_MODE.map(|name| complex(&series::low_words(name), modes)));
            }
            let observables = self.equation.observable_names(observer);
            waveforms.extend(observables.iter().map(|name| complex(name, harmonics)));
        }
        let monitors = monitors::series(self).iter().map(|name| scalar(series::monitor_path(name)));
        Tables { waveforms, monitors: monitors.collect() }
    }

    /// The bytes of one row of both tables.
    pub fn row_bytes(&self) -> u64 {
        self.tables().both().map(|table| (row_width(table) * size_of::<f64>()) as u64).iter().sum()
    }
}

/// The numbers of some rows, from every rank's samples of them.
pub fn assemble(system: &System, rows: Range<u64>, samples: &[ObserverSample]) -> Result<Vec<f64>> {
    let System { background, grid, observers, schedule, .. } = system;
    let functions = system.functions.count();
    let count = (rows.end - rows.start) as usize * observers.len() * functions;
    let mut sorted = vec![ObserverSample::default(); count];
    for sample in samples {
        let view =
            (sample.row as u64 - rows.start) as usize * observers.len() + sample.observer as usize;
        sorted[view * functions + sample.function as usize] = *sample;
    }

    let mut writer = RowWriter::new(system);
    let mut views = sorted.chunks(functions);
    let mut places: Vec<(f64, Box<dyn Observables>)> = Vec::new();
    for row in rows {
        let t = schedule.time(row * schedule.steps_per_row);
        if places.is_empty() || !background.is_stationary() {
            let place = |observer: &Observer| {
                let x = observer.position(background, grid, t)?;
                Ok((x, system.equation.observables(observer, background, t, x)))
            };
            places = observers.iter().map(place).collect::<Result<_>>()?;
        }
        writer.numbers.push(t);
        for ((observer, (x, observables)), view) in observers.iter().zip(&places).zip(&mut views) {
            writer.write(observer, [t, *x], &**observables, view)?;
        }
    }
    Ok(writer.numbers)
}

struct RowWriter<'a> {
    system: &'a System,
    /// For each mode, the columns of its harmonics m and −m.
    columns: Vec<[usize; 2]>,
    harmonics: usize,
    numbers: Vec<f64>,
}

impl<'a> RowWriter<'a> {
    fn new(system: &'a System) -> Self {
        let harmonics = system.harmonics();
        let column = |l: u32, m: i32| harmonics.partition_point(|&harmonic| harmonic < (l, m));
        let both = |mode: &Mode| [1, -1].map(|sign| column(mode.l, sign * mode.m as i32));
        let columns = system.modes.iter().map(both).collect();
        Self { system, columns, harmonics: harmonics.len(), numbers: Vec::new() }
    }

    /// Appends one observer's series, given its sample of every function.
    fn write(
        &mut self,
        observer: &Observer,
        [t, x]: [f64; 2],
        observables: &dyn Observables,
        view: &[ObserverSample],
    ) -> Result<()> {
        let system = self.system;
        let complex = |mode: usize, read: &dyn Fn(&ObserverSample) -> f64| {
            let parts = &view[system.functions.of(mode..mode + 1)];
            Complex64::new(read(&parts[0]), parts.get(1).map_or(0.0, read))
        };
        self.numbers.push(observer.null_time(&system.background, t, x));
        for series in 0..if system.is_double_double() { 4 } else { 2 } {
            for mode in 0..system.modes.len() {
                let value =
                    complex(mode, &|s| [s.jet[0], s.killing_rate, s.low[0], s.low[1]][series]);
                if !value.is_finite() {
                    return Err(not_finite(system.modes[mode], x, t));
                }
                self.numbers.extend([value.re, value.im]);
            }
        }

        let mut values = vec![Complex64::ZERO; system.equation.observable_names(observer).len()];
        // The sums go by observable, and then by harmonic.
        let start = self.numbers.len();
        self.numbers.resize(start + 2 * values.len() * self.harmonics, 0.0);
        let sums: &mut [Complex64] = bytemuck::cast_slice_mut(&mut self.numbers[start..]);
        for (index, (&mode, columns)) in system.modes.iter().zip(&self.columns).enumerate() {
            let mut jet: [Complex64; 5] = std::array::from_fn(|k| complex(index, &|s| s.jet[k]));
            for &column in &columns[..mode.parts()] {
                let [value, x, t, xx, tx] = jet;
                let z = Jet { value, t, x, tx, xx, ..Jet::default() };
                observables.evaluate(mode, &z, &mut values);
                for (sums, value) in sums.chunks_mut(self.harmonics).zip(&values) {
                    sums[column] += value;
                }
                jet = jet.map(|z| mode.mirrored(z));
            }
        }
        Ok(())
    }
}

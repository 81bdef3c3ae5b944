//! The rows of `waveforms.h5`: their series, and how the root makes them from the sightings.

use std::ops::Range;

use num_complex::Complex64;

use super::monitors;
use super::observer::{Curvature, Observer};
use super::probes::ObserverSample;
use super::state::not_finite;
use crate::error::Result;
use crate::physics::perturbation::Jet;
use crate::physics::radiation::strain_of_mode;
use crate::problem::Problem;
use crate::solver::series::SeriesSpec;

/// The series of the waveforms, and those of the monitors.
pub fn tables(problem: &Problem) -> [Vec<SeriesSpec>; 2] {
    let scalar = |path: String| SeriesSpec { path, complex: false, columns: None };
    let (modes, harmonics) = (problem.modes.len(), problem.harmonics().len());
    let mut waveforms = vec![scalar("time".into())];
    for observer in &problem.observers {
        let path = |name: &str| format!("observers/{}/{name}", observer.name);
        let series = |columns| {
            move |name: &&str| SeriesSpec {
                path: path(name),
                complex: true,
                columns: Some(columns),
            }
        };
        let (time, waves) = match observer.looks_inwards() {
            true => ("advanced_time", &["psi0"][..]),
            false => ("retarded_time", &["strain", "psi4"][..]),
        };
        waveforms.push(scalar(path(time)));
        waveforms.extend(MASTER_SERIES[..master_series(problem)].iter().map(series(modes)));
        waveforms.extend(waves.iter().map(series(harmonics)));
    }
    let monitors = monitors::series(problem).iter().map(|name| scalar(format!("monitors/{name}")));
    [waveforms, monitors.collect()]
}

const MASTER_SERIES: [&str; 4] = ["master", "master_dot", "master_low", "master_dot_low"];

fn master_series(problem: &Problem) -> usize {
    if problem.is_double_double() { 4 } else { 2 }
}

/// The numbers of some rows, from every rank's sightings in them.
pub fn assemble(
    problem: &Problem,
    rows: Range<u64>,
    samples: &[ObserverSample],
) -> Result<Vec<f64>> {
    let Problem { background, grid, observers, schedule, .. } = problem;
    let functions = problem.real_functions();
    let mut sorted = vec![
        ObserverSample::default();
        (rows.end - rows.start) as usize * observers.len() * functions
    ];
    for sample in samples {
        let view =
            (sample.row as u64 - rows.start) as usize * observers.len() + sample.observer as usize;
        sorted[view * functions + sample.function as usize] = *sample;
    }

    let mut writer = RowWriter::new(problem);
    let mut views = sorted.chunks(functions);
    let mut places: Vec<(f64, Curvature)> = Vec::new();
    for row in rows {
        let t = schedule.time(row * schedule.steps_per_row);
        if places.is_empty() || !background.is_stationary() {
            let place = |observer: &Observer| {
                let x = observer.position(background, grid, t)?;
                Ok((x, observer.curvature(background, t, x)))
            };
            places = observers.iter().map(place).collect::<Result<_>>()?;
        }
        writer.numbers.push(t);
        for ((observer, (x, curvature)), view) in observers.iter().zip(&places).zip(&mut views) {
            writer.write(observer, [t, *x], curvature, view)?;
        }
    }
    Ok(writer.numbers)
}

struct RowWriter<'a> {
    problem: &'a Problem,
    /// For each mode, the columns of its harmonics m and −m.
    columns: Vec<[usize; 2]>,
    strain: Vec<Complex64>,
    weyl: Vec<Complex64>,
    numbers: Vec<f64>,
}

impl<'a> RowWriter<'a> {
    fn new(problem: &'a Problem) -> Self {
        let harmonics = problem.harmonics();
        let column = |l: u32, m: i32| harmonics.partition_point(|&harmonic| harmonic < (l, m));
        let columns = problem
            .modes
            .iter()
            .map(|mode| [1, -1].map(|sign| column(mode.l, sign * mode.m as i32)));
        let zeros = vec![Complex64::ZERO; harmonics.len()];
        Self {
            problem,
            columns: columns.collect(),
            strain: zeros.clone(),
            weyl: zeros,
            numbers: Vec::new(),
        }
    }

    /// Appends one observer's series, given its sighting of every function.
    fn write(
        &mut self,
        observer: &Observer,
        [t, x]: [f64; 2],
        curvature: &Curvature,
        view: &[ObserverSample],
    ) -> Result<()> {
        let problem = self.problem;
        let complex = |mode: usize, read: &dyn Fn(&ObserverSample) -> f64| {
            let parts = &view[problem.functions(mode..mode + 1)];
            Complex64::new(read(&parts[0]), parts.get(1).map_or(0.0, read))
        };
        self.numbers.push(observer.null_time(&problem.background, t, x));
        for series in 0..master_series(problem) {
            for mode in 0..problem.modes.len() {
                let value =
                    complex(mode, &|s| [s.jet[0], s.killing_rate, s.low[0], s.low[1]][series]);
                if !value.is_finite() {
                    return Err(not_finite(problem.modes[mode], x, t));
                }
                self.numbers.extend([value.re, value.im]);
            }
        }

        self.strain.fill(Complex64::ZERO);
        self.weyl.fill(Complex64::ZERO);
        for (index, (&mode, columns)) in problem.modes.iter().zip(&self.columns).enumerate() {
            let mut jet: [Complex64; 5] = std::array::from_fn(|k| complex(index, &|s| s.jet[k]));
            let strains = strain_of_mode(mode, jet[0]);
            for (&column, strain) in columns.iter().zip(strains).take(mode.parts()) {
                let [value, x, t, xx, tx] = jet;
                self.strain[column] += strain;
                self.weyl[column] +=
                    curvature.weyl_scalar(mode, &Jet { value, t, x, tx, xx, ..Jet::default() });
                jet = jet.map(|z| mode.mirrored(z));
            }
        }
        if !observer.looks_inwards() {
            self.numbers.extend(self.strain.iter().flat_map(|h| [h.re, h.im]));
        }
        self.numbers.extend(self.weyl.iter().flat_map(|psi| [psi.re, psi.im]));
        Ok(())
    }
}

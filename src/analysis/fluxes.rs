//! The energy, angular momentum and linear momentum that pass an observer.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::ops::Range;

use num_complex::Complex64;

use super::record::{RecordedObserver, RecordedRun};
use super::run::AnalysedRun;
use super::signal::{integral, quadrature_weights};
use crate::error::Result;
use crate::physics::radiation::momentum_flux;
use crate::physics::{Mode, Parity};
use crate::solver::Equation;
use crate::solver::series::{MASTER, MASTER_DOT, PHI_RSTAR, RETARDED_TIME};
use crate::sources::particle::Course;

/// The fluxes c Re(Ż conj U) of E and c m Im(Z conj U) of Jz in each mode, summed over the rows with
/// these weights. U is Ż at null infinity and at the horizon.
pub fn fluxes_by_mode(
    equation: &dyn Equation,
    modes: &[Mode],
    [master, master_dot, velocity]: [&[Vec<Complex64>]; 3],
    weights: &[f64],
) -> Vec<[f64; 2]> {
    let of_mode = |(k, &mode): (usize, &Mode)| {
        let (weight, m) = (equation.energy_weight(mode), f64::from(mode.m));
        let product = |z: &[Complex64], row: usize| z[row] * velocity[k][row].conj();
        [
            integral(weights, |row| weight * product(&master_dot[k], row).re),
            integral(weights, |row| weight * m * product(&master[k], row).im),
        ]
    };
    modes.iter().enumerate().map(of_mode).collect()
}

/// What each mode carries past an observer, its −m included.
pub struct RadiatedByMode<'a> {
    pub observer: &'a RecordedObserver,
    pub modes: &'a [Mode],
    pub energy: Vec<f64>,
    pub angular_momentum: Vec<f64>,
}

impl<'a> RadiatedByMode<'a> {
    /// The fluxes, summed over the rows with these weights.
    pub fn sum(
        record: &'a RecordedRun,
        observer: &'a RecordedObserver,
        weights: &[f64],
    ) -> Result<Self> {
        Self::with_velocity(record, observer, weights, None)
    }

    /// The same for the exact net fluxes through a sphere, which have U = ∓∂r* Z. They
    /// count outwards, or inwards on and inside the horizon. Only a scalar field records that slope.
    pub fn net(
        record: &'a RecordedRun,
        observer: &'a RecordedObserver,
        weights: &[f64],
    ) -> Result<Option<Self>> {
        if !record.has(observer, PHI_RSTAR) {
            return Ok(None);
        }
        let (slopes, labels) = (record.series(observer, PHI_RSTAR)?, &record.labels);
        let sign = if observer.clock_name == RETARDED_TIME { -1.0 } else { 1.0 };
        let velocity = |mode: &Mode| {
            let column = labels.harmonics.partition_point(|&it| it < (mode.l, mode.m as i32));
            slopes.get(column).into_iter().flatten().map(|slope| slope * sign).collect()
        };
        let velocity: Vec<Vec<Complex64>> = labels.modes.iter().map(velocity).collect();
        Self::with_velocity(record, observer, weights, Some(&velocity)).map(Some)
    }

    fn with_velocity(
        record: &'a RecordedRun,
        observer: &'a RecordedObserver,
        weights: &[f64],
        velocity: Option<&[Vec<Complex64>]>,
    ) -> Result<Self> {
        let master = record.series(observer, MASTER)?;
        let master_dot = record.series(observer, MASTER_DOT)?;
        let modes = &record.labels.modes;
        let series = [&master, &master_dot, velocity.unwrap_or(&master_dot)];
        let fluxes = fluxes_by_mode(&*record.equation, modes, series, weights);
        let (energy, angular_momentum) = fluxes.into_iter().map(|[e, j]| (e, j)).unzip();
        Ok(Self { observer, modes, energy, angular_momentum })
    }

    /// The part in some of the modes.
    pub fn of_modes(&self, places: Range<usize>) -> Self {
        let [energy, angular_momentum] =
            [&self.energy, &self.angular_momentum].map(|parts| parts[places.clone()].to_vec());
        Self { observer: self.observer, modes: &self.modes[places], energy, angular_momentum }
    }

    /// E and Jz of all modes.
    pub fn totals(&self) -> [f64; 2] {
        [&self.energy, &self.angular_momentum].map(|parts| parts.iter().sum())
    }

    pub fn energy_by_degree(&self) -> BTreeMap<u32, f64> {
        let mut sums = BTreeMap::new();
        for (mode, energy) in self.modes.iter().zip(&self.energy) {
            *sums.entry(mode.l).or_default() += energy;
        }
        sums
    }

    /// Whether the highest l that carries energy carries more than the lowest.
    pub fn grows_with_l(&self) -> bool {
        let sums: Vec<f64> =
            self.energy_by_degree().into_values().filter(|&sum| sum > 0.0).collect();
        sums.last() > sums.first()
    }
}

/// The Jz of an encounter that passes an observer before and after the clean span. Its flux falls
/// far more slowly than that of the energy, and is continued as 1/t² or more steeply.
pub fn angular_momentum_beyond(run: &AnalysedRun, observer: &RecordedObserver) -> Result<f64> {
    let Some(orbit) = &run.orbit else { return Ok(0.0) };
    let (Course::Encounter(_), burst) = (orbit.course(), orbit.burst(observer.place)) else {
        return Ok(0.0);
    };
    let mut beyond = 0.0;
    for end in run.clean_span(observer) {
        let near = end + 0.1 * (burst - end);
        let weights = quadrature_weights(&observer.clock, [end.min(near), end.max(near)]);
        beyond += 10.0 * RadiatedByMode::sum(run.record, observer, &weights)?.totals()[1].abs();
    }
    Ok(beyond)
}

/// dE/dt of all modes, at each row.
pub struct EnergyFlux<'a> {
    pub observer: &'a RecordedObserver,
    pub values: Vec<f64>,
}

impl<'a> EnergyFlux<'a> {
    pub fn at(record: &RecordedRun, observer: &'a RecordedObserver) -> Result<Self> {
        let master_dot = record.series(observer, MASTER_DOT)?;
        let weights = record.labels.modes.iter().map(|&mode| record.equation.energy_weight(mode));
        let modes: Vec<_> = weights.zip(&master_dot).collect();
        let flux = |row: usize| modes.iter().map(|(c, z_dot)| c * z_dot[row].norm_sqr()).sum();
        Ok(Self { observer, values: (0..record.time.len()).map(flux).collect() })
    }

    /// The energy in a span of the observer's clock.
    pub fn over(&self, span: [f64; 2]) -> f64 {
        integral(&quadrature_weights(&self.observer.clock, span), |row| self.values[row])
    }

    /// The largest value in such a span.
    pub fn peak(&self, span: [f64; 2]) -> f64 {
        self.observer.rows_in(span).map(|row| self.values[row]).fold(0.0, f64::max)
    }
}

/// (Px, Py, Pz): the flux of momentum, summed over the rows with these weights.
pub fn linear_momentum(
    record: &RecordedRun,
    observer: &RecordedObserver,
    weights: &[f64],
) -> Result<[f64; 3]> {
    linear_momentum_up_to(record, observer, weights, u32::MAX)
}

/// The same for the modes up to the `highest` l.
pub fn linear_momentum_up_to(
    record: &RecordedRun,
    observer: &RecordedObserver,
    weights: &[f64],
    highest: u32,
) -> Result<[f64; 3]> {
    let mut news = BTreeMap::new();
    let modes = record.labels.modes.iter().take_while(|mode| mode.l <= highest);
    for (&mode, z_dot) in modes.zip(record.series(observer, MASTER_DOT)?) {
        // The news of any field are normalised as r ḣ is: dE/dt = Σ |N_lm|²/16π.
        let size = (16.0 * PI * record.equation.energy_weight(mode) / mode.parts() as f64).sqrt();
        let factor =
            if mode.parity == Parity::Even { -Complex64::ONE } else { Complex64::I } * size;
        for sign in [1, -1].into_iter().take(mode.parts()) {
            let side = |z: Complex64| if sign > 0 { z } else { mode.mirrored(z) };
            let harmonic = (mode.l, sign * mode.m as i32);
            let series = news.entry(harmonic).or_insert_with(|| vec![Complex64::ZERO; z_dot.len()]);
            series.iter_mut().zip(&z_dot).for_each(|(n, &z)| *n += factor * side(z));
        }
    }
    let (mut total, mut gross) = ([0.0; 3], 0.0);
    for &(l, m) in news.keys() {
        // The flux couples (l, m) to these (l′, m′), each at index 2 (l′ − l + 1) + m′ − m.
        let degrees = [l.checked_sub(1), Some(l), Some(l + 1)];
        let near = degrees.map(|l| [m, m + 1].map(|m| news.get(&(l?, m))));
        let near = near.as_flattened();
        for (row, weight) in weights.iter().enumerate() {
            let parts = momentum_flux(record.equation.spin(), l, m, |other_l, other_m| {
                let series = near[2 * (other_l + 1 - l) as usize + (other_m - m) as usize];
                series.map_or(Complex64::ZERO, |series| series[row])
            });
            for (total, part) in total.iter_mut().zip(parts) {
                *total += weight * part;
                gross += (weight * part).abs();
            }
        }
    }
    // A component within the rounding error of its sum has been cancelled by a symmetry.
    Ok(total.map(|part| if part.abs() < 1e-13 * gross { 0.0 } else { part }))
}

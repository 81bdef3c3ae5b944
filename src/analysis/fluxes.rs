//! The energy, angular momentum and linear momentum that pass an observer.

use std::collections::BTreeMap;
use std::ops::Range;

use num_complex::Complex64;

use super::record::{RecordedObserver, RecordedRun};
use super::run::AnalysedRun;
use super::signal::{integral, quadrature_weights};
use crate::error::Result;
use crate::physics::Mode;
use crate::physics::radiation::{
    angular_momentum_flux, energy_flux, momentum_flux, strain_of_mode,
};
use crate::solver::series::{MASTER, MASTER_DOT};
use crate::sources::particle::Course;

/// The fluxes of E and Jz in each mode, from its Z and Ż, summed over the rows with these weights.
pub fn fluxes_by_mode(
    modes: &[Mode],
    [master, master_dot]: [&[Vec<Complex64>]; 2],
    weights: &[f64],
) -> Vec<[f64; 2]> {
    let of_mode = |(k, &mode): (usize, &Mode)| {
        let (z, z_dot) = (&master[k], &master_dot[k]);
        [
            integral(weights, |row| energy_flux(mode, z_dot[row])),
            integral(weights, |row| angular_momentum_flux(mode, z[row], z_dot[row])),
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
        let master = record.series(observer, MASTER)?;
        let master_dot = record.series(observer, MASTER_DOT)?;
        let modes = &record.labels.modes;
        let fluxes = fluxes_by_mode(modes, [&master, &master_dot], weights);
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
        let modes = || record.labels.modes.iter().zip(&master_dot);
        let flux = |row: usize| modes().map(|(&mode, z_dot)| energy_flux(mode, z_dot[row])).sum();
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
        for (side, sign) in [1, -1].into_iter().enumerate().take(mode.parts()) {
            let harmonic = (mode.l, sign * mode.m as i32);
            let series = news.entry(harmonic).or_insert_with(|| vec![Complex64::ZERO; z_dot.len()]);
            series.iter_mut().zip(&z_dot).for_each(|(n, &z)| *n += strain_of_mode(mode, z)[side]);
        }
    }
    let (mut total, mut gross) = ([0.0; 3], 0.0);
    for &(l, m) in news.keys() {
        // The flux couples (l, m) to these (l′, m′), each at index 2 (l′ − l + 1) + m′ − m.
        let near: Vec<_> =
            (l - 1..=l + 1).flat_map(|l| [m, m + 1].map(|m| news.get(&(l, m)))).collect();
        for (row, weight) in weights.iter().enumerate() {
            let parts = momentum_flux(l, m, |other_l, other_m| {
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

//! How the energy that passes an observer is spread over frequency.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::record::RecordedObserver;
use super::run::AnalysedRun;
use super::signal::Spectrometer;
use crate::error::Result;
use crate::physics::radiation::energy_flux;
use crate::solver::series::MASTER_DOT;

/// A spectrum counts as aliased if it keeps this share of its peak in the top 5 % of frequencies.
const ALIASING: f64 = 1e-4;

/// dE/dω at ω = 0, δω, 2δω, … up to Nyquist's frequency.
#[derive(Default)]
pub struct EnergySpectrum {
    /// δω.
    pub step: f64,
    pub total: Vec<f64>,
    pub by_degree: BTreeMap<u32, Vec<f64>>,
    /// Whether a series had not decayed by its end, and was tapered.
    pub tapered: bool,
    /// Whether the rows are too far apart for the waves.
    pub aliased: bool,
}

impl EnergySpectrum {
    pub fn at(run: &AnalysedRun, observer: &RecordedObserver) -> Result<Option<Self>> {
        let Some(rows) = run.clean_rows(observer) else { return Ok(None) };
        let spectrometer = Spectrometer::new(&observer.clock[rows.clone()]);
        let mut sums = Self { step: spectrometer.frequency_step(), ..Self::default() };
        let mut abrupt = false;
        for (&mode, z_dot) in run.modes.iter().zip(run.record.series(observer, MASTER_DOT)?) {
            let spectrum = spectrometer.spectrum(&z_dot[rows.clone()]);
            sums.tapered |= spectrum.tapered;
            abrupt |= spectrum.abrupt;
            let weight = energy_flux(mode, Complex64::ONE);
            for sum in [sums.by_degree.entry(mode.l).or_default(), &mut sums.total] {
                sum.resize(spectrum.density.len(), 0.0);
                sum.iter_mut().zip(&spectrum.density).for_each(|(sum, part)| *sum += weight * part);
            }
        }
        let highest = &sums.total[sums.total.len() * 19 / 20..];
        let reaches_nyquist = largest(highest) > ALIASING * sums.peak();
        Ok(Some(Self { aliased: reaches_nyquist && !abrupt && rows.len() > 20, ..sums }))
    }

    pub fn peak(&self) -> f64 {
        largest(&self.total)
    }

    pub fn energy(&self) -> f64 {
        self.total.iter().sum::<f64>() * self.step
    }

    /// How many frequencies there are up to the last at which the total exceeds a `share` of its peak.
    pub fn extent(&self, share: f64) -> usize {
        let least = share * self.peak();
        self.total.iter().rposition(|&value| value > least).map_or(0, |k| k + 1)
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

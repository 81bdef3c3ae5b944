//! How the energy that passes an observer is spread over frequency.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, TAU};

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::record::RecordedObserver;
use super::run::AnalysedRun;
use super::signal::EvenSampling;
use crate::error::Result;
use crate::math::peak;
use crate::solver::series::MASTER_DOT;

/// A spectrum counts as aliased if it keeps this share of its peak in the top 5 % of frequencies.
const ALIASING: f64 = 1e-4;
/// A series jumps at an end if the 0.5 % of its samples there reach this share of its peak.
const UNDECAYED: f64 = 1e-2;

/// dE/dω at ω = 0, δω, 2δω, … up to Nyquist's frequency.
///
/// Each mode adds a multiple of (|F(ω)|² + |F(−ω)|²)/2π, with F = ∫ Ż exp(iωt) dt, whose integral
/// over ω > 0 is ∫ |Ż|² dt.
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
        let sampling = EvenSampling::new(&observer.clock[rows.clone()]);
        // Padding with zeros samples the spectrum finely enough to interpolate it.
        let length = (2 * rows.len()).max(4096).next_power_of_two();
        let transform = FftPlanner::new().plan_fft_forward(length);
        let mut sums = Self { step: TAU / (sampling.step * length as f64), ..Self::default() };
        let mut abrupt = false;
        for (&mode, z_dot) in run.modes.iter().zip(run.record.series(observer, MASTER_DOT)?) {
            let mut samples = sampling.apply(&z_dot[rows.clone()]);
            let (edge, threshold) = (rows.len().div_ceil(200), UNDECAYED * peak(&samples));
            let jumps_at_start = peak(&samples[..edge]) > threshold;
            let tapered = peak(&samples[rows.len() - edge..]) > threshold;
            // A series that decays is left as it is, even if it starts with a jump: that is its
            // burst. The jump spreads over all frequencies, which is no sign of aliasing.
            let restored = if tapered { taper(&mut samples, jumps_at_start) } else { 1.0 };
            sums.tapered |= tapered;
            abrupt |= jumps_at_start && !tapered;

            samples.resize(length, Complex64::ZERO);
            transform.process(&mut samples);
            let folded =
                |k: usize| samples[k].norm_sqr() + samples[(length - k) % length].norm_sqr();
            let scale = restored * sampling.step.powi(2) / TAU;
            let weight = run.record.equation.energy_weight(mode);
            for sum in [sums.by_degree.entry(mode.l).or_default(), &mut sums.total] {
                sum.resize(length / 2 + 1, 0.0);
                sum.iter_mut()
                    .enumerate()
                    .for_each(|(k, sum)| *sum += weight * (scale * folded(k)));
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

/// Takes the last quarter of a series smoothly to zero, and the first too if `both_ends`. Returns
/// the factor that restores the sum of squares.
fn taper(samples: &mut [Complex64], both_ends: bool) -> f64 {
    let power = |samples: &[Complex64]| samples.iter().map(|z| z.norm_sqr()).sum::<f64>();
    let (full_power, ramp, last) = (power(samples), samples.len() / 4, samples.len() - 1);
    for row in 0..ramp {
        let factor = (FRAC_PI_2 * row as f64 / ramp as f64).sin().powi(2);
        samples[last - row] *= factor;
        samples[row] *= if both_ends { factor } else { 1.0 };
    }
    full_power / power(samples).max(f64::MIN_POSITIVE)
}

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

//! The ringdown of each mode, from the observer that shows it best.

use std::collections::{BTreeMap, BTreeSet};

use num_complex::Complex64;
use rayon::prelude::*;

use super::record::RecordedObserver;
use super::run::AnalysedRun;
use super::signal::{
    EvenSampling, NoRingdown, Ringdown, ToneReading, fit_ringdown, principal_direction,
};
use crate::error::Result;
use crate::math::peak;
use crate::solver::series::MASTER;

/// A mode is not fitted at further observers once M ω is known this well.
const GOOD_ENOUGH: f64 = 1e-7;

pub struct ModeRingdown<'a> {
    pub observer: &'a RecordedObserver,
    /// Its window is on the observer's clock.
    pub ringdown: Ringdown,
    /// The factor that made the series real.
    pub direction: Complex64,
    pub peak: f64,
    /// Of the fundamental and of the overtone.
    pub amplitudes: [Option<ToneAmplitudes>; 2],
}

/// A tone is `direct` exp(−iωτ) + `mirror` conj(exp(−iωτ)), with τ counted from `time`.
#[derive(Clone, Copy)]
pub struct ToneAmplitudes {
    pub time: f64,
    pub direct: Complex64,
    pub mirror: Complex64,
}

impl ToneAmplitudes {
    pub(super) fn new(
        reading: &ToneReading,
        sampling: &EvenSampling,
        z: &[Complex64],
    ) -> Option<Self> {
        let of = |part: fn(&Complex64) -> f64| {
            reading.amplitude_in(&sampling.apply(&z.iter().map(part).collect::<Vec<_>>()))
        };
        let (real, imaginary) = (of(|z| z.re)?, of(|z| z.im)?);
        Some(Self {
            time: sampling.start + reading.first as f64 * sampling.step,
            direct: (real + Complex64::I * imaginary) / 2.0,
            mirror: (real.conj() + Complex64::I * imaginary.conj()) / 2.0,
        })
    }
}

pub type FitOutcome<'a> = std::result::Result<ModeRingdown<'a>, NoRingdown>;

/// The frequencies of the fundamental and the first overtone, for each l of the run that has a known
/// fundamental. An overtone that is not known is NaN, which no tone is near.
pub fn leaver_frequencies(run: &AnalysedRun) -> BTreeMap<u32, [Complex64; 2]> {
    let is_known = run.record.labels.input.potential.is_none();
    let degrees: BTreeSet<u32> = run.modes.iter().map(|mode| mode.l).filter(|_| is_known).collect();
    let both = |l: u32| {
        let frequency = |n| run.record.equation.quasinormal_frequency(l, n, run.mass);
        Some((l, [frequency(0)?, frequency(1).unwrap_or(f64::NAN.into())]))
    };
    degrees.into_iter().filter_map(both).collect()
}

/// The best fit of each mode among the observers, or the failure that came closest to one.
pub fn fit_modes<'a>(
    run: &AnalysedRun<'a>,
    leaver: &BTreeMap<u32, [Complex64; 2]>,
) -> Result<Vec<FitOutcome<'a>>> {
    let mut outcomes: Vec<Option<FitOutcome>> = run.modes.iter().map(|_| None).collect();
    let mass = run.mass;
    let uncertainty = |outcome: &Option<FitOutcome>| match outcome {
        Some(Ok(fit)) => fit.ringdown.fundamental.uncertainty * mass,
        _ => f64::INFINITY,
    };
    for observer in run.observers() {
        let Some(rows) = run.clean_rows(observer) else { continue };
        let sampling = EvenSampling::new(&observer.clock[rows.clone()]);
        let master = run.record.series(observer, MASTER)?;
        outcomes.par_iter_mut().zip(&master).zip(run.modes).for_each(|((best, z), mode)| {
            if uncertainty(best) < GOOD_ENOUGH || !leaver.contains_key(&mode.l) {
                return;
            }
            let z = &z[rows.clone()];
            let direction = principal_direction(z);
            let real: Vec<f64> = z.iter().map(|z| (z * direction).re).collect();
            let fitted = fit_ringdown(&sampling.apply(&real), sampling.step, leaver[&mode.l]);
            let new = Some(fitted.map(|mut ringdown| {
                ringdown.window = ringdown.window.map(|time| sampling.start + time);
                let readings = ringdown.readings.each_ref();
                let amplitudes = readings.map(|it| ToneAmplitudes::new(it.as_ref()?, &sampling, z));
                ModeRingdown { observer, ringdown, direction, peak: peak(z), amplitudes }
            }));
            let better = match (&*best, &new) {
                (None, _) => true,
                (Some(Err(old)), Some(Err(new))) => new > old,
                _ => uncertainty(&new) < uncertainty(best),
            };
            if better {
                *best = new;
            }
        });
    }
    Ok(outcomes.into_iter().map(|outcome| outcome.unwrap_or(Err(NoRingdown::TooShort))).collect())
}

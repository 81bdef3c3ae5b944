//! The tones of each mode, for a potential whose frequencies are not known beforehand.

use num_complex::Complex64;
use rayon::prelude::*;

use super::record::RecordedObserver;
use super::run::AnalysedRun;
use super::signal::{EvenSampling, FoundTone, Tone, find_tones, principal_direction};
use super::tones::ToneAmplitudes;
use crate::error::Result;
use crate::solver::length_scale;
use crate::solver::series::{MASTER, MASTER_DOT};

/// The observers that are searched, and the tones that a mode lists.
const OBSERVERS: usize = 2;
const MAX_TONES: usize = 12;

pub struct ModeTone<'a> {
    pub observer: &'a RecordedObserver,
    pub tone: Tone,
    /// On the observer's clock.
    pub window: [f64; 2],
    pub amplitudes: Option<ToneAmplitudes>,
}

/// The best known tones of each mode, with the longest-lived first.
pub fn tones_of_modes<'a>(run: &AnalysedRun<'a>) -> Result<Vec<Vec<ModeTone<'a>>>> {
    let mut records = Vec::new();
    for observer in run.observers().take(OBSERVERS) {
        let [z, z_dot] = [MASTER, MASTER_DOT].map(|name| run.record.series(observer, name));
        records.push((observer, EvenSampling::new(&observer.clock), z?, z_dot?));
    }
    let (scale, field_mass) = (length_scale(run.mass), run.record.equation.field_mass());
    let of_mode = |k: usize| {
        let light_ring = f64::from(run.modes[k].l + 1) / (27f64.sqrt() * scale);
        let mut all: Vec<(usize, FoundTone)> = Vec::new();
        for (record, (_, sampling, z, z_dot)) in records.iter().enumerate() {
            let direction = principal_direction(&z[k]);
            let real = |z: &[Complex64]| {
                sampling.apply(&z.iter().map(|z| (z * direction).re).collect::<Vec<_>>())
            };
            let frequency = light_ring.hypot(field_mass);
            let found = find_tones(&real(&z[k]), &real(&z_dot[k]), sampling.step, frequency);
            all.extend(found.into_iter().map(|found| (record, found)));
        }
        all.sort_by(|a, b| a.1.tone.uncertainty.total_cmp(&b.1.tone.uncertainty));
        let mut tones: Vec<ModeTone> = Vec::new();
        for (record, found) in all {
            if tones.len() < MAX_TONES && !tones.iter().any(|kept| found.is_like(kept.tone)) {
                let (observer, sampling, z, _) = &records[record];
                tones.push(ModeTone {
                    observer,
                    tone: found.tone,
                    window: found.window.map(|time| sampling.start + time),
                    amplitudes: ToneAmplitudes::new(&found.reading, sampling, &z[k]),
                });
            }
        }
        tones.sort_by(|a, b| b.tone.omega.im.total_cmp(&a.tone.omega.im));
        tones
    };
    Ok((0..run.modes.len()).into_par_iter().map(of_mode).collect())
}

//! The frequencies at which a series rings, from windows that are chosen automatically.
//!
//! The matrix pencil method (Hua and Sarkar 1990) writes a window of the series as a sum of as many
//! free exponentials as it needs, which take up the overtones and the tail. The window slides
//! along, and a tone is read where three windows in a row agree best. Leaver's frequency sets the
//! scale of the windows and names the tone; it does not enter the fit.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

/// The samples in a window.
const MAX_SAMPLES: usize = 66;
const MIN_SAMPLES: usize = 21;
const MAX_WINDOWS: usize = 80;
/// Singular values below this share of the largest are noise.
const NOISE: f64 = 1e-12;
/// How far neighbouring windows may disagree on the fundamental and on the first overtone, in units
/// of the fundamental's damping rate.
const SPREAD: [f64; 2] = [0.02, 0.05];
/// How far a tone may lie from Leaver's value, in the same units.
const DISTANCE: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub struct Tone {
    pub omega: Complex64,
    /// How far the neighbouring windows' values lie from it.
    pub uncertainty: f64,
}

#[derive(Clone, Debug)]
pub struct Ringdown {
    pub fundamental: Tone,
    pub overtone: Option<Tone>,
    /// The fundamental's window, in time since the first sample.
    pub window: [f64; 2],
    /// The fundamental is Re(amplitude exp(−iω (t − window start))).
    pub amplitude: Complex64,
    /// Where the fundamental and the overtone were read.
    pub readings: [Option<ToneReading>; 2],
}

/// A tone among the other exponentials of its window.
#[derive(Clone, Debug)]
pub struct ToneReading {
    /// The window's first sample.
    pub first: usize,
    stride: usize,
    count: usize,
    pole: Complex64,
    poles: Vec<Complex64>,
}

impl ToneReading {
    pub(super) fn new(
        [first, stride, count]: [usize; 3],
        pole: Complex64,
        poles: &[Complex64],
    ) -> Self {
        Self { first, stride, count, pole, poles: poles.to_vec() }
    }

    /// The tone's amplitude at the first sample, in any series with the same exponentials.
    pub fn amplitude_in(&self, z: &[f64]) -> Option<Complex64> {
        let samples = z[self.first..].iter().step_by(self.stride).take(self.count);
        amplitude(&samples.copied().collect::<Vec<_>>(), &self.poles, self.pole)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum NoRingdown {
    Silent,
    Undersampled,
    TooShort,
    NoSteadyTone,
}

impl NoRingdown {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Silent => "the mode is zero",
            Self::Undersampled => "output.interval is too long to follow the ringing",
            Self::TooShort => "the record ends too soon after the last strong signal",
            Self::NoSteadyTone => "no steady tone near the black hole's follows the signal",
        }
    }
}

struct PencilWindow {
    first: usize,
    /// The factors by which the exponentials grow from one sample to the next.
    poles: Vec<Complex64>,
}

/// Fits a real series with a sample every `step`. `expected` holds the first two quasinormal
/// frequencies.
pub fn fit_ringdown(
    z: &[f64],
    step: f64,
    expected: [Complex64; 2],
) -> Result<Ringdown, NoRingdown> {
    let (frequency, damping_time) = (expected[0].re, -1.0 / expected[0].im);
    let changes: Vec<f64> = z.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
    let largest = changes.iter().copied().fold(0.0, f64::max);
    let last_strong = changes.iter().rposition(|&change| change > 0.2 * largest);
    let last_strong = last_strong.ok_or(NoRingdown::Silent)?;
    if frequency * step > 0.9 * PI {
        return Err(NoRingdown::Undersampled);
    }

    // A window spans six damping times, or at most two thirds of the record after the burst.
    let span = (6.0 * damping_time / step).min((z.len() - last_strong) as f64 / 1.5);
    let stride = (span / MAX_SAMPLES as f64).round().min(2.0 / (frequency * step));
    let stride = (stride as usize).max(1);
    let count = (span as usize / stride).clamp(MIN_SAMPLES, MAX_SAMPLES);
    let length = (count - 1) * stride;
    let shift = ((0.4 * damping_time / step).min(span / 8.0).round() as usize).max(1);
    if last_strong + length + 2 * shift >= z.len() || span * step < 2.0 * damping_time {
        return Err(NoRingdown::TooShort);
    }

    let spacing = step * stride as f64;
    let mut windows = Vec::new();
    let mut best: [Option<(usize, Tone)>; 2] = [None; 2];
    for first in (last_strong..z.len() - length).step_by(shift).take(MAX_WINDOWS) {
        let samples: Vec<f64> = z[first..].iter().step_by(stride).take(count).copied().collect();
        windows.push(PencilWindow { first, poles: poles(&samples).unwrap_or_default() });
        let Some(triple) = windows.last_chunk::<3>() else { continue };
        for (n, best) in best.iter_mut().enumerate() {
            let Some(tone) = steady_tone(triple, spacing, expected[n]) else { continue };
            let limit = best.map_or(SPREAD[n] / damping_time, |(_, best)| best.uncertainty);
            if tone.uncertainty < limit
                && (tone.omega - expected[n]).norm() * damping_time < DISTANCE
            {
                *best = Some((windows.len() - 2, tone));
            }
        }
        // Stop six windows after a good fit, since later ones hold ever more tail and noise.
        let settled = |(index, tone): (usize, Tone)| {
            windows.len() > index + 6 && tone.uncertainty * damping_time < 1e-5
        };
        if best[0].is_some_and(settled) {
            break;
        }
    }

    let (index, fundamental) = best[0].ok_or(NoRingdown::NoSteadyTone)?;
    let window = &windows[index];
    let reading = |(index, tone): (usize, Tone)| {
        let PencilWindow { first, poles } = &windows[index];
        let pole = (-Complex64::I * tone.omega * spacing).exp();
        ToneReading::new([*first, stride, count], pole, poles)
    };
    let amplitude = reading((index, fundamental)).amplitude_in(z);
    Ok(Ringdown {
        fundamental,
        overtone: best[1].map(|(_, tone)| tone),
        window: [window.first, window.first + length].map(|row| row as f64 * step),
        amplitude: amplitude.ok_or(NoRingdown::NoSteadyTone)?,
        readings: best.map(|best| best.map(reading)),
    })
}

/// The middle window's frequency nearest to `expected`.
fn steady_tone(windows: &[PencilWindow; 3], spacing: f64, expected: Complex64) -> Option<Tone> {
    let [before, omega, after] = windows.each_ref().map(|window| {
        let frequencies = window.poles.iter().map(|pole| Complex64::I * pole.ln() / spacing);
        frequencies.min_by(|a, b| (a - expected).norm().total_cmp(&(b - expected).norm()))
    });
    let omega = omega?;
    Some(Tone { omega, uncertainty: (before? - omega).norm().max((after? - omega).norm()) })
}

/// The eigenvalues of a shift by one sample, in the space that the delayed copies span.
pub(super) fn poles(samples: &[f64]) -> Option<Vec<Complex64>> {
    let scale = samples.iter().fold(0.0, |scale: f64, sample| scale.max(sample.abs()));
    if !(scale.is_normal() && samples.iter().all(|sample| sample.is_finite())) {
        return None;
    }
    let columns = 2 * samples.len() / 5;
    let rows = samples.len() + 1 - columns;
    let delayed = DMatrix::from_fn(rows, columns, |i, j| samples[i + j] / scale);
    let svd = delayed.try_svd(true, false, f64::EPSILON, 1000)?;
    let rank = svd.rank(NOISE * svd.singular_values[0]).min(columns - 2);
    let basis = svd.u?.columns(0, rank).into_owned();
    let (earlier, later) = (basis.rows(0, rows - 1), basis.rows(1, rows - 1));
    let shift = (earlier.transpose() * earlier).lu().solve(&(earlier.transpose() * later))?;
    Some(shift.try_schur(f64::EPSILON, 1000)?.complex_eigenvalues().as_slice().to_vec())
}

/// The amplitude at `pole` in the least-squares fit of all the window's exponentials.
fn amplitude(samples: &[f64], poles: &[Complex64], pole: Complex64) -> Option<Complex64> {
    let is_other =
        |other: Complex64| (other - pole).norm().min((other.conj() - pole).norm()) > 1e-9;
    let others = poles.iter().filter(|&&other| other.im <= 0.0 && is_other(other));
    let count = samples.len();
    let mut columns = Vec::new();
    for &pole in std::iter::once(&pole).chain(others) {
        // A growing exponential is counted from the window's end, so that no column is huge.
        let origin = if pole.norm() > 1.0 { count as i32 } else { 0 };
        let power = |row: usize| pole.powi(row as i32 - origin);
        columns.push(DVector::from_fn(count, |row, _| power(row).re));
        columns.push(DVector::from_fn(count, |row, _| -power(row).im));
    }
    let svd = DMatrix::from_columns(&columns).try_svd(true, true, f64::EPSILON, 1000)?;
    let parts = svd.solve(&DVector::from_column_slice(samples), NOISE).ok()?;
    let at_origin = Complex64::new(parts[0], parts[1]);
    Some(if pole.norm() > 1.0 { at_origin * pole.powi(-(count as i32)) } else { at_origin })
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEAVER: [Complex64; 2] = [Complex64::new(0.3737, -0.089), Complex64::new(0.3467, -0.274)];

    fn fit(step: f64, end: f64, signal: impl Fn(f64) -> f64) -> Result<Ringdown, NoRingdown> {
        let z: Vec<f64> = (0..(end / step) as u32).map(|i| signal(f64::from(i) * step)).collect();
        fit_ringdown(&z, step, LEAVER)
    }

    #[test]
    fn the_fit_finds_the_tone_that_is_there_and_not_the_expected_one() {
        let (omega, amplitude) = (Complex64::new(0.38, -0.085), Complex64::new(0.3, -0.4));
        let tone = |t: f64| amplitude * (-Complex64::I * omega * t).exp();
        let rest = |t: f64| (-0.27 * t).exp() * (0.35 * t).sin() + 500.0 * (t + 20.0).powi(-4);
        for step in [0.05, 0.5, 2.0] {
            let ringdown = fit(step, 250.0, |t| tone(t).re + rest(t)).unwrap();
            assert!((ringdown.fundamental.omega - omega).norm() < 1e-7, "{ringdown:?}");
            assert!((ringdown.amplitude / tone(ringdown.window[0]) - 1.0).norm() < 1e-5);
        }
    }

    #[test]
    fn what_does_not_ring_gets_a_reason_and_no_number() {
        let ringing = |t: f64| (-0.089 * t).exp() * (0.3737 * t).cos();
        assert_eq!(fit(0.5, 300.0, |_| 0.0).unwrap_err(), NoRingdown::Silent);
        assert_eq!(fit(10.0, 300.0, ringing).unwrap_err(), NoRingdown::Undersampled);
        assert_eq!(fit(0.5, 40.0, ringing).unwrap_err(), NoRingdown::TooShort);
        assert_eq!(fit(0.5, 300.0, |t| (0.37 * t).cos()).unwrap_err(), NoRingdown::TooShort);
        let pulse = |t: f64| 1.0 / (1.0 + (t - 30.0).powi(2)) + 1e-12 * (t * t).sin();
        assert_eq!(fit(0.5, 300.0, pulse).unwrap_err(), NoRingdown::NoSteadyTone);
    }
}

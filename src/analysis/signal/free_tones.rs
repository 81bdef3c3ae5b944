//! The steady tones of a series, where none is expected.
//!
//! Windows of ever greater length slide along the series, and the matrix pencil method writes each
//! as a sum of exponentials. A tone is one that three windows in a row agree on. They move by a
//! share of the time since the burst, so the exponentials that stand in for a tail never agree.

use std::f64::consts::TAU;

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::ringdown::{Tone, ToneReading, poles};

/// The samples in the shortest windows, and in all others.
const SAMPLES: [usize; 2] = [66, 150];
const MAX_WINDOWS: usize = 16;
/// A window moves by these shares of its length, or of the time since the burst.
const SHIFTS: [f64; 2] = [1.0 / 6.0, 0.2];
/// How far windows may disagree: by a share of the damping rate, and at most and at least by a
/// share of |ω|.
const SPREAD: f64 = 0.005;
const SPREAD_LIMITS: [f64; 2] = [1e-6, 1e-3];
/// A tone is above these shares of its window's peak, and of the series' peak so far.
const FAINT: [f64; 2] = [1e-5, 1e-10];

pub struct FoundTone {
    pub tone: Tone,
    /// In time since the first sample.
    pub window: [f64; 2],
    pub reading: ToneReading,
}

impl FoundTone {
    /// Whether another frequency is the same tone's.
    pub fn is_like(&self, other: Tone) -> bool {
        let Tone { omega, uncertainty } = self.tone;
        (omega - other.omega).norm()
            < 10.0 * (uncertainty + other.uncertainty) + 0.05 * omega.im.abs()
    }
}

/// The tones of a real series and its rate, with a sample every `step`. A tone may be found more
/// than once. The shortest windows suit oscillations of the given `frequency`.
pub fn find_tones(z: &[f64], z_dot: &[f64], step: f64, frequency: f64) -> Vec<FoundTone> {
    let strongest = (0..z.len()).max_by(|&a, &b| z_dot[a].abs().total_cmp(&z_dot[b].abs()));
    // A growing mode is strongest at the end.
    let burst = strongest.filter(|&row| row < z.len() * 3 / 4).unwrap_or(z.len() / 4);
    let least = ((0.5 / (frequency * step)).round() as usize).max(1);
    let longer = std::iter::successors(Some(least), |stride| Some(2 * stride));
    let shapes = std::iter::once((SAMPLES[0], least)).chain(longer.map(|it| (SAMPLES[1], it)));
    let mut found = Vec::new();
    for (count, stride) in shapes.take_while(|(count, stride)| burst + count * stride < z.len()) {
        let length = (count - 1) * stride;
        let next = |&first: &usize| {
            let shift = (SHIFTS[0] * length as f64).max(SHIFTS[1] * (first - burst) as f64);
            Some(first + shift as usize)
        };
        let starts = std::iter::successors(Some(burst), next).take(MAX_WINDOWS);
        let window = |first: usize| {
            let mut window = SlidingWindow { first, stride, count, poles: Vec::new() };
            window.poles = poles(&window.samples(z).collect::<Vec<_>>()).unwrap_or_default();
            window
        };
        let windows: Vec<_> =
            starts.take_while(|first| first + length < z.len()).map(window).collect();
        for triple in windows.windows(3) {
            found.extend(triple[1].steady_tones([&triple[0], &triple[2]], [z, z_dot], step));
        }
    }
    found
}

struct SlidingWindow {
    first: usize,
    stride: usize,
    count: usize,
    /// The factors by which the exponentials grow from one sample to the next.
    poles: Vec<Complex64>,
}

impl SlidingWindow {
    fn samples<'a>(&self, z: &'a [f64]) -> impl Iterator<Item = f64> + use<'a> {
        z[self.first..].iter().step_by(self.stride).take(self.count).copied()
    }

    fn steady_tones(&self, beside: [&Self; 2], series: [&[f64]; 2], step: f64) -> Vec<FoundTone> {
        let (spacing, end) =
            (step * self.stride as f64, self.first + (self.count - 1) * self.stride);
        let spread = |pole: Complex64| {
            let distance = |other: &Complex64| (other / pole).ln().norm() / spacing;
            let nearest =
                |window: &Self| window.poles.iter().map(distance).fold(f64::MAX, f64::min);
            nearest(beside[0]).max(nearest(beside[1]))
        };
        let peak = |z: &[f64]| z.iter().fold(0.0, |peak: f64, value| peak.max(value.abs()));
        let floor = f64::max(
            FAINT[0] * peak(&series[0][self.first..=end]),
            FAINT[1] * peak(&series[0][..=end]),
        );
        let tone = |(pole, [value, rate]): (Complex64, [Complex64; 2])| {
            // The samples give ω only up to multiples of 2π/spacing, and the rate tells which.
            let (aliased, rough) =
                (Complex64::I * pole.ln() / spacing, Complex64::I * rate / value);
            let omega = aliased + ((rough - aliased).re * spacing / TAU).round() * TAU / spacing;
            let [least, most] = SPREAD_LIMITS.map(|share| share * omega.norm());
            let uncertainty = spread(pole);
            let is_steady = uncertainty < (SPREAD * omega.im.abs()).max(least).min(most)
                && (rough - omega).norm() < 0.01 * omega.norm();
            // A decay without oscillation is a piece of the tail.
            let is_tone = pole.im < 0.0 || (pole.re > 1.0 && omega.re == 0.0);
            // The front of a wave may rise exponentially, but it does not last.
            let (rest, length) = (series[0].len() - 1 - end, end - self.first);
            let at_the_end = || value.norm() * (omega.im * step * rest as f64).exp();
            let lasts =
                omega.im <= 0.0 || at_the_end() < 2.0 * peak(&series[0][end + rest - length..]);
            let (omega, pole) =
                if omega.re < 0.0 { (-omega.conj(), pole.conj()) } else { (omega, pole) };
            (is_steady && is_tone && lasts && value.norm() > floor).then(|| FoundTone {
                tone: Tone { omega, uncertainty },
                window: [self.first, end].map(|row| row as f64 * step),
                reading: ToneReading::new([self.first, self.stride, self.count], pole, &self.poles),
            })
        };
        self.amplitudes(series).into_iter().flatten().filter_map(tone).collect()
    }

    /// One pole of each conjugate pair, with its greatest amplitude in each of two series.
    fn amplitudes(&self, series: [&[f64]; 2]) -> Option<Vec<(Complex64, [Complex64; 2])>> {
        let is_usable = |pole: &Complex64| pole.im <= 0.0 && pole.norm().is_normal();
        let poles: Vec<Complex64> = self.poles.iter().copied().filter(is_usable).collect();
        if poles.is_empty() {
            return None;
        }
        let powers = DMatrix::from_fn(self.count, 2 * poles.len(), |row, column| {
            let pole = poles[column / 2];
            let origin = if pole.norm() > 1.0 { self.count as i32 } else { 0 };
            let power = pole.powi(row as i32 - origin);
            if column % 2 == 0 { power.re } else { -power.im }
        });
        let samples = series.into_iter().flat_map(|z| self.samples(z));
        let samples = DMatrix::from_iterator(self.count, 2, samples);
        let parts = powers.try_svd(true, true, f64::EPSILON, 1000)?.solve(&samples, 1e-12).ok()?;
        let of =
            |k: usize| [0, 1].map(|z| Complex64::new(parts[(2 * k, z)], parts[(2 * k + 1, z)]));
        Some(poles.into_iter().enumerate().map(|(k, pole)| (pole, of(k))).collect())
    }
}

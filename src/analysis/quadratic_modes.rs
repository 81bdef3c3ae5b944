//! The amplitude of each quadratic mode of the second order, over the product of its parents'.
//!
//! All frequencies are known, so a fit is linear. A child's strain is a sum of the products of its
//! parents' tones, of its own tones, and of a constant and powers for the memory and the tail. The
//! window slides along, and the ratio is read where neighbouring windows and a smaller fit agree best.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use num_complex::Complex64;
use rayon::prelude::*;

use super::record::RecordedObserver;
use super::run::AnalysedRun;
use super::signal::{EvenSampling, ToneFilter};
use crate::error::Result;
use crate::math::peak;
use crate::physics::radiation::{quasinormal_frequency, strain_of_mode};
use crate::physics::second_order::{SignedMode, driving_pairs};
use crate::physics::{Mode, Parity};
use crate::solver::ObserverInput;
use crate::solver::series::{MASTER, STRAIN};

/// The size of a fit.
struct FitSize {
    /// In M.
    span: f64,
    /// The highest sum of two parents' overtone numbers.
    overtones: usize,
    powers: i32,
}

const FITS: [FitSize; 2] = [
    FitSize { span: 50.0, overtones: 2, powers: 10 },
    FitSize { span: 45.0, overtones: 1, powers: 8 },
];
/// A mode's own tones in a fit, each with its mirror image.
const TONES: u32 = 4;
/// In M: the tail's origin before a window, the shift between windows, and the usual time between samples.
const TAIL_ORIGIN: f64 = 30.0;
const SHIFT: f64 = 3.0;
const SPACING: f64 = 0.5;
/// In M. Windows begin this long after light from the light ring at t = 0 has arrived. Until then a
/// child knows nothing of the hole.
const FIRST_WINDOW: f64 = 1.0;
/// Where the ratio is known, its error is up to about the spread between fits.
const SAFETY: f64 = 2.0;
/// A ratio with a larger relative uncertainty is not given.
const MOST_UNCERTAIN: f64 = 0.1;

pub struct QuadraticMode {
    pub parents: [SignedMode; 2],
    pub child: Mode,
    /// The sum of the parents' frequencies, and the frequency that the child shows.
    pub omega: Complex64,
    pub fitted_omega: Complex64,
    pub ratio: Complex64,
    pub uncertainty: f64,
    /// The retarded time at which the window begins.
    pub start: f64,
    /// From there on: the retarded time, the tone in each parent, and that in the child.
    pub tones: Vec<(f64, [Complex64; 3])>,
}

/// The waves at null infinity, at evenly spaced times.
struct FarWaves<'a> {
    modes: &'a [Mode],
    master: Vec<Vec<Complex64>>,
    peaks: Vec<f64>,
    /// The retarded time of the first row, and that between rows.
    clock: [f64; 2],
    mass: f64,
    earliest: f64,
    /// For each l, its first frequencies.
    frequencies: BTreeMap<u32, Vec<Complex64>>,
    /// The one overtone of the parents, if their data are single tones.
    single: Option<usize>,
    /// The first order's relative error.
    error: f64,
}

/// `error` is the relative error that the grid and the data cause.
pub fn fit(run: &AnalysedRun, second: &RecordedObserver, error: f64) -> Result<Vec<QuadraticMode>> {
    let first = run.observers().find(|observer| observer.place == ObserverInput::Infinity);
    let Some(first) = first else { return Ok(Vec::new()) };
    let (record, mass, sampling) = (run.record, run.mass, EvenSampling::new(&first.clock));
    let (children, harmonics) = (record.modes_at(second), record.harmonics_at(second));
    let degrees: BTreeSet<u32> = run.modes.iter().chain(children).map(|mode| mode.l).collect();
    let tones = |l: u32| (l, (0..TONES).map(|n| quasinormal_frequency(2, l, n) / mass).collect());
    let light_ring = run.spacetime.as_ref().and_then(|it| {
        let x = it.background.locate(0.0, 3.0 * mass, it.grid.inner, it.grid.outer)?;
        Some(it.background.retarded_time(0.0, x))
    });
    let master: Vec<_> = record.series(first, MASTER)?.iter().map(|z| sampling.apply(z)).collect();
    let waves = FarWaves {
        modes: run.modes,
        peaks: master.iter().map(|z| peak(z)).collect(),
        master,
        clock: [sampling.start, sampling.step],
        mass,
        earliest: light_ring.unwrap_or(0.0) + FIRST_WINDOW * mass,
        frequencies: degrees.into_iter().map(tones).collect(),
        single: record.labels.input.initial_data.as_ref().and_then(|data| data.single_overtone()),
        error,
    };
    let strain = record.series(second, STRAIN)?;
    let of_child = |&child: &Mode| {
        let column = |m: i32| &strain[harmonics.partition_point(|&it| it < (child.l, m))];
        // The two parities' shares of a harmonic have mirror images of opposite signs.
        let sign = if child.parity == Parity::Even { 1.0 } else { -1.0 };
        let both = column(child.m as i32).iter().zip(column(-(child.m as i32)));
        let share: Vec<_> =
            both.map(|(h, &image)| (h + child.mirrored(image) * sign) / 2.0).collect();
        waves.fit_child(child, &sampling.apply(&share))
    };
    Ok(children.par_iter().flat_map_iter(of_child).collect())
}

/// The rows of a window, and how far they lie apart.
#[derive(Clone, Copy)]
struct FitWindow {
    samples: usize,
    spacing: f64,
    powers: i32,
    mass: f64,
}

impl FitWindow {
    /// For the first of these frequencies, or for that tone times the time.
    fn filter(self, frequencies: &[Complex64], is_drift: bool) -> ToneFilter {
        let sampled = |f: &dyn Fn(f64) -> Complex64| {
            (0..self.samples).map(|k| f(k as f64 * self.spacing)).collect()
        };
        let tone = |omega: Complex64, t: f64| (-Complex64::I * omega * t).exp();
        let tones =
            frequencies[usize::from(!is_drift)..].iter().map(|&omega| sampled(&|t| tone(omega, t)));
        let powers = [0].into_iter().chain(3..3 + self.powers);
        let tails =
            powers.map(|p| sampled(&|t| (1.0 + t / (TAIL_ORIGIN * self.mass)).powi(-p).into()));
        let wanted = sampled(&|t| tone(frequencies[0], t) * if is_drift { t } else { 1.0 });
        ToneFilter::new(wanted, tails.chain(tones))
    }
}

impl FarWaves<'_> {
    /// The overtone numbers and frequencies of an l, the one whose ratio is wanted first.
    fn tones(&self, l: u32, single: Option<usize>) -> Vec<(usize, Complex64)> {
        let all = self.frequencies[&l].iter().copied().enumerate();
        let held = all.filter(|(n, _)| single.is_none_or(|only| *n == only));
        held.flat_map(|(n, omega)| [omega, -omega.conj()].map(|it| (n - single.unwrap_or(0), it)))
            .collect()
    }

    fn strain(&self, parent: SignedMode) -> Vec<Complex64> {
        self.master[parent.index]
            .iter()
            .map(|&z| strain_of_mode(parent.mode, parent.amplitude(z))[0])
            .collect()
    }

    /// Pairs with the same two l ring at one frequency, so only a pair that outweighs the others
    /// can be fitted.
    fn fit_child(&self, child: Mode, strain: &[Complex64]) -> Vec<QuadraticMode> {
        let size = |[a, b]: &[SignedMode; 2]| self.peaks[a.index] * self.peaks[b.index];
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for pair @ [a, b] in
            driving_pairs(self.modes, child).into_iter().filter(|it| size(it) > 0.0)
        {
            groups.entry([a.mode.l.min(b.mode.l), a.mode.l.max(b.mode.l)]).or_default().push(pair);
        }
        let degrees: Vec<[u32; 2]> = groups.keys().copied().collect();
        let fit = |mut pairs: Vec<[SignedMode; 2]>| {
            pairs.sort_by(|a, b| size(b).total_cmp(&size(a)));
            let rivals: f64 = pairs[1..].iter().map(size).sum();
            (rivals < MOST_UNCERTAIN * size(&pairs[0]))
                .then(|| self.fit_pair(&pairs, &degrees, child, strain))?
        };
        groups.into_values().filter_map(fit).collect()
    }

    /// The frequencies in a child that parents with these pairs of l drive, after the `wanted` one.
    fn in_child(
        &self,
        wanted: Complex64,
        degrees: &[[u32; 2]],
        l: u32,
        size: &FitSize,
    ) -> Vec<Complex64> {
        let mut all = vec![wanted];
        for &[la, lb] in degrees {
            for (na, a) in self.tones(la, self.single) {
                for (nb, b) in self.tones(lb, self.single) {
                    if na + nb <= size.overtones
                        && all.iter().all(|it| (a + b - it).norm() * self.mass > 1e-9)
                    {
                        all.push(a + b);
                    }
                }
            }
        }
        all.extend(self.tones(l, None).into_iter().map(|(_, omega)| omega));
        all
    }

    /// Fits the first of the `pairs`. The others add to its uncertainty.
    fn fit_pair(
        &self,
        pairs: &[[SignedMode; 2]],
        degrees: &[[u32; 2]],
        child: Mode,
        strain: &[Complex64],
    ) -> Option<QuadraticMode> {
        let (parents, [first_time, step]) = (pairs[0], self.clock);
        let of_parent =
            |l: u32| -> Vec<_> { self.tones(l, self.single).iter().map(|it| it.1).collect() };
        let omega = parents.iter().map(|parent| of_parent(parent.mode.l)[0]).sum();
        let frequencies = FITS.each_ref().map(|size| self.in_child(omega, degrees, child.l, size));
        let fastest = frequencies[0].iter().map(|omega| omega.re.abs()).fold(0.0, f64::max);
        if fastest * step > 0.9 * PI {
            return None;
        }
        let stride = ((SPACING * self.mass).min(1.5 / fastest) / step + 1e-6).max(1.0) as usize;
        let spacing = step * stride as f64;
        let thinned =
            |series: &[Complex64]| -> Vec<_> { series.iter().copied().step_by(stride).collect() };
        let series =
            [thinned(&self.strain(parents[0])), thinned(&self.strain(parents[1])), thinned(strain)];
        let windows = [0, 1].map(|k| {
            let (FitSize { span, powers, .. }, mass) = (&FITS[k], self.mass);
            let functions = frequencies[k].len() + 1 + *powers as usize;
            let samples = ((span * mass / spacing + 1e-6) as usize).max(3 * functions / 2);
            FitWindow { samples, spacing, powers: *powers, mass }
        });
        let filters = [0, 1].map(|k| {
            let [a, b] = parents.map(|parent| windows[k].filter(&of_parent(parent.mode.l), false));
            [a, b, windows[k].filter(&frequencies[k], false)]
        });
        let tones = |fit: usize, row: usize| {
            let [a, b, child] = [0, 1, 2].map(|k| filters[fit][k].apply(series[k].get(row..)?));
            Some([a?, b?, child?])
        };
        let ratio = |fit: usize, row: usize| tones(fit, row).map(|[a, b, child]| child / a / b);

        let first = ((self.earliest - first_time) / spacing).ceil().max(0.0) as usize;
        let rows = (first..).step_by(((SHIFT * self.mass / spacing).round() as usize).max(1));
        let ratios: Vec<_> =
            rows.map_while(|row| Some((row, [ratio(0, row)?, ratio(1, row)?]))).collect();
        let spreads = ratios.windows(5).map(|five| {
            let (row, [ratio, smaller]) = five[2];
            let gaps = five.iter().map(|it| it.1[0]).chain([smaller]).map(|it| (it - ratio).norm());
            (gaps.max_by(f64::total_cmp).unwrap_or(f64::NAN) / ratio.norm(), row, ratio)
        });
        let (spread, row, ratio) =
            spreads.filter(|it| it.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))?;

        let [a, b, amplitude] = tones(0, row)?;
        let tone_of = |parent: &SignedMode| {
            let filter = &filters[0][usize::from(parent.mode.l != parents[0].mode.l)];
            filter.apply(&thinned(&self.strain(*parent))[row..]).map_or(f64::NAN, |it| it.norm())
        };
        // No ratio is much above 1.
        let rivals: f64 =
            pairs[1..].iter().map(|pair| pair.iter().map(tone_of).product::<f64>()).sum();
        let rivals = rivals / (a * b).norm() * ratio.norm().max(1.0);
        let uncertainty = (SAFETY * spread + self.error) * ratio.norm() + rivals;
        let drift = windows[0].filter(&frequencies[0], true).apply(&series[2][row..])?;
        let fitted_omega = omega + Complex64::I * drift / amplitude;
        let is_steady = (fitted_omega - omega).norm() < -omega.im;
        let (time, shown) =
            (|row: usize| first_time + spacing * row as f64, (-4.0 / omega.im / spacing) as usize);
        (is_steady && uncertainty < MOST_UNCERTAIN * ratio.norm()).then(|| QuadraticMode {
            parents,
            child,
            omega,
            fitted_omega,
            ratio,
            uncertainty,
            start: time(row),
            tones: (row..=row + shown).map_while(|row| Some((time(row), tones(0, row)?))).collect(),
        })
    }
}

//! The peaks of a merger's waves, and the recoil of an inspiral.

use num_complex::Complex64;

use super::budget::{EnergyBudget, GridQuality};
use super::fluxes::{RadiatedByMode, linear_momentum_up_to};
use super::orbit::Orbit;
use super::record::RecordedObserver;
use super::run::AnalysedRun;
use super::signal::quadrature_weights;
use crate::error::Result;
use crate::math::lagrange::Interpolator;
use crate::solver::series::STRAIN;
use crate::sources::particle::Course;
use crate::spacetime::Spacetime;

/// In M: peaks are sought within this time of the light ring's crossing.
const MERGER: f64 = 100.0;
/// In M: the time after that crossing by which the peaks have passed, and the recoil is complete.
const PEAKS_PASSED: f64 = 30.0;
const RUNG_DOWN: f64 = 80.0;
/// The particle's last moments leave short ripples, which hardly carry energy but move a peak. They
/// count as this error of r h/μ if a cell at the light ring spans M/10. Tuned on two inspirals, l ≤ 5.
const RIPPLE: f64 = 4e-6;
/// A fall's start leaves a slowly fading offset in the strain, which is all that is left this long
/// after the crossing, in M. Over a peak's amplitude it is that amplitude's error, and a third of the
/// frequency's, as measured between two starts of four falls.
const OFFSET_SHOWN: f64 = 150.0;
const PER_OFFSET: f64 = 3.0;
/// The turns in which the recoil's integral begins. The circling of the momentum then leaves 1e-5 of
/// its size.
const TURNS_OF_WINDOW: f64 = 7.0;
/// The window's length, in units of its error function's width.
const WIDTHS: f64 = 6.0;
const ROUND_OFF: f64 = 1e-12;

/// The largest |r h_lm|/μ of one harmonic.
pub struct Peak {
    pub harmonic: (u32, i32),
    pub amplitude: f64,
    /// −d(arg h)/du there.
    pub frequency: f64,
    pub retarded_time: f64,
    /// Relative, of the amplitude and the frequency. For a frequency below [`LOW_FREQUENCY`] it is
    /// relative to that.
    pub error: Option<f64>,
}

/// In 1/M.
pub const LOW_FREQUENCY: f64 = 0.25;

/// The time, the modulus and the frequency at the maximum next to a row, through `width` rows.
fn refined(clock: &[f64], h: &[Complex64], row: usize, width: usize) -> [f64; 3] {
    let at = |time: f64| Interpolator::<f64, 2>::around(clock, width, time).apply(|row| h[row]);
    let (mut before, mut after) = (clock[row - 1], clock[row + 1]);
    for _ in 0..50 {
        let time = before.midpoint(after);
        let [value, rate] = at(time);
        *(if (value.conj() * rate).re > 0.0 { &mut before } else { &mut after }) = time;
    }
    let [value, rate] = at(before);
    [before, value.norm(), -(rate / value).im]
}

/// [`RIPPLE`] on the run's grid.
fn ripple(run: &AnalysedRun) -> Option<f64> {
    let Spacetime { background, grid, .. } = run.spacetime.as_ref()?;
    let x = background.locate(0.0, 3.0 * run.mass, grid.inner, grid.outer)?;
    let next = background.operator(0.0, x + grid.spacing::<f64>()).inverse_radius.recip();
    let order = run.record.labels.input.scheme.lowest_order() as i32;
    Some(RIPPLE * (10.0 * (next / run.mass - 3.0)).powi(order))
}

/// Of each harmonic that has a maximum near the merger; `None` if the record does not cover that.
/// Those with m < 0 are left out where they mirror the others.
pub fn peaks(
    run: &AnalysedRun,
    orbit: &Orbit,
    observer: &RecordedObserver,
    quality: &GridQuality,
    budget: Option<&EnergyBudget>,
) -> Result<Option<Vec<Peak>>> {
    let (burst, [start, end]) = (orbit.burst(observer.place), run.clean_span(observer));
    let span = [start.max(burst - MERGER * run.mass), end.min(burst + MERGER * run.mass)];
    let rows = observer.rows_in(span);
    if end < burst + PEAKS_PASSED * run.mass || rows.len() < 12 {
        return Ok(None);
    }
    let weights = quadrature_weights(&observer.clock, span);
    let radiated = RadiatedByMode::sum(run.record, observer, &weights)?;
    let error_of = |l: u32, m: u32| {
        let first = run.modes.partition_point(|mode| (mode.l, mode.m) < (l, m));
        let own = radiated.of_modes(first..run.modes.partition_point(|it| (it.l, it.m) <= (l, m)));
        let error = quality.energy_error(run, &own, radiated.totals()[0]).size()?;
        Some(error / own.totals()[0] + run.record.labels.sampling_error?)
    };
    // An inspiral turns from its start on, and so has no offset.
    let late = observer.rows_in([burst, burst + OFFSET_SHOWN * run.mass]).last();
    let late = late.filter(|_| !matches!(orbit.course(), Course::Inspiral { .. }));
    let ripple = ripple(run);
    let is_clear_of_junk = budget.is_some_and(|it| it.junk_error().is_some());
    let is_tilted = orbit.point_mass().is_tilted();
    let strain = run.record.series(observer, STRAIN)?;
    let harmonics = run.record.labels.harmonics.iter().zip(&strain);
    let peak = |(&(l, m), h): (&(u32, i32), &Vec<Complex64>)| {
        let row = rows.clone().max_by(|&a, &b| h[a].norm().total_cmp(&h[b].norm()))?;
        (rows.start < row && row + 1 < rows.end && (m >= 0 || is_tilted)).then(|| {
            let [retarded_time, size, frequency] = refined(&observer.clock, h, row, 12);
            let [_, rough_size, rough_frequency] = refined(&observer.clock, h, row, 10);
            let of_rows =
                (rough_size / size - 1.0).abs() + (rough_frequency - frequency).abs() * run.mass;
            let of_start = late.map_or(0.0, |row| PER_OFFSET * h[row].norm() / size);
            let amplitude = size / orbit.point_mass().mass();
            let errors = error_of(l, m.unsigned_abs()).zip(ripple).filter(|_| is_clear_of_junk);
            let error =
                errors.map(|(error, ripple)| error + ripple / amplitude + 4.0 * of_rows + of_start);
            // A standing wave, as of a polar orbit, has none but for round-off.
            let frequency = if frequency.abs() * run.mass < ROUND_OFF { 0.0 } else { frequency };
            Peak { harmonic: (l, m), amplitude, frequency, retarded_time, error }
        })
    };
    Ok(Some(harmonics.filter_map(peak).collect()))
}

/// The final hole's velocity, relative to the centre about which the early inspiral circles.
pub struct Recoil {
    pub velocity: [f64; 3],
    /// The error of the speed in the run's modes.
    pub error: Option<f64>,
    /// What higher l would add to it, if the run's modes tell.
    pub cut_in_l: Option<f64>,
}

fn length([x, y, z]: [f64; 3]) -> f64 {
    x.hypot(y).hypot(z)
}

impl Recoil {
    /// `grid_share` is the energy's relative error from the grid. An error says why there is none.
    pub fn new(
        run: &AnalysedRun,
        orbit: &Orbit,
        observer: &RecordedObserver,
        grid_share: Option<f64>,
    ) -> Result<std::result::Result<Self, &'static str>> {
        let (clock, burst) = (&observer.clock, orbit.burst(observer.place));
        let (start, end) = (orbit.settled(observer.place).max(clock[0]), clock[clock.len() - 1]);
        if end < burst + RUNG_DOWN * run.mass {
            return Ok(Err("the run ends before the ringdown does; raise time.end"));
        }
        let after = |turns: f64| orbit.turns_later(start, turns).min(burst - MERGER * run.mass);
        if after(TURNS_OF_WINDOW) <= after(2.0) {
            return Ok(Err("too few turns are free of junk; leave source.time_shift unset"));
        }
        let whole = quadrature_weights(clock, [start, end]);
        let velocity = |from: f64, highest: u32| {
            let length = after(TURNS_OF_WINDOW) - from;
            let rise = |u: f64| 0.5 * libm::erfc(WIDTHS * (0.5 - (u - from) / length));
            let weights: Vec<f64> = whole.iter().zip(clock).map(|(w, &u)| w * rise(u)).collect();
            let momentum = linear_momentum_up_to(run.record, observer, &weights, highest)?;
            Ok(momentum.map(|part| -part / run.mass + 0.0))
        };
        let highest = run.modes[run.modes.len() - 1].l;
        let [best, other] = [velocity(start, highest)?, velocity(after(0.5), highest)?];
        // Both windows leave much of the same circling.
        let of_window = 3.0 * length([0, 1, 2].map(|axis| best[axis] - other[axis]));

        let is_run = |mode| run.modes.binary_search(&mode).is_ok();
        let is_whole = (2..=highest).flat_map(|l| orbit.point_mass().driven(l)).all(is_run);
        let cut_in_l = if is_whole && highest >= 4 {
            // Each l adds about 0.6 of what the one before did, so the rest is about 1.5 of the last.
            let lower = velocity(start, highest - 1)?;
            Some(2.0 * length([0, 1, 2].map(|axis| best[axis] - lower[axis])))
        } else {
            None
        };
        let error = grid_share.map(|share| of_window + share * length(best));
        Ok(Ok(Self { velocity: best, error, cut_in_l }))
    }

    pub fn speed(&self) -> f64 {
        length(self.velocity)
    }
}

//! The late-time power law of each mode at one observer.

use num_complex::Complex64;
use rayon::prelude::*;

use super::record::RecordedObserver;
use super::run::AnalysedRun;
use super::signal::{Tail, envelope, fit_tail, principal_direction};
use crate::error::Result;
use crate::math::peak;
use crate::physics::Mode;
use crate::solver::ObserverInput;
use crate::solver::series::{MASTER, MASTER_DOT};
use crate::spacetime::Spacetime;

/// A smaller shift is rounding.
const STATIC: f64 = 1e-12;
/// A tail at the time t comes from radii of about t. Its exponent holds to about 2 % until this share
/// of the radius of the last point before null infinity, and is off by 10 % at three times that.
const RESOLVED: f64 = 0.5;

pub struct ObservedTails {
    /// The times of the rows that are free of junk: Schwarzschild's, or else the observer's own.
    pub times: Vec<f64>,
    pub time_label: &'static str,
    /// Only the modes that have a tail.
    pub tails: Vec<ModeTail>,
}

pub struct ModeTail {
    pub mode: Mode,
    pub fit: Tail,
    /// Price's exponent: −l − 2 at null infinity, and −2l − 3 elsewhere, shifted to suit the data.
    /// A massive field has a law of its own, and an added potential none that is known.
    pub price: Option<f64>,
    /// Whether the fit ends while the grid still resolves the tail.
    pub is_resolved: bool,
    /// |Z| at the end of the fit, over its peak.
    pub relative_amplitude: f64,
    /// At each time: Z, rotated to be real, and the local exponent t Ż/Z. A massive field has
    /// the amplitude of its oscillation in place of Z, for all but the last times.
    pub z: Vec<f64>,
    pub local: Vec<f64>,
}

/// What the initial data add to Price's exponent. A pair's reach infinity, and fall one power more
/// slowly. A pulse at rest where the slices are static is time-symmetric, and falls one power faster.
fn shift_of_exponent(run: &AnalysedRun) -> f64 {
    let input = &run.record.labels.input;
    let Some(data) = &input.initial_data else { return 0.0 };
    let is_static_at = |x: f64| {
        run.spacetime.as_ref().is_some_and(|Spacetime { background, .. }| {
            let operator = background.operator(0.0, x);
            operator.c1.abs() < STATIC && operator.killing_x.abs() < STATIC
        })
    };
    let is_alone = input.source.is_none() && input.worldtube.is_none();
    if data.is_pair() {
        1.0
    } else if is_alone && data.center_at_rest().is_some_and(is_static_at) {
        -1.0
    } else {
        0.0
    }
}

/// The exponent of the factor of sin μt at the time t. It is −l − 3/2 long before 1/(μ³M²) and −5/6
/// long after, and there is no law in between.
fn massive_exponent(l: f64, field_mass: f64, mass: f64, t: f64) -> Option<f64> {
    match t * field_mass.powi(3) * mass * mass {
        ..0.02 => Some(-l - 1.5),
        50.0.. => Some(-5.0 / 6.0),
        _ => None,
    }
}

/// For how long the grid resolves a tail.
fn resolved_time(run: &AnalysedRun) -> f64 {
    let compact = run.spacetime.as_ref().filter(|it| it.background.null_infinity().is_some());
    compact.map_or(f64::INFINITY, |Spacetime { background, grid, .. }| {
        RESOLVED / background.operator(0.0, grid.x::<f64>(grid.cells - 1)).inverse_radius
    })
}

pub fn fit_tails(run: &AnalysedRun, observer: &RecordedObserver) -> Result<Option<ObservedTails>> {
    let Some(rows) = run.clean_rows(observer) else { return Ok(None) };
    // Until the particle is gone, its own field may fall like a power.
    let quiet = run.orbit.as_ref().map_or(f64::NEG_INFINITY, |orbit| orbit.burst(observer.place));
    let shift = shift_of_exponent(run);
    let (times, time_label) = match run.record.schwarzschild_time(observer) {
        Some(times) => (times[rows.clone()].to_vec(), "Schwarzschild time"),
        None => (observer.clock[rows.clone()].to_vec(), observer.clock_label()),
    };
    let master = run.record.series(observer, MASTER)?;
    let master_dot = run.record.series(observer, MASTER_DOT)?;
    let at_infinity = observer.place == ObserverInput::Infinity;
    let (mass, field_mass) = (run.mass, run.record.equation.field_mass());
    let has_law = run.record.labels.input.potential.is_none();
    // The source of the second order must be resolved at those radii too.
    let share = if observer.is_second_order() { 0.5 } else { 1.0 };
    let last_resolved = observer.clock[0] + share * resolved_time(run);
    let resolved = observer.clock[rows.clone()].partition_point(|&t| t <= last_resolved);
    let fit_mode = |(k, &mode): (usize, &Mode)| {
        let direction = principal_direction(&master[k][rows.clone()]);
        let real = |z: &[Complex64]| z[rows.clone()].iter().map(|z| (z * direction).re).collect();
        let [mut z, mut z_dot]: [Vec<f64>; 2] = [real(&master[k]), real(&master_dot[k])];
        if field_mass > 0.0 {
            [z, z_dot] = envelope(&times, &z, &z_dot, field_mass);
        }
        let fit_rows = |count: usize| fit_tail(&times[..count], &z[..count], &z_dot[..count]);
        let early = (resolved < z.len()).then(|| fit_rows(resolved)).flatten();
        let (fit, l) = (early.or_else(|| fit_rows(z.len()))?, f64::from(mode.l));
        // Beating tones make an amplitude that falls like a power for a while.
        if field_mass > 0.0 && fit.rows[1] < z.len() * 9 / 10 {
            return None;
        }
        let price = match (field_mass > 0.0, at_infinity) {
            (true, _) => massive_exponent(l, field_mass, mass, times[fit.rows[1]]),
            (false, true) => Some(shift - l - 2.0),
            (false, false) => Some(shift - 2.0 * l - 3.0),
        };
        (observer.clock[rows.start + fit.rows[0]] > quiet).then(|| ModeTail {
            mode,
            fit,
            price: price.filter(|_| has_law),
            is_resolved: fit.rows[1] < resolved,
            relative_amplitude: z[fit.rows[1]].abs() / peak(&master[k]),
            local: (0..z.len()).map(|row| times[row] * z_dot[row] / z[row]).collect(),
            z,
        })
    };
    let tails = run.record.modes_at(observer).par_iter().enumerate().filter_map(fit_mode).collect();
    Ok(Some(ObservedTails { times, time_label, tails }))
}

//! Detweiler's redshift of a bound orbit, from the metric at the particle.
//!
//! At fixed frequencies the mean of dT/dτ over proper time is U0 + (μ/M) U1, with
//! U1 = U0 ⟨h_ab u^a u^b⟩ M/2μ. The regular part of h is the sum over l of what is left when the same
//! singular part is taken from each. Those terms fall as l⁻², and the sum's tail is fitted.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::orbit::Orbit;
use super::record::RecordedObserver;
use super::run::AnalysedRun;
use super::signal::quadrature_weights;
use crate::error::Result;
use crate::physics::particle::{FourVelocity, METRIC_AMPLITUDES, on_equator};
use crate::solver::series::PARTICLE;
use crate::sources::particle::LEAST_REDSHIFT_L;

/// The terms of the fit.
const FITTED: usize = 5;
/// In M: how long the field at the particle takes to settle once the junk has come back to it, and the
/// least time between the two means that are compared.
const SETTLING: f64 = 20.0;
/// The term of each l errs by this multiple of (l h/√(r (r − 2M)))^(order − 1) of the singular part,
/// with h the step in r at the orbit. Tuned on circular orbits at 6 M and 10 M.
const GRID_FACTOR: f64 = 0.02;
const ROUND_OFF: f64 = 1e-12;
/// The largest 1 − 2M/r at an inner edge that stands for the horizon.
const DEEP_EDGE: f64 = 1e-6;

pub struct Redshift {
    pub first_order: f64,
    /// Absolute: from the grid, the cut in l, and start-up junk.
    pub errors: [f64; 3],
    pub highest_l: u32,
}

/// The four-velocity, φ and dτ/dt at a time of the run.
fn motion(orbit: &Orbit, mass: f64, t: f64) -> (FourVelocity, f64, f64) {
    let motion = orbit.particle().motion(t).expect("a bound orbit never ends");
    let velocity = FourVelocity {
        mass,
        r: motion.r.value,
        radial: motion.r.t / motion.proper_rate,
        energy: motion.energy.value,
        angular_momentum: motion.angular_momentum.value,
    };
    (velocity, motion.phi.value, motion.proper_rate)
}

/// U0: the period in Schwarzschild time over that in proper time.
pub fn geodesic_redshift(orbit: &Orbit, mass: f64) -> Option<f64> {
    // The trapezoidal rule converges exponentially over a whole period.
    let (period, samples) = (orbit.particle().period()?, 8 * orbit.point_mass().path.events.len());
    let rate = |k: usize| motion(orbit, mass, period * k as f64 / samples as f64).2;
    Some(orbit.period()? * samples as f64 / (period * (0..samples).map(rate).sum::<f64>()))
}

/// The sum of all terms, if those after the last continue its `count` last ones as
/// Σ_n D_n/Π_(k≤n) ((2l + 1)² − 4k²).
fn summed(terms: &[f64], count: usize) -> f64 {
    let (first, last) = (terms.len() - count, terms.len() - 1);
    let factor = |l: usize, k: usize| ((2 * l + 1).pow(2) as f64 - (4 * k * k) as f64).recip();
    let basis =
        |l: usize, n: usize| (1..=n + 1).map(|k| factor(l, k) / factor(last, k)).product::<f64>();
    let matrix = DMatrix::from_fn(count, count, |row, n| basis(first + row, n));
    let fit = matrix.lu().solve(&DVector::from_column_slice(&terms[first..]));
    let fit = fit.expect("the functions are independent");
    // The sum of a function beyond the last l, in units of its value there, telescopes.
    let tail = |n: usize| {
        let (l, n) = (last as f64, (n + 1) as f64);
        (l + 1.0) * (2.0 * l + 1.0 - 2.0 * n) / ((2.0 * n - 1.0) * (2.0 * l + 1.0))
    };
    terms.iter().sum::<f64>() + fit.iter().enumerate().map(|(n, d)| d * tail(n)).sum::<f64>()
}

/// The means over two spans of the run's time of each l's regular part, and of the singular part.
fn mean_terms(
    run: &AnalysedRun,
    (orbit, observer): (&Orbit, &RecordedObserver),
    highest: u32,
    spans: [[f64; 2]; 2],
) -> Result<[(Vec<f64>, f64); 2]> {
    let (record, point_mass) = (run.record, orbit.point_mass());
    let weights = spans.map(|span| quadrature_weights(&record.time, span));
    let is_used = |&row: &usize| weights.iter().any(|weights| weights[row] != 0.0);
    let rows: Vec<usize> = (0..record.time.len()).filter(is_used).collect();
    let motions: Vec<_> =
        rows.iter().map(|&row| motion(orbit, run.mass, record.time[row])).collect();
    let mut terms = vec![vec![0.0; highest as usize + 1]; rows.len()];
    for (terms, (velocity, ..)) in terms.iter_mut().zip(&motions) {
        terms[..2].copy_from_slice(&velocity.low_multipoles());
    }
    for (k, name) in METRIC_AMPLITUDES.into_iter().enumerate() {
        let table = record.table(observer, name)?;
        let harmonics = record.labels.harmonics.iter().enumerate();
        for (column, &(l, m)) in harmonics.filter(|(_, harmonic)| harmonic.0 <= highest) {
            // The harmonic at the particle, as a sum over those of the frame in which the orbit is flat.
            let at = |n: i32| on_equator(l, n)[usize::from(k >= 3)];
            let flat: Vec<(i32, Complex64)> = match point_mass.orientation {
                None => vec![(m, at(m).into())],
                Some(it) => (-(l as i32)..=l as i32)
                    .map(|n| (n, it.wigner(l, m, n).conj() * at(n)))
                    .collect(),
            };
            for ((terms, (velocity, phi, _)), &row) in terms.iter_mut().zip(&motions).zip(&rows) {
                let parts = flat.iter().map(|&(n, it)| it * Complex64::cis(f64::from(n) * phi));
                let value = (table[[row, column]] * parts.sum::<Complex64>()).re;
                terms[l as usize] += velocity.factors()[k] * value / point_mass.mass();
            }
        }
    }
    Ok(weights.map(|weights| {
        let proper: Vec<f64> =
            rows.iter().zip(&motions).map(|(&row, it)| weights[row] * it.2).collect();
        let mean = |value: &dyn Fn(usize) -> f64| {
            proper.iter().enumerate().map(|(k, weight)| weight * value(k)).sum::<f64>()
                / proper.iter().sum::<f64>()
        };
        let singular = mean(&|k| motions[k].0.singular_part());
        ((0..=highest as usize).map(|l| mean(&|k| terms[k][l]) - singular).collect(), singular)
    }))
}

impl Redshift {
    /// `geodesic` is U0. An error says why there is none.
    pub fn new(
        run: &AnalysedRun,
        orbit: &Orbit,
        geodesic: f64,
    ) -> Result<std::result::Result<Self, &'static str>> {
        let (point_mass, mass) = (orbit.point_mass(), run.mass);
        let (Some(period), Some(spacetime)) = (orbit.particle().period(), &run.spacetime) else {
            return Ok(Err("the slicing is unknown"));
        };
        let Some(observer) = run.record.own_observer(PARTICLE) else {
            return Ok(Err("it needs source.profile: sharp"));
        };
        let input = &run.record.labels.input;
        if input.worldtube.is_some() {
            return Ok(Err("a worldtube takes the place of the hole"));
        }
        let is_whole =
            |&l: &u32| point_mass.driven(l).all(|it| run.modes.binary_search(&it).is_ok());
        let Some(highest_l) = (2..).take_while(is_whole).last().filter(|&l| l >= LEAST_REDSHIFT_L)
        else {
            return Ok(Err("it needs every mode from l = 2 to at least 6, and is best with 12"));
        };
        let (grid, background) = (&spacetime.grid, &spacetime.background);
        let edge = background.operator(0.0, grid.inner);
        // What an edge reflects is as steady as the field itself, so no part of the error shows it.
        if background.null_infinity().is_none() {
            return Ok(Err("the outer edge reflects; use grid.outer_boundary: null-infinity"));
        } else if 1.0 - 2.0 * mass * edge.inverse_radius > DEEP_EDGE {
            return Ok(Err("the inner edge cuts the potential; lower grid.inner"));
        }
        let killing_t = edge.killing_t;
        let [_, farthest] = point_mass.path.radii();
        let settling = SETTLING * mass * killing_t;
        let clean = orbit.particle().switch_on() + 3.0 * farthest * killing_t + 2.0 * settling;
        let end = run.record.time.last().copied().unwrap_or(0.0);
        // On a circular orbit any span will do.
        let span = if point_mass.is_circular() { period.min(0.25 * (end - clean)) } else { period };
        if span < 0.25 * settling || end - span - clean < settling {
            return Ok(Err(
                "the run ends before the field at the particle is clean; raise time.end",
            ));
        }
        let lag = (0.25 * (end - span - clean)).max(settling);
        let spans = [end, end - lag].map(|end| [end - span, end]);
        let [(terms, singular), (earlier, _)] =
            mean_terms(run, (orbit, observer), highest_l, spans)?;

        let best = summed(&terms, FITTED);
        let fewer = &terms[..terms.len() - 1];
        let others = [summed(&terms, FITTED - 1), summed(fewer, FITTED.min(fewer.len() - 2))];
        let of_cut = others.iter().map(|other| (other - best).abs()).fold(0.0, f64::max);
        let of_junk = 2.0 * (summed(&earlier, FITTED) - best).abs();

        let r = point_mass.redshift_radius();
        let x = background.locate(0.0, r, grid.inner, grid.outer).unwrap_or(grid.inner);
        let per_l = spacetime.step_per_l(r, x);
        let scheme = &input.scheme;
        let order = scheme.lowest_order() as i32;
        let stray = |l: u32| GRID_FACTOR * (f64::from(l) * per_l).powi(order - 1) * singular;
        let strays: Vec<f64> = (0..=highest_l).map(stray).collect();
        let of_grid = summed(&strays, FITTED).abs() + ROUND_OFF * singular;

        let scale = 0.5 * geodesic * mass;
        let errors = [of_grid, of_cut, of_junk].map(|error| error * scale);
        Ok(Ok(Self { first_order: best * scale, errors, highest_l }))
    }
}

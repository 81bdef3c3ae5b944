//! A bound orbit's mean flux into the horizon at high l, from the field just below the orbit.
//!
//! Such a mode falls by many orders from the orbit to the horizon, where round-off hides it. Below
//! periastron it is a sum of solutions X that only go in, with the frequencies ω = m Ω_φ + n Ω_r. The
//! amplitude of each at one radius, divided by X there, is its amplitude on the horizon.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::fluxes::RadiatedByMode;
use super::in_plane::OrbitalFrame;
use super::run::AnalysedRun;
use super::signal::quadrature_weights;
use crate::error::Result;
use crate::physics::Mode;
use crate::physics::particle::Cycle;
use crate::physics::radiation::{energy_flux, ingoing_growth};
use crate::solver::series::{BELOW_ORBIT, MASTER};
use crate::sources::particle::LOWEST_TRANSFERRED_L;

/// The sum over n ends beyond |n| = l, where two terms are below this share of it. Later ones amplify noise.
const NEGLIGIBLE: f64 = 1e-9;
/// It ends at this multiple of the light ring's frequency at the latest.
const ABOVE_LIGHT_RING: f64 = 1.5;
/// With h the step in r at the radius, the grid causes a relative error of up to this multiple of
/// (l h/√(r (r − 2M)))^order: with a smooth particle, and with a sharp one. Tuned on r = 10 M and on
/// p = 8, e = 0.3, for l = 6 to 20.
const GRID_FACTORS: [f64; 2] = [0.5, 0.05];
const ROUND_OFF: f64 = 1e-10;
/// In M: the mean is compared with one that ends at least this much earlier.
const SHORTEST_LAG: f64 = 20.0;

/// For each of the run's modes from `first` on.
pub struct Absorption {
    pub first: usize,
    /// dE/dt and dJz/dt.
    pub fluxes: Vec<[f64; 2]>,
    /// The absolute errors of dE/dt from the grid and from start-up junk.
    pub errors: Vec<[f64; 2]>,
}

/// The rows of one period, with their weights in its mean and their times.
struct PeriodRows(Vec<(usize, f64, f64)>);

impl PeriodRows {
    fn new(clock: &[f64], end: f64, period: f64) -> Self {
        let weights = quadrature_weights(clock, [end - period, end]).into_iter().enumerate();
        let rows = weights.filter(|&(_, weight)| weight != 0.0);
        Self(rows.map(|(row, weight)| (row, weight / period, clock[row] - end)).collect())
    }
}

/// How the field at one radius is taken to the horizon.
struct Transfer {
    mass: f64,
    radius: f64,
    cycle: Cycle,
    is_circular: bool,
}

impl Transfer {
    /// dE/dt and dJ/dt of a flat mode, and about how much of dE/dt the sum leaves out.
    fn fluxes(&self, mode: Mode, z: &[Complex64], rows: &PeriodRows) -> ([f64; 2], f64) {
        let Self { mass, radius, cycle, .. } = *self;
        let (m, radial) = (f64::from(mode.m), TAU / cycle.period);
        let turning = m * cycle.angle / cycle.period;
        let term = |n: f64, amplitude: Complex64| {
            let omega = turning + n * radial;
            let fading = (-ingoing_growth(mode, omega * mass, radius / mass)).exp();
            let power = energy_flux(mode, amplitude * (omega * fading));
            [power, if omega == 0.0 { 0.0 } else { power * m / omega }]
        };
        let steady =
            rows.0.iter().map(|&(row, weight, t)| z[row] * Complex64::cis(turning * t) * weight);
        let steady: Vec<Complex64> = steady.collect();
        let (mut sums, mut left_out) = (term(0.0, steady.iter().sum()), 0.0);
        let highest = ABOVE_LIGHT_RING * (f64::from(mode.l) + 0.5) / (27f64.sqrt() * mass);
        for sign in [1.0, -1.0].into_iter().filter(|_| !self.is_circular) {
            let turns: Vec<_> =
                rows.0.iter().map(|row| Complex64::cis(sign * radial * row.2)).collect();
            let (mut parts, mut running, mut last) = (steady.clone(), sums, f64::INFINITY);
            // The sums where their last two terms are the least share of them, and that share.
            let mut best = (sums, f64::INFINITY);
            for n in (1..).map(|n| sign * f64::from(n)) {
                parts.iter_mut().zip(&turns).for_each(|(part, turn)| *part *= turn);
                let [power, torque] = term(n, parts.iter().sum());
                running = [running[0] + power, running[1] + torque];
                let share = (power + std::mem::replace(&mut last, power)) / running[0];
                if share < best.1 && n.abs() > f64::from(mode.l) {
                    best = (running, share);
                }
                let is_done = best.1 < NEGLIGIBLE && share < NEGLIGIBLE;
                if is_done || (n.abs() > 1.0 && (turning + n * radial).abs() > highest) {
                    break;
                }
            }
            (sums, left_out) = (best.0, left_out + 3.0 * best.1.min(1.0) * best.0[0]);
        }
        (sums, left_out)
    }
}

impl Absorption {
    /// There is none unless the run has recorded two clean periods' means below the orbit.
    pub fn of(run: &AnalysedRun) -> Result<Option<Self>> {
        let first = run.modes.partition_point(|mode| mode.l < LOWEST_TRANSFERRED_L);
        let (Some(orbit), Some(spacetime)) = (&run.orbit, &run.spacetime) else { return Ok(None) };
        let point_mass = orbit.point_mass();
        let (Some(radius), Some(cycle)) = (point_mass.flux_radius(), point_mass.path.cycle) else {
            return Ok(None);
        };
        let (grid, background) = (&spacetime.grid, &spacetime.background);
        let x = background.locate(0.0, radius, grid.inner, grid.outer);
        let x = x.filter(|&x| orbit.particle().reaches(x).is_none() && first < run.modes.len());
        let observer = run.record.own_observer(BELOW_ORBIT).filter(|it| it.has_history());
        let (Some(x), Some(observer), Some(frame)) = (x, observer, OrbitalFrame::of(run)) else {
            return Ok(None);
        };
        let [clean, end] = run.clean_span(observer);
        let spare = end - cycle.period - clean;
        if spare < SHORTEST_LAG * run.mass {
            return Ok(None);
        }
        let lag = (0.25 * spare).max(SHORTEST_LAG * run.mass);
        let periods =
            [end, end - lag].map(|end| PeriodRows::new(&observer.clock, end, cycle.period));
        let transfer =
            Transfer { mass: run.mass, radius, cycle, is_circular: point_mass.is_circular() };

        let per_l = spacetime.step_per_l(radius, x);
        let scheme = &run.record.labels.input.scheme;
        let order = scheme.lowest_order() as i32;
        let factor = GRID_FACTORS[usize::from(point_mass.is_sharp())];
        let series = frame.series(run, &run.record.table(observer, MASTER)?);
        let of_flat = |(&mode, z): (&Mode, &Vec<Complex64>)| {
            if mode.l < LOWEST_TRANSFERRED_L {
                return [[0.0; 2]; 3];
            }
            let [(fluxes, left_out), (earlier, _)] =
                periods.each_ref().map(|rows| transfer.fluxes(mode, z, rows));
            let share = factor * (f64::from(mode.l) * per_l).powi(order) + ROUND_OFF;
            [
                fluxes,
                [share * fluxes[0] + left_out, 0.0],
                [2.0 * (fluxes[0] - earlier[0]).abs(), 0.0],
            ]
        };
        let flat: Vec<_> = frame.modes.iter().zip(&series).map(of_flat).collect();
        let [fluxes, of_grid, of_junk] =
            [0, 1, 2].map(|k| frame.share_out(run, flat.iter().map(|it| it[k])).split_off(first));
        let errors = of_grid.iter().zip(of_junk).map(|(grid, junk)| [grid[0], junk[0]]).collect();
        Ok(Some(Self { first, fluxes, errors }))
    }

    /// Puts its fluxes, times `duration`, in place of those that the horizon's observer gave.
    pub fn replace(&self, radiated: &mut RadiatedByMode, duration: f64) {
        for (k, [power, torque]) in (self.first..).zip(&self.fluxes) {
            (radiated.energy[k], radiated.angular_momentum[k]) =
                (power * duration, torque * duration);
        }
    }
}

//! The exterior's recent slices of the overlap, and the solution at any event among them.

use std::collections::VecDeque;
use std::sync::Arc;

use num_complex::Complex64;

use super::Settings;
use super::transform::StaticDerivatives;
use crate::error::{Error, Result};
use crate::geometry::{TILT, tortoise_radius};
use crate::math::Dual;
use crate::math::lagrange::Interpolator;
use crate::physics::potential::scaled_potential;
use crate::solver::{Datum, Solver, System};

/// Interpolation takes this many points in each direction.
const WIDTH: usize = 10;

pub struct OverlapHistory {
    system: Arc<System>,
    radii: [f64; 2],
    points: usize,
    /// By step, and then by mode and point. It begins with zeros from before the start.
    slices: VecDeque<Vec<Datum<f64>>>,
    newest_step: u64,
}

/// Where in the history an event lies.
pub struct OverlapEvent<'a> {
    history: &'a OverlapHistory,
    radius: f64,
    in_space: Interpolator<f64, 1>,
    in_time: Interpolator<f64, 3>,
}

impl OverlapHistory {
    /// The points and slices that are kept. They reach back to the ingoing light cone of the
    /// tube's newest event.
    fn size(settings: &Settings, system: &System) -> [usize; 2] {
        let [inner, outer] = [settings.tube_radius, settings.boundary_radius]
            .map(|radius| tortoise_radius(settings.mass, radius));
        let steps = (1.0 + TILT) * (outer - inner) / system.schedule.dt;
        [settings.overlap_cells as usize + 1 + WIDTH / 2, steps.ceil() as usize + WIDTH]
    }

    pub fn bytes(settings: &Settings, system: &System) -> u64 {
        let [points, slices] = Self::size(settings, system);
        (points * slices * system.modes.len() * size_of::<Datum<f64>>()) as u64
    }

    pub fn new(settings: &Settings, system: Arc<System>) -> Self {
        let [points, capacity] = Self::size(settings, &system);
        let slices = vec![vec![Datum::default(); points * system.modes.len()]; capacity].into();
        let radii = [settings.tube_radius, settings.boundary_radius];
        Self { system, radii, points, slices, newest_step: 0 }
    }

    /// Replaces the oldest slice with the solver's.
    pub fn record(&mut self, solver: &Solver) {
        for (index, datum) in self.slices[0].iter_mut().enumerate() {
            *datum = solver.datum(index / self.points, index % self.points);
        }
        self.slices.rotate_left(1);
        self.newest_step = solver.step();
    }

    pub fn event(&self, time: f64, radius: f64) -> Result<OverlapEvent<'_>> {
        let System { grid, schedule, .. } = &*self.system;
        let [inner, outer] = self.radii;
        if !(inner * (1.0 - 1e-12)..=outer * (1.0 + 1e-12)).contains(&radius) {
            let message = format!("the areal radius {radius} is not between {inner} and {outer}");
            return Err(Error::input(message));
        }
        let ahead = time - schedule.time(self.newest_step);
        if ahead > 0.0 || ahead.is_nan() {
            return Err(Error::input(format!(
                "the tube's data reach the radius {radius} only until {ahead:.3e} before this \
                 time; take shorter steps, or leave more room between the tube and the boundary"
            )));
        }
        let slice = (self.slices.len() - 1) as f64 + ahead / schedule.dt;
        // Before the start everything is zero, as the oldest slices then are.
        if slice < 0.0 && self.newest_step as usize + WIDTH > self.slices.len() {
            return Err(Error::input("this event is in the tube's past, which is not kept"));
        }
        let (slice, point) = (slice.max(0.0), (radius - inner) / grid.spacing::<f64>());
        let in_space = Interpolator::uniform(self.points, grid.spacing(), WIDTH, point);
        let in_time = Interpolator::uniform(self.slices.len(), schedule.dt, WIDTH, slice);
        Ok(OverlapEvent { history: self, radius, in_space, in_time })
    }
}

impl OverlapEvent<'_> {
    /// Derivatives in time are those of the interpolant; the master equation gives the others.
    pub fn derivatives(&self, mode: usize) -> StaticDerivatives {
        let OverlapHistory { system, points, slices, .. } = self.history;
        let mass = system.background.mass();
        let (_, r) = Dual::coordinates(0.0, self.radius);
        let compactness = Dual::constant(mass) / r;
        let factor = -compactness * 2.0 + 1.0;
        let potential = factor * scaled_potential(system.modes[mode], compactness) / (r * r);

        let taylor = self.in_time.apply_each(|slice| {
            let data = &slices[slice][mode * points..];
            let [[z, z_t, z_x]] =
                self.in_space.apply_each(|i| [data[i].z, data[i].z_t, data[i].z_x]);
            [z, z_t, z_x * factor.value - z_t * TILT]
        });
        // By order in T and then in r*.
        let mut z = [[Complex64::ZERO; 4]; 4];
        z[0][0] = taylor[0][0];
        for (order, factorial) in [1.0, 1.0, 2.0].into_iter().enumerate() {
            [_, z[order + 1][0], z[order][1]] = taylor[order].map(|term| term * factorial);
        }
        z[0][2] = z[2][0] + z[0][0] * potential.value;
        z[1][2] = z[3][0] + z[1][0] * potential.value;
        z[0][3] = z[2][1] + z[0][1] * potential.value + z[0][0] * (factor.value * potential.x);
        z
    }
}

//! The host's recent data on the tube, and the boundary data that follow from them.

use num_complex::Complex64;

use super::Settings;
use crate::boundaries::worldtube::{BoundarySpline, EdgeSphere, TubeSamples};
use crate::error::{Error, Result};
use crate::math::spline::DEGREE;
use crate::solver::System;

/// The exterior stays this many samples behind the newest, where a spline is least reliable.
const MARGIN: usize = 3;

pub struct WorldtubeBuffer {
    edge: EdgeSphere,
    dt: f64,
    turn_on: f64,
    /// The host's retarded time at which the exterior's time is 0 on the edge.
    origin: Option<f64>,
    newest: f64,
    /// The samples, with times from the origin.
    line: TubeSamples,
    /// The same, carried to the edge.
    times: Vec<f64>,
    values: Vec<Vec<Complex64>>,
}

impl WorldtubeBuffer {
    pub fn new(settings: &Settings, system: &System) -> Self {
        let empty = vec![Vec::new(); system.modes.len()];
        Self {
            edge: EdgeSphere::new(settings.mass, settings.tube_radius, &system.modes),
            dt: system.schedule.dt,
            turn_on: settings.turn_on,
            origin: None,
            newest: f64::NEG_INFINITY,
            line: TubeSamples {
                z: empty.clone(),
                z_v: Some(empty.clone()),
                ..TubeSamples::default()
            },
            times: Vec::new(),
            values: empty,
        }
    }

    /// Until there are data, everything lies before it.
    pub fn origin(&self) -> f64 {
        self.origin.unwrap_or(f64::MAX)
    }

    /// Takes Z and ∂v Z of each mode. Samples closer than the exterior's step add nothing.
    pub fn add(&mut self, u: f64, radius: f64, values: &[[Complex64; 2]]) -> Result<()> {
        let refuse = |problem: String| Error::input(problem).at(format!("at retarded time {u}"));
        if !(u > self.newest && u.is_finite()) {
            return Err(refuse(format!("it must be finite and later than {}", self.newest)));
        }
        if !values.as_flattened().iter().all(|value| value.is_finite()) {
            return Err(refuse("the tube's data are not finite".into()));
        }
        self.edge.check_drift(radius).map_err(refuse)?;
        self.newest = u;
        let time = u - *self.origin.get_or_insert(u + self.edge.lead(radius).max(0.0));
        let line = &mut self.line;
        if line.u.last().is_some_and(|last| time - last < 0.999 * self.dt) {
            return Ok(());
        }
        line.u.push(time);
        line.radius.push(radius);
        for (k, &[z, z_v]) in values.iter().enumerate() {
            line.z[k].push(z);
            line.z_v.iter_mut().for_each(|all| all[k].push(z_v));
        }
        if line.u.len() > MARGIN {
            self.carry_to_edge();
        }
        Ok(())
    }

    fn carry_to_edge(&mut self) {
        let (line, done) = (&self.line, self.times.last().copied());
        let last = self.edge.last_time(line);
        let is_new =
            |&time: &f64| time >= 0.0 && done.is_none_or(|done| time > done) && time <= last;
        let times: Vec<f64> = line.u.iter().copied().filter(is_new).collect();
        let Some(&newest) = times.last() else { return };
        for (series, new) in self.values.iter_mut().zip(self.edge.solve_sideways(line, &times)) {
            series.extend(new);
        }
        self.times.extend(times);
        // Ingoing rays from the edge meet a tube that lies outside it at earlier retarded times.
        let lead = line.radius.iter().map(|&radius| self.edge.lead(radius)).fold(0.0, f64::max);
        let needed = line.u.partition_point(|&time| time < newest - lead).saturating_sub(DEGREE);
        self.line = line.select(&(needed..line.u.len()).collect::<Vec<_>>());
    }

    /// Boundary data from the time `from` on, and the time up to which they hold, if they cover a step.
    pub fn boundary_data(&mut self, from: f64) -> Option<(f64, BoundarySpline)> {
        let stale = self.times.partition_point(|&time| time < from).saturating_sub(DEGREE + 1);
        self.times.drain(..stale);
        self.values.iter_mut().for_each(|series| drop(series.drain(..stale)));
        let until = *self.times.iter().nth_back(MARGIN).filter(|&&until| until > from + self.dt)?;
        let spline = BoundarySpline::new(&self.edge.modes, &self.times, &self.values, self.turn_on);
        Some((until, spline))
    }
}

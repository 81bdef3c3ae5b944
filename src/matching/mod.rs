//! Cauchy-perturbative matching: a host code evolves the interior, and [`Exterior`] the rest of
//! spacetime, out to null infinity.
//!
//! The two overlap. After each of its steps the host gives its ADM data on a sphere, the tube, and
//! reads back ADM data further out, at its own boundary. What it reads does not depend on the
//! last few steps at the tube, so it may read ahead, for all the stages of its next step.
//!
//! The host must use these data for its **incoming** fields only. With the whole solution
//! prescribed at both ends of the overlap, errors would be trapped there for ever.
//!
//! An event is given by its background [`Point`], in the host's own coordinates, and by its
//! retarded time u, from any origin: du = ((α − γ β) dt − γ dx)/(r_s + r_n), where
//! r_s = ∂x r/γ and r_n = (∂t r − β ∂x r)/α. In Kerr-Schild coordinates
//! u = t − r − 4M ln(r/2M − 1).
//!
//! ```
//! use rwz::matching::{AdmData, Exterior, Gauge, Settings};
//! use rwz::pointwise::Point;
//!
//! let mut exterior = Exterior::new(&Settings::new(1.0, 15.0, 20.0, &[(2, 2)]))?;
//! let (tube, boundary) = (Point::kerr_schild(1.0, 15.0)?, Point::kerr_schild(1.0, 20.0)?);
//! let u = |t: f64, r: f64| t - r - 4.0 * (r / 2.0 - 1.0).ln();
//! for t in (0..100).map(|step| 0.1 * f64::from(step)) {
//!     exterior.step(u(t, 15.0), &tube, &[AdmData::default()])?;
//!     let ahead = exterior.boundary(u(t + 0.1, 20.0), &boundary, |_| Gauge::default())?;
//!     assert_eq!(ahead[0].even.h.norm(), 0.0);
//! }
//! assert!(!exterior.take_waveform().is_empty());
//! # Ok::<(), rwz::Error>(())
//! ```
//!
//! `examples/matching` is a whole host.

mod data;
mod history;
mod settings;
mod transform;
mod worldtube_buffer;

use std::sync::Arc;

pub use data::{AdmData, Gauge, WaveformRow};
use history::OverlapHistory;
pub use settings::Settings;
use worldtube_buffer::WorldtubeBuffer;

use crate::error::{Error, Result};
use crate::geometry::{TILT, tortoise_radius};
use crate::physics::sphere::advanced_derivative;
use crate::physics::{Mode, Parity};
use crate::pointwise::Point;
use crate::simulation::Simulation;
use crate::solver::System;
use crate::warning::Warnings;

/// The solution outside a tube. It starts as zero, and runs on the calling thread.
pub struct Exterior {
    settings: Settings,
    simulation: Simulation,
    /// The solver's even and odd mode for each harmonic of the settings.
    modes: Vec<[usize; 2]>,
    buffer: WorldtubeBuffer,
    history: OverlapHistory,
    waveform: Vec<WaveformRow>,
}

impl Exterior {
    /// # Errors
    /// If a setting is out of range.
    pub fn new(settings: &Settings) -> Result<Self> {
        let mut warnings = Warnings::default();
        let problem = settings.problem(&mut warnings)?;
        let system = problem.system.clone();
        let simulation = Simulation::serial(problem, 1, warnings)?;
        let find = |&(l, m): &(u32, u32)| {
            [Parity::Even, Parity::Odd].map(|parity| {
                system.modes.binary_search(&Mode { l, m, parity }).expect("it was asked for")
            })
        };
        Ok(Self {
            modes: settings.harmonics.iter().map(find).collect(),
            buffer: WorldtubeBuffer::new(settings, &system),
            history: OverlapHistory::new(settings, system),
            settings: settings.clone(),
            simulation,
            waveform: Vec::new(),
        })
    }

    /// Takes the host's data on the tube, one item for each harmonic, and evolves as far as they
    /// allow. The steps may be uneven, and the tube's areal radius may drift.
    ///
    /// # Errors
    /// If the time does not increase, the data are not finite, or the tube has drifted too far.
    /// The data are then not taken.
    pub fn step(&mut self, retarded_time: f64, tube: &Point, data: &[AdmData]) -> Result<()> {
        if data.len() != self.modes.len() {
            let (given, needed) = (data.len(), self.modes.len());
            return Err(Error::input(format!(
                "there are data for {given} harmonics, not {needed}"
            )));
        }
        let system = self.simulation.problem.system.clone();
        let mut values = vec![Default::default(); system.modes.len()];
        for ((data, &(l, _)), modes) in data.iter().zip(&self.settings.harmonics).zip(&self.modes) {
            for (z, &mode) in data.master(tube, l)?.iter().zip(modes) {
                values[mode] = [z.value, advanced_derivative(&tube.0, z)];
            }
        }
        self.buffer.add(retarded_time, tube.0.r, &values)?;

        let System { background, grid, schedule, .. } = &*system;
        let Some((until, boundary_data)) = self.buffer.boundary_data(self.simulation.time()) else {
            return Ok(());
        };
        self.simulation.solver.set_boundary_data(Arc::new(boundary_data));
        while schedule.time(self.simulation.solver.step() + 1) <= until {
            self.simulation.take_steps(1);
            let (solver, time) = (&self.simulation.solver, self.simulation.time());
            self.history.record(solver);
            let passed = background.retarded_time(time, grid.outer)
                - background.retarded_time(0.0, grid.inner);
            let master = |modes: &[usize; 2]| modes.map(|k| solver.datum(k, grid.cells).z);
            self.waveform.push(WaveformRow {
                retarded_time: self.buffer.origin() + passed,
                master: self.modes.iter().map(master).collect(),
            });
            if solver.step().is_multiple_of(schedule.steps_per_monitor) {
                self.simulation.collect()?;
            }
        }
        Ok(())
    }

    /// The ADM data of each harmonic at an event between the tube and the boundary radius, in the
    /// host's coordinates. `gauge` gives the host's gauge functions for a harmonic's index.
    ///
    /// # Errors
    /// If the event is outside that range of radii, later than the tube's data determine, or in
    /// the causal past of the tube's newest data.
    pub fn boundary(
        &self,
        retarded_time: f64,
        point: &Point,
        gauge: impl Fn(usize) -> Gauge,
    ) -> Result<Vec<AdmData>> {
        let Settings { mass, tube_radius, ref harmonics, .. } = self.settings;
        let distance = tortoise_radius(mass, point.0.r) - tortoise_radius(mass, tube_radius);
        let time = retarded_time - self.buffer.origin() + (1.0 - TILT) * distance;
        let event = self.history.event(time, point.0.r)?;
        let data = |(index, (&(l, _), modes)): (usize, (&(u32, u32), &[usize; 2]))| {
            let master = modes.map(|mode| transform::to_host(&point.0, &event.derivatives(mode)));
            AdmData::new(point, l, &master, &gauge(index))
        };
        harmonics.iter().zip(&self.modes).enumerate().map(data).collect()
    }

    /// Removes and returns what has reached null infinity since the last call.
    pub fn take_waveform(&mut self) -> Vec<WaveformRow> {
        std::mem::take(&mut self.waveform)
    }
}

//! One rank's part of an evolution, in memory.
//!
//! Results depend on the problem alone: not on the layout, the threads, or how the steps are
//! grouped into calls.

mod coefficients;
mod driving;
mod engine;
mod grid;
mod halo;
mod monitors;
pub mod observer;
mod probes;
mod rows;
pub mod schedule;
pub mod series;
#[cfg(test)]
mod spectrum;
mod state;
mod still_layer;
mod sweep;
mod traits;

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;

use crate::error::Result;
use crate::math::DoubleDouble;
use crate::parallel::RankGrid;
use crate::problem::Problem;
use engine::Engine;
pub use engine::memory;
pub use grid::Grid;
pub use monitors::TOLERANCE as MONITOR_TOLERANCE;
pub use rows::tables;
pub use traits::*;

/// The engine in the problem's precision.
enum AnyEngine {
    Double(Engine<f64>),
    DoubleDouble(Engine<DoubleDouble>),
}

pub struct Solver(AnyEngine);

macro_rules! with {
    ($precision:expr, $engine:ident => $call:expr) => {
        match $precision {
            AnyEngine::Double($engine) => $call,
            AnyEngine::DoubleDouble($engine) => $call,
        }
    };
}

impl Solver {
    /// A solver with a zero state. Go on with [`start`](Self::start), or with
    /// [`write_state`](Self::write_state) and [`resume`](Self::resume).
    pub fn new(problem: Arc<Problem>, ranks: &RankGrid, threads: usize) -> Result<Self> {
        Ok(Self(if problem.is_double_double() {
            AnyEngine::DoubleDouble(Engine::new(problem, ranks, threads)?)
        } else {
            AnyEngine::Double(Engine::new(problem, ranks, threads)?)
        }))
    }

    /// Collective. Sets the initial data and observes them.
    pub fn start(&mut self, ranks: &RankGrid) -> Result<()> {
        with!(&mut self.0, engine => engine.start(ranks))
    }

    /// Collective. Goes on from a state that was written at `step`, with its [`monitor_state`](Self::monitor_state).
    pub fn resume(&mut self, ranks: &RankGrid, step: u64, monitor_state: &[f64]) -> Result<()> {
        with!(&mut self.0, engine => engine.resume(ranks, step, monitor_state))
    }

    /// Takes steps and buffers their rows. It talks to radial neighbours only.
    pub fn advance(&mut self, ranks: &RankGrid, steps: u64) {
        with!(&mut self.0, engine => engine.advance(ranks, steps))
    }

    /// Collective. Gives the root the new rows of both tables, or all ranks the same error.
    pub fn collect(&mut self, ranks: &RankGrid) -> Result<[Vec<f64>; 2]> {
        with!(&mut self.0, engine => engine.collect(ranks))
    }

    /// Collective, after [`collect`](Self::collect). What the monitors need to go on.
    pub fn monitor_state(&self, ranks: &RankGrid) -> Vec<f64> {
        with!(&self.0, engine => engine.monitors.monitor_state(ranks, &engine.state))
    }

    /// The steps between two halo exchanges. Advancing by multiples of it is quickest.
    pub fn steps_per_exchange(&self) -> u64 {
        with!(&self.0, engine => engine.steps_per_sweep * engine.sweeps_per_exchange) as u64
    }

    pub fn step(&self) -> u64 {
        with!(&self.0, engine => engine.step)
    }

    /// Copies out a part of one of this rank's planes.
    pub fn read_state(&self, plane: usize, points: Range<usize>, values: &mut [f64]) {
        with!(&self.0, engine => engine.state.read(plane, points, values))
    }

    pub fn write_state(&mut self, plane: usize, points: Range<usize>, values: &[f64]) {
        with!(&mut self.0, engine => engine.state.write(plane, points, values))
    }

    /// The master function at a point of this rank. Modes are numbered as in the problem.
    pub fn datum(&self, mode: usize, point: usize) -> Datum<f64> {
        with!(&self.0, engine => engine.state.datum(mode, point))
    }

    /// The gauge functions there, if they are evolved.
    pub fn gauge(&self, mode: usize, point: usize) -> Option<[Complex64; 3]> {
        with!(&self.0, engine => engine.state.gauge(mode, point))
    }

    /// Drives the inner edge with these data from now on.
    pub fn set_boundary_data(&mut self, data: Arc<dyn BoundaryData>) {
        with!(&mut self.0, engine => engine.boundary_data = Some(data))
    }
}

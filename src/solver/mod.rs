//! One rank's part of an evolution, in memory. It knows equations, initial data, sources, boundary
//! data and gauges only through traits.
//!
//! Results depend on the [`System`] and its data alone: not on the layout, the threads, or how the
//! steps are grouped into calls.

mod boundary_terms;
mod characteristics;
mod coefficients;
mod engine;
mod equation;
mod gauge_drive;
mod gauge_monitor;
mod gauge_terms;
mod grid;
mod halo;
mod jump_terms;
mod method;
mod monitors;
mod observer;
mod output;
mod packing;
mod probes;
mod rows;
mod schedule;
mod second_order;
pub mod series;
mod slice_sums;
mod source_terms;
mod state;
mod step_samples;
mod sweep;
mod system;
mod tables;
mod traits;

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;

use crate::error::Result;
use crate::math::DoubleDouble;
use crate::numerics::BLOCK;
use crate::parallel::RankGrid;
use crate::warning::Warnings;
pub use characteristics::{CharacteristicSpeeds, GOLDEN, SURVEYED_TIME};
use engine::Engine;
pub use equation::{
    AddedPotential, Equation, FarField, FieldDescription, Observables, Potential, PotentialIn,
};
pub use gauge_monitor::LARGEST_GAUGE;
pub use grid::{Grid, length_scale};
pub use halo::Traffic;
pub use jump_terms::JumpOnSlice;
pub use method::{Method, Precision, SpaceOrder, TimeOrder};
pub use monitors::{EDGE_INTEGRAL, MonitorHistory, MonitorSample, TOLERANCE as MONITOR_TOLERANCE};
pub use observer::{Observer, ObserverInput, ObserverPlace, default_observers};
pub use output::{EMPTY_SUM, Output, RowPart, RowParts, Rows, Tables};
pub use schedule::{CFL_SAFETY, ROUNDING, Schedule, rounded_down};
pub use second_order::{CHILD_MEMORY, CHILD_PLANES, Children, SecondOrder};
pub use system::{FunctionIndex, System};
pub use traits::*;

/// The engine in the system's precision.
enum AnyEngine {
    Double(Box<Engine<f64>>),
    DoubleDouble(Box<Engine<DoubleDouble>>),
}

/// The first order, and perhaps the second.
pub struct Solver(AnyEngine, Option<Box<SecondOrder>>);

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
    pub fn new(
        system: Arc<System>,
        boundary_data: Option<Arc<dyn BoundaryData>>,
        ranks: &RankGrid,
        threads: usize,
    ) -> Result<Self> {
        let second =
            system.children.as_ref().map(|it| SecondOrder::new(&system, it, ranks, threads));
        let second = second.transpose()?.map(Box::new);
        let (equation, threads) = (system.equation.clone(), (threads, None));
        if system.is_double_double() {
            let engine =
                Engine::<DoubleDouble>::new(system, equation, boundary_data, ranks, threads);
            return Ok(Self(AnyEngine::DoubleDouble(Box::new(engine?)), second));
        }
        let engine = Engine::<f64>::new(system, equation, boundary_data, ranks, threads);
        Ok(Self(AnyEngine::Double(Box::new(engine?)), second))
    }

    /// Collective. Sets the initial data, where `None` is zero, and observes them.
    pub fn start(&mut self, ranks: &RankGrid, data: Option<&dyn InitialData>) -> Result<()> {
        with!(&mut self.0, engine => engine.start(ranks, data))?;
        match self {
            Self(AnyEngine::Double(first), Some(second)) => second.start(ranks, &first.state),
            _ => Ok(()),
        }
    }

    /// Collective. Goes on from a state and [edge integrals](Self::write_edge_integrals) that were
    /// written at `step`.
    pub fn resume(&mut self, ranks: &RankGrid, step: u64, history: MonitorHistory) -> Result<()> {
        with!(&mut self.0, engine => engine.resume(ranks, step, history))?;
        match self {
            Self(AnyEngine::Double(first), Some(second)) => {
                second.resume(ranks, &first.state, step)
            }
            _ => Ok(()),
        }
    }

    /// Takes steps and buffers their rows. It talks to radial neighbours only.
    pub fn advance(&mut self, ranks: &RankGrid, steps: u64) {
        with!(&mut self.0, engine => engine.advance(ranks, steps));
        self.1.iter_mut().for_each(|second| second.advance(ranks, steps));
    }

    /// Collective. Gives each rank its parts of the new rows, or all the same error.
    pub fn collect(&mut self, ranks: &RankGrid, warnings: &mut Warnings) -> Result<Rows> {
        let mut rows = with!(&mut self.0, engine => engine.collect(ranks, warnings))?;
        if let Some(second) = &mut self.1 {
            ranks.world.all_ok(second.collect(&mut rows.waveforms))?;
        }
        Ok(rows)
    }

    pub fn second_order(&self) -> Option<&SecondOrder> {
        self.1.as_deref()
    }

    pub fn second_order_mut(&mut self) -> Option<&mut SecondOrder> {
        self.1.as_deref_mut()
    }

    /// After [`collect`](Self::collect), what all ranks' monitors know of the past.
    pub fn monitor_history(&self) -> MonitorHistory {
        with!(&self.0, engine => engine.monitors.history)
    }

    /// The energy that one of this rank's functions has carried through the inner edge, and then
    /// through the outer one, in [`EDGE_INTEGRAL`] numbers each. Only an edge's owner has its integral.
    pub fn edge_integrals(&self, function: usize) -> &[f64] {
        with!(&self.0, engine => {
            bytemuck::cast_slice(&engine.state.functions[function - engine.state.first_function].flux)
        })
    }

    pub fn write_edge_integrals(&mut self, function: usize, places: Range<usize>, values: &[f64]) {
        with!(&mut self.0, engine => {
            let flux = &mut engine.state.functions[function - engine.state.first_function].flux;
            bytemuck::cast_slice_mut(flux)[places].copy_from_slice(values);
        })
    }

    /// Collective, after [`collect`](Self::collect). What the monitors show at this step, whether or
    /// not it has a row.
    pub fn monitors_now(&self, ranks: &RankGrid) -> Option<MonitorSample> {
        with!(&self.0, engine => engine.monitors_now(ranks))
    }

    /// The steps between two halo exchanges. Advancing by multiples of it is quickest.
    pub fn steps_per_exchange(&self) -> u64 {
        with!(&self.0, engine => engine.steps_per_sweep * engine.sweeps_per_exchange) as u64
    }

    /// The threads that work on this rank. A small share of the grid takes fewer than it is offered.
    pub fn threads(&self) -> usize {
        let second = self.1.as_ref().map_or(1, |second| second.threads());
        with!(&self.0, engine => engine.thread_teams.threads()).max(second)
    }

    pub fn traffic(&self) -> Traffic {
        with!(&self.0, engine => engine.halo.traffic)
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

    /// The master function at a point of this rank. Modes are numbered as in the system.
    pub fn datum(&self, mode: usize, point: usize) -> Datum<f64> {
        with!(&self.0, engine => engine.state.datum(mode, point))
    }

    /// The gauge functions there, if they are evolved.
    pub fn gauge(&self, mode: usize, point: usize) -> Option<[Complex64; 3]> {
        with!(&self.0, engine => engine.state.gauge(mode, point))
    }

    /// Whether this rank may step the inner edge, as its own or in its halo.
    pub fn is_near_inner_edge(&self) -> bool {
        with!(&self.0, engine => engine.halo.points.start < 4 * BLOCK && !engine.halo.points.is_empty())
    }

    /// Drives the inner edge with these data from now on.
    pub fn set_boundary_data(&mut self, data: Arc<dyn BoundaryData>) {
        with!(&mut self.0, engine => engine.boundary_data = Some(data))
    }
}

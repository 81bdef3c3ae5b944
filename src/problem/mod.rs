//! A validated problem: everything that follows from an input, and no state.

mod features;
mod keys;
mod read;
pub mod validate;

pub use keys::*;

use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::geometry::Background;
use crate::numerics::{Integrator, Number, Scheme};
use crate::parallel::Share;
use crate::physics::Mode;
use crate::solver::observer::{Observer, default_observers};
use crate::solver::schedule::{Schedule, StepLimits};
use crate::solver::series::SeriesSpec;
use crate::solver::{self, BoundaryData, GaugeSystem, Grid, InitialData, Source};
use crate::spacetime::{self, length_scale};

/// The rate κ at which the constraint y = Z' is damped, in units of 1/M.
const DAMPING: f64 = 0.2;

pub struct Problem {
    /// The input, with every default filled in.
    pub input: Input,
    pub background: Background,
    pub grid: Grid,
    pub modes: Vec<Mode>,
    pub observers: Vec<Observer>,
    pub schedule: Schedule,
    /// Whether a characteristic enters at the inner and at the outer edge.
    pub inflow: [bool; 2],
    pub damping: f64,
    pub source: Option<Box<dyn Source>>,
    pub gauge: Option<Arc<dyn GaugeSystem>>,
    /// For each mode, and past the last, how many real functions come before it.
    functions_before: Vec<usize>,
}

impl Problem {
    /// Reads neither initial nor boundary data, which a restart or a report may not need.
    pub fn new(input: Input) -> Result<Self> {
        let driven = input.worldtube.is_some();
        Self::build(input, driven)
    }

    /// A problem whose inner edge gets its data from [`Solver::set_boundary_data`](super::Solver::set_boundary_data).
    pub fn with_driven_edge(input: Input) -> Result<Self> {
        Self::build(input, true)
    }

    fn build(mut input: Input, driven: bool) -> Result<Self> {
        features::fill_defaults(&mut input)?;
        let (background, grid) = spacetime::build(&mut input)?;
        let modes = features::modes(&mut input)?;
        features::resolve_initial_data(&mut input, &background, &grid, &modes)?;
        features::check_precision(&input, &background)?;
        let gauge = features::gauge(&input, &background, &grid, &modes)?;

        // A step of order 8 is stable at twice the size of one of order 6, and so costs less.
        let time_order =
            *input.scheme.time_order.get_or_insert(if input.scheme.order > 4 { 8 } else { 4 });
        let damping = DAMPING / length_scale(input.mass);
        let survey = spacetime::survey(&background, &grid, 0.0, 0.0)?;
        let inflow = [survey.inner_inflow, survey.outer_inflow];
        let stiffness = StepLimits {
            inflow,
            driven,
            background: &background,
            grid: &grid,
            integrator: &Integrator::new(time_order as usize, is_constant(&background, &gauge)),
            highest_l: modes.iter().map(|mode| mode.l).max().unwrap_or(2),
            damping,
            gauge_speed: gauge.as_ref().map_or(0.0, |gauge| gauge.fastest_speed()),
        };
        let schedule = Schedule::new(&mut input, &stiffness)?;

        let end = schedule.time(schedule.end_step);
        let choices =
            input.output.observers.get_or_insert_with(|| default_observers(&background, &grid));
        let observers =
            choices.iter().map(|&choice| Observer::new(choice, &background, &grid, end));
        let observers = observers.collect::<Result<_>>()?;

        let mut functions_before = vec![0];
        for mode in &modes {
            functions_before.push(functions_before[functions_before.len() - 1] + mode.parts());
        }
        Ok(Self {
            source: features::source(&input, &background, &grid, &modes)?,
            inflow,
            input,
            background,
            grid,
            modes,
            observers,
            schedule,
            damping,
            gauge,
            functions_before,
        })
    }

    /// `None` stands for zero.
    pub fn initial_data(&self) -> Result<Option<Box<dyn InitialData>>> {
        features::initial_data(self)
    }

    pub fn boundary_data(&self) -> Result<Option<Arc<dyn BoundaryData>>> {
        features::boundary_data(self)
    }

    /// Whether the coefficients of the evolved system are the same at all times.
    pub fn is_constant(&self) -> bool {
        is_constant(&self.background, &self.gauge)
    }

    pub fn integrator<T: Number>(&self) -> Integrator<T> {
        let order = self.input.scheme.time_order.expect("defaults are filled in");
        Integrator::new(order as usize, self.is_constant())
    }

    pub fn scheme<T: Number>(&self, integrator: Integrator<T>) -> Scheme<T> {
        let Self { input: Input { scheme: keys, .. }, grid, schedule, .. } = self;
        let steps = [grid.spacing(), schedule.precise_time(1), T::of(self.damping)];
        let strength = keys.dissipation * schedule.speed * schedule.dt / grid.spacing::<f64>();
        Scheme::new(keys.order as usize, integrator, grid.points(), steps, strength)
    }

    pub fn is_double_double(&self) -> bool {
        self.input.scheme.precision == Precision::DoubleDouble
    }

    /// A complex mode is two real functions.
    pub fn real_functions(&self) -> usize {
        self.functions_before[self.modes.len()]
    }

    pub fn functions(&self, modes: Range<usize>) -> Range<usize> {
        self.functions_before[modes.start]..self.functions_before[modes.end]
    }

    /// Triples of fields in a real function: Z, y and v, and perhaps the gauge functions.
    pub fn sets(&self) -> usize {
        1 + usize::from(self.gauge.is_some())
    }

    pub fn planes_per_function(&self) -> usize {
        3 * self.sets() * (1 + usize::from(self.is_double_double()))
    }

    /// The state is a matrix of doubles, planes × points. These are the planes of some modes.
    pub fn planes(&self, modes: Range<usize>) -> Range<usize> {
        let (functions, planes) = (self.functions(modes), self.planes_per_function());
        functions.start * planes..functions.end * planes
    }

    /// Each (l, m) that has a mode, and its (l, −m), in order.
    pub fn harmonics(&self) -> Vec<(u32, i32)> {
        let both = |mode: &Mode| [(mode.l, mode.m as i32), (mode.l, -(mode.m as i32))];
        let mut harmonics: Vec<_> = self.modes.iter().flat_map(both).collect();
        harmonics.sort_unstable();
        harmonics.dedup();
        harmonics
    }

    /// The series of the waveforms, and those of the monitors.
    pub fn tables(&self) -> [Vec<SeriesSpec>; 2] {
        solver::tables(self)
    }

    /// About how many bytes the solver needs for a share of the problem.
    pub fn memory(&self, share: &Share) -> u64 {
        solver::memory(self, share)
    }
}

fn is_constant(background: &Background, gauge: &Option<Arc<dyn GaugeSystem>>) -> bool {
    background.is_stationary() && gauge.as_ref().is_none_or(|gauge| gauge.is_stationary())
}

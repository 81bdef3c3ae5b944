//! What the solver evolves: an equation on a grid, with its modes, steps and observers.

use std::ops::Range;
use std::sync::Arc;

use super::{
    AddedPotential, Children, Equation, GaugeSystem, Grid, Method, Observer, Precision, Schedule,
    Source,
};
use crate::geometry::Background;
use crate::numerics::stability::STRONGEST_FILTER;
use crate::numerics::{Integrator, Number, Packing, Scheme};
use crate::physics::Mode;

pub struct System {
    pub equation: Arc<dyn Equation>,
    pub added_potential: Option<Arc<dyn AddedPotential>>,
    pub background: Background,
    pub grid: Grid,
    pub modes: Vec<Mode>,
    pub functions: FunctionIndex,
    pub method: Method,
    pub schedule: Schedule,
    pub observers: Vec<Observer>,
    /// The retarded time of the simulation that wrote the worldtube, less the run's.
    pub worldtube_offset: Option<f64>,
    /// Whether a characteristic enters at the inner and at the outer edge.
    pub inflow: [bool; 2],
    /// The rate κ at which the constraint y = Z' is damped.
    pub damping: f64,
    pub source: Option<Box<dyn Source>>,
    pub gauge: Option<Arc<dyn GaugeSystem>>,
    pub children: Option<Children>,
}

/// Numbers the real functions. A mode with m > 0 has two: its real and its imaginary part.
pub struct FunctionIndex {
    /// For each mode, and past the last, how many real functions come before it.
    before: Vec<usize>,
}

impl FunctionIndex {
    pub fn new(modes: &[Mode]) -> Self {
        let mut before = vec![0];
        for mode in modes {
            before.push(before[before.len() - 1] + mode.parts());
        }
        Self { before }
    }

    pub fn count(&self) -> usize {
        self.before[self.before.len() - 1]
    }

    pub fn of(&self, modes: Range<usize>) -> Range<usize> {
        self.before[modes.start]..self.before[modes.end]
    }
}

impl System {
    pub(super) fn scheme<T: Number>(&self, packing: Packing) -> Scheme<T> {
        let Self { method, grid, schedule, .. } = self;
        let steps = [grid.spacing(), schedule.precise_time(1), T::of(self.damping)];
        let strength = method.dissipation * schedule.speed * schedule.dt / grid.spacing::<f64>();
        let is_nested = self.background.is_stationary();
        let integrator = Integrator { order: method.time_order as usize, is_nested };
        let needed = self.gauge.as_ref().map_or(0.0, |gauge| gauge.damping_rate() * schedule.dt);
        Scheme::new(method.order as usize, integrator, (packing, grid.points()), steps, strength)
            .with_gauge_filter(needed.min(STRONGEST_FILTER).max(strength))
    }

    pub fn is_double_double(&self) -> bool {
        self.method.precision == Precision::DoubleDouble
    }

    /// Triples of fields in a real function: Z, y and v, and perhaps the gauge functions.
    pub(super) fn sets(&self) -> usize {
        1 + usize::from(self.gauge.is_some())
    }

    pub(super) fn planes_per_function(&self) -> usize {
        3 * self.sets() * (1 + usize::from(self.is_double_double()))
    }

    /// The state is a matrix of doubles, planes × points. These are the planes of some modes.
    pub fn planes(&self, modes: Range<usize>) -> Range<usize> {
        let (functions, planes) = (self.functions.of(modes), self.planes_per_function());
        functions.start * planes..functions.end * planes
    }

    /// Each (l, m) that has a mode, and its (l, −m), in order.
    pub fn harmonics(&self) -> Vec<(u32, i32)> {
        Mode::harmonics(&self.modes)
    }

    /// The areal radius of a grid point. It is infinite at null infinity.
    pub fn radius(&self, t: f64, point: usize) -> f64 {
        self.background.operator(t, self.grid.x(point)).inverse_radius.recip()
    }
}

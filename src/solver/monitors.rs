//! Two checks that a run makes on itself: the constraint y = Z', and the balance of energy.
//!
//! Sums are taken 64 points at a time in a fixed order and then added exactly, so that they are the
//! same on any layout.

use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::coefficients::{Coefficients, for_each};
use super::gauge_monitor::{GaugeHistory, GaugeSample, gauge_sums};
use super::series::{self as names, MONITORS};
use super::slice_sums::slice_sums;
use super::state::State;
use super::{BoundaryData, RowPart, RowParts, System, length_scale};
use crate::math::gregory::RunningIntegral;
use crate::math::{ExactSum, Real};
use crate::numerics::{BLOCK, Edge, Number, Scheme};
use crate::parallel::World;
use crate::physics::Mode;
use crate::warning::Warnings;

/// A monitor above this is worth a warning.
pub const TOLERANCE: f64 = 1e-3;

/// The numbers in the integral of one function's flux through one edge.
pub const EDGE_INTEGRAL: usize = size_of::<RunningIntegral>() / size_of::<f64>();

/// The energy at t = 0, and the largest sizes so far of the energy and of y² + (Z/M)². Then
/// what is remembered of a gauge.
pub type MonitorHistory = [f64; 3 + size_of::<GaugeHistory>() / size_of::<f64>()];

/// The series of a problem's monitors. A source does work, so there is no balance with one.
pub fn series(system: &System) -> &'static [&'static str] {
    match &system.gauge {
        Some(gauge) if !gauge.is_inherited() => &MONITORS,
        _ => &MONITORS[..if system.source.is_some() { 5 } else { 6 }],
    }
}

/// What the monitors show after one step.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct MonitorSample {
    pub time: f64,
    pub constraint: f64,
    pub energy_on_slice: f64,
    pub energy_through_inner: f64,
    pub energy_through_outer: f64,
    /// There is none with a source.
    pub energy_balance: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gauge: Option<GaugeSample>,
}

impl MonitorSample {
    /// Its value in one of the monitors' series.
    pub fn value(&self, series: &str) -> Option<f64> {
        match series {
            names::TIME => Some(self.time),
            names::CONSTRAINT => Some(self.constraint),
            names::ENERGY_ON_SLICE => Some(self.energy_on_slice),
            names::ENERGY_THROUGH_INNER => Some(self.energy_through_inner),
            names::ENERGY_THROUGH_OUTER => Some(self.energy_through_outer),
            names::ENERGY_BALANCE => self.energy_balance,
            names::GAUGE_SIZE => self.gauge.map(|gauge| gauge.size),
            names::GAUGE_ROUGHNESS => self.gauge.map(|gauge| gauge.roughness),
            names::GAUGE_GROWTH_RATE => self.gauge.map(|gauge| gauge.growth_rate),
            _ => None,
        }
    }

    fn row(&self) -> impl Iterator<Item = f64> {
        MONITORS.iter().filter_map(|series| self.value(series))
    }

    /// The warnings that it adds to the `earlier` ones. Only a monitor's first value above the
    /// tolerance is reported, also across a restart.
    pub fn new_warnings(&self, earlier: &Warnings) -> Vec<String> {
        let faults = [
            ("the constraint y = Z' is violated", self.constraint),
            ("the energy is out of balance", self.energy_balance.unwrap_or(0.0)),
        ];
        let is_new = |&(fault, value): &(&str, f64)| value > TOLERANCE && !earlier.mention(fault);
        let text = |(fault, value): (&str, f64)| {
            let time = self.time;
            format!("at t = {time} {fault} by {value:.1e}; the solution needs more grid.cells")
        };
        let of_gauge = self.gauge.iter().flat_map(|gauge| gauge.warnings(self.time));
        let of_gauge = of_gauge.filter(|(words, _)| !earlier.mention(words)).map(|(_, text)| text);
        faults.into_iter().filter(is_new).map(text).chain(of_gauge).collect()
    }
}

/// Integrals over a slice, and over each edge so far, summed over modes with the equation's weight.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Sums {
    /// Of (y − Z')², y² + (Z/M)², the energy density, and its size.
    slice: [ExactSum; 4],
    /// Of the energy that left.
    through: [ExactSum; 2],
    gauge: [ExactSum; 3],
}

#[derive(Default)]
pub struct Monitors {
    /// This rank's part of the samples since the last collection, with their steps.
    steps: Vec<u64>,
    sums: Vec<Sums>,
    pub history: MonitorHistory,
}

impl Monitors {
    /// Boundary data and a sharp source rise from almost nothing, so errors count against a part of
    /// the data's peak, and of the jump at its full strength.
    pub fn new(system: &System, data: Option<&dyn BoundaryData>) -> Self {
        let peak = |&mode: &Mode| {
            data.map_or(0.0, |data| system.equation.energy_weight(mode) * data.peak(mode).squared())
        };
        let jumps = system.sharp_source().and_then(|it| it.jump(it.risen(), &system.modes));
        let jumps = jumps.iter().flat_map(|it| system.modes.iter().zip(&it.data));
        let jumps = jumps.map(|(&mode, it)| system.equation.energy_weight(mode) * it[0].norm_sqr());
        let least = 1e-3 * system.modes.iter().map(peak).chain(jumps).sum::<f64>()
            / length_scale(system.background.mass());
        let mut monitors = Self::default();
        monitors.history[1..3].fill(least);
        monitors
    }

    /// Samples the state after `step`, and returns whether it is finite. The halo and the
    /// coefficients must be up to date.
    pub fn sample<T: Number>(
        &mut self,
        state: &State<T>,
        scheme: &Scheme<T>,
        coefficients: &Coefficients<T>,
        step: u64,
        parallel: bool,
    ) -> bool {
        let sums = Self::sums(state, scheme, coefficients, step, parallel);
        self.steps.push(step);
        self.sums.push(sums);
        sums.slice.iter().all(|sum| sum.value().is_finite())
    }

    /// Collective, after [`collect`](Self::collect). A sample that is no row and leaves no trace, so
    /// that the rows do not depend on where a run has paused. It is `None` unless it is finite.
    pub fn glance<T: Number>(
        &self,
        world: &World,
        state: &State<T>,
        scheme: &Scheme<T>,
        coefficients: &Coefficients<T>,
        step: u64,
    ) -> Option<MonitorSample> {
        let mut sums = [Self::sums(state, scheme, coefficients, step, false)];
        world.sum(bytemuck::cast_slice_mut(&mut sums));
        let mut history = self.history;
        let sample = evaluate(&state.system, step, &sums[0], &mut history);
        sample.row().all(f64::is_finite).then_some(sample)
    }

    fn sums<T: Number>(
        state: &State<T>,
        scheme: &Scheme<T>,
        coefficients: &Coefficients<T>,
        step: u64,
        parallel: bool,
    ) -> Sums {
        let (system, owned) = (&*state.system, &state.share.points);
        let total = Mutex::new(Sums::default());
        let [first, end] = [owned.start, owned.end].map(|point| point.next_multiple_of(BLOCK));
        let (end, length) = (end.min(system.grid.points()), 64 * BLOCK);
        let pieces = (first..end).step_by(length).map(|first| first..(first + length).min(end));
        for_each(pieces.filter(|_| !state.functions.is_empty()).collect(), parallel, |piece| {
            let t = system.schedule.time(step);
            let gauge = gauge_sums(state, t, piece.clone());
            let sums = slice_sums(state, scheme, coefficients, t, piece);
            let mut total = total.lock().expect("a panic ends the process");
            total.slice.iter_mut().zip(&sums).for_each(|(total, sum)| total.merge(sum));
            total.gauge.iter_mut().zip(&gauge).for_each(|(total, sum)| total.merge(sum));
        });
        let mut sums = total.into_inner().expect("a panic ends the process");
        for function in &state.functions {
            let weight = system.equation.energy_weight(function.label.mode) * system.schedule.dt;
            sums.through[0].add(-weight * function.flux[Edge::Inner as usize].value(step));
            sums.through[1].add(weight * function.flux[Edge::Outer as usize].value(step));
        }
        sums
    }

    /// Collective. The rows since the last call, all of which are the root's part.
    pub fn collect(&mut self, system: &System, world: &World, warnings: &mut Warnings) -> RowParts {
        if !self.sums.is_empty() {
            world.sum(bytemuck::cast_slice_mut(&mut self.sums));
        }
        let (mut parts, count) = (RowParts::new(self.steps.len()), series(system).len());
        for (row, (step, sums)) in self.steps.drain(..).zip(self.sums.drain(..)).enumerate() {
            let sample = evaluate(system, step, &sums, &mut self.history);
            for (series, value) in sample.row().take(count).enumerate().filter(|_| world.is_root())
            {
                parts.push(RowPart { series, row, start: 0, numbers: &[value] });
            }
            sample.new_warnings(warnings).into_iter().for_each(|text| warnings.push(text));
        }
        parts
    }
}

/// The sample that all ranks' sums make. It brings the [`history`](Monitors::history) up to date.
fn evaluate(
    system: &System,
    step: u64,
    sums: &Sums,
    history: &mut MonitorHistory,
) -> MonitorSample {
    let [violation, gradient, energy, size] = sums.slice.map(|sum| sum.value());
    let [inner, outer] = sums.through.map(|sum| sum.value());
    let [initial, largest_size, largest_gradient, of_gauge @ ..] = history;
    let gauge_history: &mut GaugeHistory = bytemuck::cast_mut(of_gauge);
    if step == 0 {
        *initial = energy;
    }
    *largest_size = largest_size.max(size).max(inner.abs());
    *largest_gradient = largest_gradient.max(gradient);
    let relative = |error: f64, scale: f64| if error == 0.0 { 0.0 } else { error.abs() / scale };
    let balance = relative(energy + inner + outer - *initial, *largest_size);
    let time = system.schedule.time(step);
    let gauge = system.gauge.as_deref();
    MonitorSample {
        time,
        constraint: relative(violation, *largest_gradient).sqrt(),
        energy_on_slice: energy,
        energy_through_inner: inner,
        energy_through_outer: outer,
        energy_balance: system.source.is_none().then_some(balance),
        gauge: gauge
            .map(|gauge| gauge_history.sample((system, gauge), time, &sums.gauge, gradient)),
    }
}

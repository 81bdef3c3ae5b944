//! The gauge equations and their conditions at the edges, in the form that a stage of the kernel takes.

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;

use super::state::Label;
use super::step_samples::StepSamples;
use super::{GaugeEquations, GaugeInflow, GaugeSystem, System};
use crate::numerics::{
    Blended, COUPLING_ROWS, Edge, Forcing, GAUGE_INPUTS, Number, Packing, Penalty, ROWS, Row,
    Scheme, Terms,
};

/// A strip with gauge fields holds one function.
const PACKING: Packing = Packing::Points;

/// One real function's gauge equations and conditions during a step.
pub struct GaugeTables<T> {
    gauge: Arc<dyn GaugeSystem>,
    label: Label,
    blocks: Range<usize>,
    /// At each step; on a stationary slicing only at step 0.
    couplings: StepSamples<Coupling<T>>,
    samples: StepSamples<GaugeSample<T>>,
    forcings: Vec<Forcing<T>>,
    pub penalties: Vec<Penalty<T>>,
}

/// The equations at one time.
struct Coupling<T> {
    rows: Vec<Row<T>>,
    /// At each point, the weights of the prescribed values in each rate, and last its constant term.
    drive: Vec<[[f64; 4]; 3]>,
}

/// What is given at one time.
struct GaugeSample<T> {
    /// For each field, unless it is zero.
    forcing: [Option<Vec<Row<T>>>; 3],
    inflows: [Vec<GaugeInflow>; 2],
}

impl<T: Number> GaugeTables<T> {
    pub fn new(gauge: Arc<dyn GaugeSystem>, label: Label, blocks: Range<usize>) -> Self {
        let (couplings, samples) = Default::default();
        Self { gauge, label, blocks, couplings, samples, forcings: vec![], penalties: vec![] }
    }

    /// Makes ready for the step from `step`. What never changes is the same at step 0.
    pub fn move_to(&mut self, system: &System, scheme: &Scheme<T>, step: u64) {
        let (gauge, label, blocks) = (&*self.gauge, self.label, &self.blocks);
        if gauge.is_stationary() && !self.forcings.is_empty() {
            return;
        }
        let step = if gauge.is_stationary() { 0 } else { step };
        let (steps, is_constant) = (scheme.sampled_steps(step), scheme.integrator.is_nested);
        let time = |step| system.schedule.time(step);
        self.couplings.cover(if is_constant { 0..1 } else { steps.clone() }, |step, _| {
            Coupling::new(|point| gauge.equations(label.mode, time(step), point), scheme, blocks)
        });
        self.samples.cover(steps.clone(), |step, _| {
            let coupling = self.couplings.at(if is_constant { 0 } else { step });
            let inflow =
                |edge: Edge| gauge.inflow(label.mode, time(step), edge.point(0, scheme.points));
            let prescribed = |point| gauge.prescribed(label.mode, time(step), point);
            GaugeSample {
                forcing: coupling.forcing(label, prescribed, blocks),
                inflows: Edge::BOTH.map(inflow),
            }
        });

        self.forcings.resize_with(3, Forcing::default);
        for (field, forcing) in self.forcings.iter_mut().enumerate() {
            let samples = self.samples.parts(steps.clone(), |s| s.forcing[field].as_deref());
            forcing.field = 3 + field;
            forcing.set_sampled(scheme, blocks.clone(), step, &samples);
        }
        self.penalties =
            Edge::BOTH.iter().flat_map(|&e| self.conditions(scheme, e, step)).collect();
    }

    fn conditions(&self, scheme: &Scheme<T>, edge: Edge, step: u64) -> Vec<Penalty<T>> {
        let (steps, blends) = (scheme.sampled_steps(step), scheme.blends(step));
        let penalty = |(which, inflow): (usize, &GaugeInflow)| {
            let series = |value: &dyn Fn(&GaugeInflow) -> f64| {
                self.samples.parts(steps.clone(), |sample| {
                    T::of(value(sample.inflows[edge as usize].get(which).unwrap_or(inflow)))
                })
            };
            let mut measure = vec![inflow.measure.map(T::of)];
            if !scheme.integrator.is_nested {
                let [a, b, c] = [0, 1, 2].map(|field| series(&|inflow| inflow.measure[field]));
                let [a, b, c] = [&a, &b, &c].map(|values| blends.later_terms.of_numbers(values));
                measure.extend(a.zip(b).zip(c).map(|((a, b), c)| [a, b, c]));
            }
            let response =
                inflow.direction.map(|direction| T::of(direction * inflow.speed.abs()) / scheme.dx);
            let mut penalty =
                Penalty { edge, set: 1, measure, targets: Default::default(), response };
            let targets = series(&|inflow| self.label.part(inflow.target));
            for (row, target) in
                penalty.targets.iter_mut().zip(blends.stage_values.of_numbers(&targets))
            {
                row.set(0, target);
            }
            penalty
        };
        self.samples.at(step).inflows[edge as usize].iter().enumerate().map(penalty).collect()
    }

    /// Adds the gauge equations on some blocks to those of the master function.
    pub fn add_to<'a>(
        &'a self,
        terms: Terms<'a, T>,
        (scheme, step): (&Scheme<T>, u64),
        blocks: Range<usize>,
        changes: &'a mut Vec<Blended<T>>,
    ) -> Terms<'a, T> {
        let [first, end] =
            [blocks.start, blocks.end].map(|b| (b - self.blocks.start) * COUPLING_ROWS);
        let part = |coupling: &'a Coupling<T>| &coupling.rows[first..end];
        let step = if scheme.integrator.is_nested { 0 } else { step };
        if !scheme.integrator.is_nested {
            let samples = self.couplings.parts(scheme.sampled_steps(step), part);
            scheme.blend_rows(&scheme.blends(step).later_terms, &samples, changes);
        }
        let coupling = part(self.couplings.at(step));
        Terms { coupling, coupling_changes: changes, forcings: &self.forcings, ..terms }
    }
}

impl<T: Number> Coupling<T> {
    fn new(
        equations: impl Fn(usize) -> GaugeEquations,
        scheme: &Scheme<T>,
        blocks: &Range<usize>,
    ) -> Self {
        let (mut rows, mut drive) =
            (vec![Row::default(); blocks.len() * COUPLING_ROWS], Vec::new());
        let (damping, unit) = (scheme.damping.value(), scheme.per_difference.value());
        for point in PACKING.points_of(blocks.clone()).take_while(|&point| point < scheme.points) {
            let equations = equations(point);
            drive.push(equations.drive);
            let block = &mut rows[(PACKING.block_of(point) - blocks.start) * COUPLING_ROWS..];
            for field in 0..3 {
                // ∂t Z = v − κ Z, and ∂t Z' = v' − κ y.
                let [z, z_x, z_t, z_xx, z_tx] = equations.master[field];
                let master =
                    [z - damping * z_t, z_x - damping * z_tx, z_t, z_xx * unit, z_tx * unit];
                let weights = master
                    .into_iter()
                    .chain(equations.value[field])
                    .chain(equations.slope[field].map(|weight| weight * unit));
                let entry = (field * ROWS + point % ROWS) * GAUGE_INPUTS;
                for (row, weight) in block[entry..].iter_mut().zip(weights) {
                    row.set(PACKING.lane(point, 0), T::of(weight));
                }
            }
        }
        Self { rows, drive }
    }

    fn forcing(
        &self,
        label: Label,
        prescribed: impl Fn(usize) -> [Complex64; 3],
        blocks: &Range<usize>,
    ) -> [Option<Vec<Row<T>>>; 3] {
        let mut forcing = [None, None, None];
        for (point, drive) in PACKING.points_of(blocks.clone()).zip(&self.drive) {
            let [a, b, c] = prescribed(point);
            let values = [a, b, c, Complex64::ONE].map(|value| label.part(value));
            let (row, lane) = PACKING.in_profile(blocks.start, point);
            for (rows, weights) in forcing.iter_mut().zip(drive) {
                let rate: f64 =
                    weights.iter().zip(values).map(|(weight, value)| weight * value).sum();
                if rate != 0.0 {
                    let rows =
                        rows.get_or_insert_with(|| vec![Row::default(); blocks.len() * ROWS]);
                    rows[row].set(lane, T::of(rate));
                }
            }
        }
        forcing
    }
}

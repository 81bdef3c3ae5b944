//! The gauge equations and their conditions at the edges, in the form that a stage of the kernel takes.

use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

use super::gauge_drive::{Drive, DriveRow};
use super::state::Label;
use super::step_samples::StepSamples;
use super::{GaugeEquations, GaugeInflow, GaugeSystem, Grid, System};
use crate::math::expression::Expression;
use crate::numerics::{
    Blended, COUPLING_ROWS, Edge, Forcing, GAUGE_INPUTS, MAX_STEPS, Number, Packing, Penalty, ROWS,
    Row, Scheme, Terms, stencil,
};
use crate::physics::Mode;

/// A strip with gauge fields holds one function.
pub(super) const PACKING: Packing = Packing::Points;

/// One real function's gauge equations and conditions during a sweep.
pub struct GaugeTables<T> {
    gauge: Arc<dyn GaugeSystem>,
    label: Label,
    blocks: Range<usize>,
    /// At each step; on a stationary slicing only at step 0.
    couplings: StepSamples<Coupling<T>>,
    drives: [Drive<T>; 3],
    inflows: StepSamples<[Vec<GaugeInflow>; 2]>,
    /// For each step of the sweep, or just once if they never change.
    penalties: Vec<Vec<Penalty<T>>>,
}

/// The equations at one time.
struct Coupling<T> {
    rows: Vec<Row<T>>,
    /// For each field.
    drive: [Vec<DriveRow>; 3],
}

impl System {
    /// About how many numbers the gauge needs at a point of a function of these modes, if the
    /// equations are kept for so many steps.
    pub(super) fn gauge_numbers(&self, modes: &[Mode], tables: usize) -> usize {
        let Some(gauge) = &self.gauge else { return 0 };
        let changing = |&mode: &Mode| {
            let parts = gauge.prescribed(mode).into_iter().flat_map(|value| [value.re, value.im]);
            parts.flatten().filter(|part| Expression::depends_on_time(part)).count().min(3)
        };
        let samples = if tables > 1 { 0 } else { MAX_STEPS + self.method.time_order as usize };
        42 * tables + samples * modes.iter().map(changing).max().unwrap_or(0)
    }
}

impl<T: Number> GaugeTables<T> {
    pub fn new(
        gauge: Arc<dyn GaugeSystem>,
        grid: &Grid,
        label: Label,
        blocks: Range<usize>,
    ) -> Self {
        let drives =
            gauge.prescribed(label.mode).map(|value| Drive::new(label.part(value), grid, &blocks));
        let (couplings, inflows) = Default::default();
        Self { gauge, label, blocks, couplings, drives, inflows, penalties: vec![] }
    }

    /// Makes ready for a sweep of these steps. What never changes is the same at step 0. It uses
    /// the current thread pool if `parallel`.
    pub fn cover(
        &mut self,
        (system, scheme): (&System, &Scheme<T>),
        steps: Range<u64>,
        parallel: bool,
    ) {
        let (gauge, label, blocks) = (&*self.gauge, self.label, &self.blocks);
        let sampled =
            scheme.sampled_steps(steps.start).start..scheme.sampled_steps(steps.end - 1).end;
        let (is_stationary, time) =
            (scheme.integrator.is_nested, |step| system.schedule.time(step));
        self.couplings.cover(if is_stationary { 0..1 } else { sampled.clone() }, |step, _| {
            let equations = |point| gauge.equations(label.mode, time(step), point);
            Coupling::new(equations, label, scheme, blocks)
        });
        for (field, drive) in self.drives.iter_mut().enumerate() {
            let weights =
                |step| &self.couplings.at(if is_stationary { 0 } else { step }).drive[field][..];
            drive.cover(
                sampled.clone(),
                is_stationary,
                |step| (time(step), weights(step)),
                parallel,
            );
        }

        let (steps, sampled) = match gauge.has_steady_inflow(label.mode) {
            true if !self.penalties.is_empty() => return,
            true => (0..1, scheme.sampled_steps(0)),
            false => (steps, sampled),
        };
        self.inflows.cover(sampled, |step, _| {
            Edge::BOTH
                .map(|edge| gauge.inflow(label.mode, time(step), edge.point(0, scheme.points)))
        });
        let of_step = |step| {
            Edge::BOTH.iter().flat_map(|&edge| self.conditions(scheme, edge, step)).collect()
        };
        self.penalties = steps.map(of_step).collect();
    }

    fn conditions(&self, scheme: &Scheme<T>, edge: Edge, step: u64) -> Vec<Penalty<T>> {
        let (steps, blends) = (scheme.sampled_steps(step), scheme.blends(step));
        // With a given coshift the speeds fall off from the inner edge.
        let profile = match edge == Edge::Inner && !self.gauge.is_inherited() {
            true => stencil::trapping_profile(scheme.order),
            false => stencil::penalty_profile(scheme.order),
        };
        let penalty = |(which, inflow): (usize, &GaugeInflow)| {
            let series = |value: &dyn Fn(&GaugeInflow) -> f64| {
                self.inflows.parts(steps.clone(), |inflows| {
                    T::of(value(inflows[edge as usize].get(which).unwrap_or(inflow)))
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
                Penalty { edge, set: 1, measure, targets: Default::default(), response, profile };
            let targets = series(&|inflow| self.label.part(inflow.target));
            for (row, target) in
                penalty.targets.iter_mut().zip(blends.stage_values.of_numbers(&targets))
            {
                row.set(0, target);
            }
            penalty
        };
        self.inflows.at(step)[edge as usize].iter().enumerate().map(penalty).collect()
    }

    /// The conditions after `taken` steps of the sweep, unless they are those of the step before.
    pub fn penalties(&self, taken: usize) -> Option<&[Penalty<T>]> {
        self.penalties.get(taken).map(Vec::as_slice)
    }

    /// Sets the forcings of the `active` blocks for the step from `step`. Unless no step of the
    /// sweep has been `taken`, they must hold those of the step before.
    pub fn set_forcings(
        &self,
        (scheme, step): (&Scheme<T>, u64),
        (taken, active): (usize, &Range<usize>),
        forcings: &mut [Forcing<T>; 3],
    ) {
        let [first, end] = [active.start, active.end].map(|b| (b - self.blocks.start) * ROWS);
        for (field, (drive, forcing)) in self.drives.iter().zip(forcings).enumerate() {
            if taken == 0 || drive.changes() {
                forcing.field = 3 + field;
                drive.set((scheme, step), (active.clone(), first..end), forcing);
            }
        }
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
        Terms { coupling, coupling_changes: changes, ..terms }
    }
}

impl<T: Number> Coupling<T> {
    fn new(
        equations: impl Fn(usize) -> GaugeEquations,
        label: Label,
        scheme: &Scheme<T>,
        blocks: &Range<usize>,
    ) -> Self {
        let mut rows = vec![Row::default(); blocks.len() * COUPLING_ROWS];
        let mut drive: [_; 3] = from_fn(|_| vec![DriveRow::default(); blocks.len() * ROWS]);
        let (damping, unit) = (scheme.damping.value(), scheme.per_difference.value());
        for point in PACKING.points_of(blocks.clone()).take_while(|&point| point < scheme.points) {
            let equations = equations(point);
            let (row, lane) = PACKING.in_profile(blocks.start, point);
            for (rows, [weight, constant]) in drive.iter_mut().zip(equations.drive) {
                rows[row].weight[lane] = weight;
                rows[row].constant[lane] = label.part(constant.into());
            }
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
}

//! What acts on the fields from outside: conditions at the edges, a source, and the equations of
//! the gauge functions. This puts each in the form that a stage of the kernel takes.

use std::collections::VecDeque;
use std::ops::Range;

use num_complex::Complex64;

use super::halo::overlap;
use super::state::Label;
use super::{BoundaryData, GaugeSystem, Source, SourceSample};
use crate::math::lagrange::{taylor_weights, uniform_weights};
use crate::numerics::{Coupling, Edge, Forcing, Number, Penalty, Scheme, block_of, points_of};
use crate::physics::Mode;
use crate::problem::Problem;

/// The times of the nodes of the step that begins at `step`.
pub fn node_times<T: Number>(problem: &Problem, scheme: &Scheme<T>, step: u64) -> Vec<T> {
    let [start, end] = [step, step + 1].map(|step| problem.schedule.precise_time::<T>(step));
    // The last node is the next step's first, to the bit.
    let time = |&node: &T| if node.value() == 1.0 { end } else { start + node * scheme.dt };
    scheme.integrator.nodes.iter().map(time).collect()
}

/// The conditions on the master function at each inflow edge, for every stage.
///
/// With c the entering speed and c̄ the other, the entering field is ∂t Z + c̄ Z'. An absorbing edge
/// sets it to zero. An edge with data g sets v = ∂t g + κ g, so that Z relaxes to g.
pub fn edge_conditions<T: Number>(
    problem: &Problem,
    scheme: &Scheme<T>,
    times: &[T],
    with_data: bool,
) -> Vec<Penalty<T>> {
    let (zero, one) = (T::of(0.0), T::of(1.0));
    let mut penalties = Vec::new();
    for edge in Edge::BOTH.into_iter().filter(|&edge| problem.inflow[edge as usize]) {
        let x = problem.grid.x(edge.point(0, scheme.points));
        let operators: Vec<_> = times.iter().map(|&t| problem.background.operator(t, x)).collect();
        for (index, stage) in scheme.integrator.stages.iter().enumerate() {
            let o = &operators[stage.node];
            let (entering, other, rate) = match edge {
                Edge::Inner => (o.speed_out, o.speed_in, o.speed_out / scheme.dx),
                Edge::Outer => (o.speed_in, o.speed_out, -o.speed_in / scheme.dx),
            };
            // The entering wave has v = −c y.
            let (measure, per_y) = match with_data && edge == Edge::Inner {
                true => ([zero, zero, one], -entering),
                false => ([-scheme.damping, other, one], other - entering),
            };
            let response = [zero, rate / per_y, -entering * rate / per_y];
            penalties.push(Penalty { edge, stage: index, set: 0, measure, target: zero, response });
        }
    }
    penalties
}

/// Puts one function's boundary data for the step from `step` into its conditions.
pub fn set_targets<T: Number>(
    (problem, scheme): (&Problem, &Scheme<T>),
    data: &dyn BoundaryData,
    label: Label,
    step: u64,
    penalties: &mut [Penalty<T>],
) {
    let (order, dt) = (scheme.integrator.order, problem.schedule.dt);
    let terms = &mut [Complex64::ZERO; 9][..=order];
    data.taylor(label.mode, problem.schedule.time(step), dt, terms);
    let of_v =
        |k: usize| label.part(terms[k + 1] * ((k + 1) as f64 / dt) + terms[k] * problem.damping);
    for penalty in
        penalties.iter_mut().filter(|penalty| penalty.edge == Edge::Inner && penalty.set == 0)
    {
        let weights = scheme.integrator.stages[penalty.stage].taylor.iter().enumerate();
        penalty.target = weights.fold(T::of(0.0), |sum, (k, &weight)| sum + weight * of_v(k));
    }
}

/// The weights of some samples of a function in a stage's value of it, given the stage's weights of
/// the Taylor coefficients and theirs of the samples.
fn sample_weights<T: Number>(stage: &[T], taylor: &[Vec<f64>]) -> Vec<f64> {
    let weight =
        |sample: usize| stage.iter().zip(taylor).map(|(w, row)| w.value() * row[sample]).sum();
    (0..taylor[0].len()).map(weight).collect()
}

/// A source, sampled once a step. Its Taylor series in a step comes from the polynomial through
/// as many neighbouring samples as the integrator's order.
pub struct SourceTerms {
    /// For each stage, the weights of those samples.
    weights: Vec<Vec<f64>>,
    /// The step of the oldest sample.
    first: i64,
    samples: VecDeque<Option<SourceSample>>,
}

impl SourceTerms {
    pub fn new<T: Number>(scheme: &Scheme<T>) -> Self {
        let order = scheme.integrator.order;
        let taylor = uniform_weights(order, (order / 2 - 1) as f64, order);
        let weights =
            scheme.integrator.stages.iter().map(|stage| sample_weights(&stage.taylor, &taylor));
        Self { weights: weights.collect(), first: 0, samples: VecDeque::new() }
    }

    /// The samples that the step from `step` uses.
    fn window(&self, step: u64) -> Range<i64> {
        let count = self.weights[0].len() as i64;
        step as i64 + 1 - count / 2..step as i64 + 1 + count / 2
    }

    /// Holds the samples for these steps, and no older ones.
    pub fn cover(
        &mut self,
        problem: &Problem,
        source: &dyn Source,
        modes: &[Mode],
        steps: Range<u64>,
    ) {
        let needed = self.window(steps.start).start..self.window(steps.end - 1).end;
        let stale = (needed.start - self.first).clamp(0, self.samples.len() as i64);
        self.samples.drain(..stale as usize);
        self.first = needed.start;
        for step in needed.skip(self.samples.len()) {
            let t = problem.schedule.time(step.unsigned_abs()).copysign(step as f64);
            self.samples.push_back(source.sample(t, modes));
        }
    }

    /// Fills in one function's forcing for the step from `step`, if any of it lies on `points`.
    /// `terms` is room for the samples.
    #[inline(always)]
    pub fn fill(
        &self,
        label: Label,
        step: u64,
        points: &Range<usize>,
        forcing: &mut Forcing,
        terms: &mut Vec<f64>,
    ) {
        const CHUNK: usize = 16;
        let window = self.window(step).map(|step| &self.samples[(step - self.first) as usize]);
        let present =
            window.enumerate().filter_map(|(place, sample)| Some((place, sample.as_ref()?)));
        let extents =
            present.clone().map(|(_, sample)| sample.first..sample.first + sample.shapes[0].len());
        let extent = extents.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
        if overlap(&extent, points).is_none() {
            forcing.points = 0..0;
            return;
        }
        // Whole vectors, padded with zeros.
        let width = extent.len().next_multiple_of(CHUNK);
        terms.clear();
        terms.resize(self.weights[0].len() * width, 0.0);
        for (place, sample) in present {
            let [a, b] = sample.amplitudes[label.local_mode].map(|amplitude| label.part(amplitude));
            let term = &mut terms[place * width + sample.first - extent.start..];
            for ((term, f), g) in term.iter_mut().zip(&sample.shapes[0]).zip(&sample.shapes[1]) {
                *term = a * f + b * g;
            }
        }
        forcing.values.resize(self.weights.len() * width, 0.0);
        for (values, weights) in forcing.values.chunks_exact_mut(width).zip(&self.weights) {
            for (chunk, values) in values.as_chunks_mut::<CHUNK>().0.iter_mut().enumerate() {
                let mut sums = [0.0; CHUNK];
                for (weight, term) in weights.iter().zip(terms.chunks_exact(width)) {
                    sums.iter_mut()
                        .zip(term.as_chunks::<CHUNK>().0[chunk])
                        .for_each(|(sum, term)| *sum += weight * term);
                }
                *values = sums;
            }
        }
        forcing.stride = width;
        forcing.points = extent;
    }
}

/// One real function's gauge equations and conditions at each node of a step.
#[derive(Default)]
pub struct GaugeTables<T> {
    pub first_block: usize,
    pub couplings: Vec<Vec<Coupling<T>>>,
    pub penalties: Vec<Penalty<T>>,
}

impl<T: Number> GaugeTables<T> {
    /// Moves on to the step with these node times, which follows the one before if there was one.
    pub fn update(
        &mut self,
        (problem, scheme): (&Problem, &Scheme<T>),
        system: &dyn GaugeSystem,
        label: Label,
        blocks: Range<usize>,
        times: &[T],
    ) {
        self.first_block = blocks.start;
        let carried = self.couplings.pop();
        let fresh = times.iter().skip(usize::from(carried.is_some()));
        let fresh =
            fresh.map(|t| coupling((problem, scheme), system, label, blocks.clone(), t.value()));
        self.couplings = carried.into_iter().chain(fresh).collect();

        self.penalties.clear();
        for edge in Edge::BOTH {
            let point = edge.point(0, scheme.points);
            let inflows: Vec<_> =
                times.iter().map(|t| system.inflow(label.mode, t.value(), point)).collect();
            // A target that changes enters through its Taylor series, as boundary data do.
            let samples = if times.len() > 1 { scheme.integrator.order } else { 1 };
            let fractions: Vec<f64> = (0..samples).map(|i| i as f64 / samples as f64).collect();
            let at = |fraction: &f64| {
                system.inflow(label.mode, times[0].value() + fraction * scheme.dt.value(), point)
            };
            let (sampled, taylor): (Vec<_>, _) =
                (fractions.iter().map(at).collect(), taylor_weights(&fractions, 0.0, samples));
            for (index, stage) in scheme.integrator.stages.iter().enumerate() {
                let weights = sample_weights(&stage.taylor, &taylor);
                for (which, inflow) in inflows[stage.node].iter().enumerate() {
                    let targets = sampled
                        .iter()
                        .map(|sample| label.part(sample.get(which).unwrap_or(inflow).target));
                    self.penalties.push(Penalty {
                        edge,
                        stage: index,
                        set: 1,
                        measure: inflow.measure.map(T::of),
                        target: T::of(
                            targets.zip(&weights).map(|(target, weight)| target * weight).sum(),
                        ),
                        response: inflow
                            .direction
                            .map(|d| T::of(d * inflow.speed.abs()) / scheme.dx),
                    });
                }
            }
        }
    }
}

fn coupling<T: Number>(
    (problem, scheme): (&Problem, &Scheme<T>),
    system: &dyn GaugeSystem,
    label: Label,
    blocks: Range<usize>,
    t: f64,
) -> Vec<Coupling<T>> {
    let mut table = vec![Coupling::default(); blocks.len()];
    let (points, damping) = (points_of(blocks.clone()), problem.damping);
    for point in points.start..points.end.min(problem.grid.points()) {
        let equations = system.equations(label.mode, t, point);
        for (field, row) in table[block_of(point) - blocks.start].iter_mut().enumerate() {
            // ∂t Z = v − κ Z, and ∂t Z' = v' − κ y.
            let [z, z_x, z_t, z_xx, z_tx] = equations.master[field];
            let unit = scheme.per_difference.value();
            let master = [z - damping * z_t, z_x - damping * z_tx, z_t, z_xx * unit, z_tx * unit];
            let weights = master
                .into_iter()
                .chain(equations.value[field])
                .chain(equations.slope[field].map(|weight| weight * unit));
            let weights = weights.chain([label.part(equations.forcing[field])]);
            row.iter_mut().zip(weights).for_each(|(block, weight)| block.set(point, T::of(weight)));
        }
    }
    table
}

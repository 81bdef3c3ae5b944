//! The gauge equations and their conditions at the edges, in the form that a stage of the kernel takes.

use std::ops::Range;
use std::sync::Arc;

use super::GaugeSystem;
use super::source_terms::sample_weights;
use super::state::{Label, RealFunction};
use crate::math::lagrange::taylor_weights;
use crate::numerics::{Coupling, Edge, Number, Penalty, Scheme, block_of, points_of};

/// One real function's gauge equations and conditions at each node of a step.
pub struct GaugeTables<T> {
    gauge: Arc<dyn GaugeSystem>,
    label: Label,
    pub blocks: Range<usize>,
    pub couplings: Vec<Vec<Coupling<T>>>,
    pub penalties: Vec<Penalty<T>>,
}

impl<T: Number> GaugeTables<T> {
    pub fn new(gauge: Arc<dyn GaugeSystem>, function: &RealFunction<T>) -> Self {
        let (label, blocks) = (function.label, function.strip.blocks());
        Self { gauge, label, blocks, couplings: Vec::new(), penalties: Vec::new() }
    }

    /// Moves on to the step with these node times, which follows the one before if there was one.
    pub fn update(&mut self, scheme: &Scheme<T>, times: &[T]) {
        let (gauge, label, carried) = (&self.gauge, self.label, self.couplings.pop());
        let fresh = times.iter().skip(usize::from(carried.is_some()));
        let fresh = fresh.map(|t| self.coupling(scheme, t.value()));
        self.couplings = carried.into_iter().chain(fresh).collect();

        self.penalties.clear();
        for edge in Edge::BOTH {
            let point = edge.point(0, scheme.points);
            let inflows: Vec<_> =
                times.iter().map(|t| gauge.inflow(label.mode, t.value(), point)).collect();
            // A target that changes enters through its Taylor series, as boundary data do.
            let samples = if times.len() > 1 { scheme.integrator.order } else { 1 };
            let fractions: Vec<f64> = (0..samples).map(|i| i as f64 / samples as f64).collect();
            let time = |fraction: &f64| times[0].value() + fraction * scheme.dt.value();
            let at = |fraction| gauge.inflow(label.mode, time(fraction), point);
            let (sampled, taylor): (Vec<_>, _) =
                (fractions.iter().map(at).collect(), taylor_weights(&fractions, 0.0, samples));
            for (index, stage) in scheme.integrator.stages.iter().enumerate() {
                let weights = sample_weights(&stage.taylor, &taylor);
                for (which, inflow) in inflows[stage.node].iter().enumerate() {
                    let targets = sampled.iter().map(|all| all.get(which).unwrap_or(inflow).target);
                    let terms = targets.zip(&weights).map(|(z, weight)| label.part(z) * weight);
                    let response = |direction| T::of(direction * inflow.speed.abs()) / scheme.dx;
                    self.penalties.push(Penalty {
                        edge,
                        stage: index,
                        set: 1,
                        measure: inflow.measure.map(T::of),
                        target: T::of(terms.sum()),
                        response: inflow.direction.map(response),
                    });
                }
            }
        }
    }

    fn coupling(&self, scheme: &Scheme<T>, t: f64) -> Vec<Coupling<T>> {
        let Self { gauge, label, blocks, .. } = self;
        let mut table = vec![Coupling::default(); blocks.len()];
        let (points, damping) = (points_of(blocks.clone()), scheme.damping.value());
        for point in points.start..points.end.min(scheme.points) {
            let equations = gauge.equations(label.mode, t, point);
            for (field, row) in table[block_of(point) - blocks.start].iter_mut().enumerate() {
                // ∂t Z = v − κ Z, and ∂t Z' = v' − κ y.
                let [z, z_x, z_t, z_xx, z_tx] = equations.master[field];
                let unit = scheme.per_difference.value();
                let master =
                    [z - damping * z_t, z_x - damping * z_tx, z_t, z_xx * unit, z_tx * unit];
                let weights = master
                    .into_iter()
                    .chain(equations.value[field])
                    .chain(equations.slope[field].map(|weight| weight * unit));
                let weights = weights.chain([label.part(equations.forcing[field])]);
                for (block, weight) in row.iter_mut().zip(weights) {
                    block.set(point, T::of(weight));
                }
            }
        }
        table
    }
}

//! The conditions at the edges, in the form that a stage of the kernel takes.

use num_complex::Complex64;

use super::state::Label;
use super::{BoundaryData, System};
use crate::numerics::{Edge, Number, Penalty, Scheme};

/// The times of the nodes of the step that begins at `step`.
pub fn node_times<T: Number>(system: &System, scheme: &Scheme<T>, step: u64) -> Vec<T> {
    let [start, end] = [step, step + 1].map(|step| system.schedule.precise_time::<T>(step));
    // The last node is the next step's first, to the bit.
    let time = |&node: &T| if node.value() == 1.0 { end } else { start + node * scheme.dt };
    scheme.integrator.nodes.iter().map(time).collect()
}

/// The conditions on the master function at each inflow edge, for every stage.
///
/// With c the entering speed and c̄ the other, the entering field is ∂t Z + c̄ Z'. An absorbing edge
/// sets it to zero. An edge with data g sets v = ∂t g + κ g, so that Z relaxes to g.
pub fn edge_conditions<T: Number>(
    system: &System,
    scheme: &Scheme<T>,
    times: &[T],
    with_data: bool,
) -> Vec<Penalty<T>> {
    let (zero, one) = (T::of(0.0), T::of(1.0));
    let mut penalties = Vec::new();
    for edge in Edge::BOTH.into_iter().filter(|&edge| system.inflow[edge as usize]) {
        let x = system.grid.x(edge.point(0, scheme.points));
        let operators: Vec<_> = times.iter().map(|&t| system.background.operator(t, x)).collect();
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
    (system, scheme): (&System, &Scheme<T>),
    data: &dyn BoundaryData,
    label: Label,
    step: u64,
    penalties: &mut [Penalty<T>],
) {
    let (order, dt) = (scheme.integrator.order, system.schedule.dt);
    let terms = &mut [Complex64::ZERO; 9][..=order];
    data.taylor(label.mode, system.schedule.time(step), dt, terms);
    let of_v =
        |k: usize| label.part(terms[k + 1] * ((k + 1) as f64 / dt) + terms[k] * system.damping);
    let takes_data = |penalty: &&mut Penalty<T>| penalty.edge == Edge::Inner && penalty.set == 0;
    for penalty in penalties.iter_mut().filter(takes_data) {
        let weights = scheme.integrator.stages[penalty.stage].taylor.iter().enumerate();
        penalty.target = weights.fold(T::of(0.0), |sum, (k, &weight)| sum + weight * of_v(k));
    }
}

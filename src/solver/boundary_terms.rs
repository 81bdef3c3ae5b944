//! The conditions at the edges, in the form that a stage of the kernel takes.

use num_complex::Complex64;

use super::state::Label;
use super::step_samples::StepSamples;
use super::{BoundaryData, System};
use crate::numerics::{Edge, MAX_ORDER, Number, Penalty, Scheme, stencil};

/// The conditions on the master function at each inflow edge.
///
/// With c the entering speed and c̄ the other, the entering field is ∂t Z + c̄ Z'. An absorbing edge
/// sets it to zero. An edge with data g sets v = ∂t g + κ g, so that Z relaxes to g.
#[derive(Default)]
pub struct EdgeConditions<T> {
    /// c and c̄ at each edge.
    speeds: [StepSamples<[T; 2]>; 2],
}

impl<T: Number> EdgeConditions<T> {
    /// For the step from `step`, and on a stationary slicing for all.
    pub fn penalties(
        &mut self,
        (system, scheme): (&System, &Scheme<T>),
        step: u64,
        with_data: bool,
    ) -> Vec<Penalty<T>> {
        let (zero, one, changes) = (T::of(0.0), T::of(1.0), !scheme.integrator.is_nested);
        let (step, steps) = if changes { (step, scheme.sampled_steps(step)) } else { (0, 0..1) };
        let penalty = |edge: Edge| {
            let speeds = &mut self.speeds[edge as usize];
            speeds.cover(steps.clone(), |step, _| {
                let x = system.grid.x(edge.point(0, scheme.points));
                let o = system.background.operator(system.schedule.precise_time::<T>(step), x);
                [[o.speed_out, o.speed_in], [o.speed_in, o.speed_out]][edge as usize]
            });
            let [entering, other] = *speeds.at(step);
            let rate = if edge == Edge::Inner { entering } else { -entering } / scheme.dx;
            let takes_data = with_data && edge == Edge::Inner;
            // The entering wave has v = −c y.
            let (mut measure, per_y) = match takes_data {
                true => (vec![[zero, zero, one]], -entering),
                false => (vec![[-scheme.damping, other, one]], other - entering),
            };
            if changes && !takes_data {
                let others = speeds.parts(steps.clone(), |&[_, other]| other);
                let terms = scheme.blends(step).later_terms.of_numbers(&others);
                measure.extend(terms.map(|term| [zero, term, zero]));
            }
            let response = [zero, rate / per_y, -entering * rate / per_y];
            let profile = stencil::penalty_profile(scheme.order);
            Penalty { edge, set: 0, measure, targets: Default::default(), response, profile }
        };
        Edge::BOTH.into_iter().filter(|&edge| system.inflow[edge as usize]).map(penalty).collect()
    }
}

/// Puts the boundary data of a strip's functions, for the step from `step`, into its conditions.
pub fn set_targets<T: Number>(
    (system, scheme): (&System, &Scheme<T>),
    data: &dyn BoundaryData,
    labels: &[Label],
    step: u64,
    penalties: &mut [Penalty<T>],
) {
    let takes_data = |penalty: &&mut Penalty<T>| penalty.edge == Edge::Inner && penalty.set == 0;
    let Some(Penalty { targets, .. }) = penalties.iter_mut().find(takes_data) else { return };
    let (order, dt) = (scheme.integrator.order, system.schedule.dt);
    let terms = &mut [Complex64::ZERO; MAX_ORDER + 1][..=order];
    for (lane, label) in labels.iter().enumerate() {
        if lane == 0 || label.mode != labels[lane - 1].mode {
            data.taylor(label.mode, system.schedule.time(step), dt, terms);
        }
        let of_v =
            |k: usize| label.part(terms[k + 1] * ((k + 1) as f64 / dt) + terms[k] * system.damping);
        let of_v: [f64; MAX_ORDER] = std::array::from_fn(|k| if k < order { of_v(k) } else { 0.0 });
        for (target, shares) in targets.iter_mut().zip(&scheme.shares) {
            let terms = shares.iter().zip(of_v).map(|(&share, term)| share * term);
            target.set(lane, terms.fold(T::of(0.0), |sum, term| sum + term));
        }
    }
}

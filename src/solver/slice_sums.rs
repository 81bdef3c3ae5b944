//! The integrals over a slice that the monitors need.

use std::ops::Range;

use super::coefficients::Coefficients;
use super::state::{State, master_at};
use super::{System, length_scale};
use crate::math::gregory::end_correction;
use crate::math::{ExactSum, Real};
use crate::numerics::{BLOCK, LANES, MAX_ORDER, Number, Packing, Scheme, Z};
use crate::physics::energy::EnergyForm;

/// The sums over some points, which begin at a multiple of 64, of (y − Z')², y² + (Z/M)², the
/// energy density, and its size. Each function has the equation's weight.
pub fn slice_sums<T: Number>(
    state: &State<T>,
    scheme: &Scheme<T>,
    coefficients: &Coefficients<T>,
    t: f64,
    points: Range<usize>,
) -> [ExactSum; 4] {
    match scheme.packing {
        Packing::Points => packed_sums::<T, 1>(state, scheme, coefficients, t, points),
        Packing::Functions => scheme.vectorised(
            #[inline(always)]
            || packed_sums::<T, LANES>(state, scheme, coefficients, t, points),
        ),
    }
}

#[inline(always)]
fn packed_sums<T: Number, const N: usize>(
    state: &State<T>,
    scheme: &Scheme<T>,
    coefficients: &Coefficients<T>,
    t: f64,
    all_points: Range<usize>,
) -> [ExactSum; 4] {
    let system = &*state.system;
    let System { background, grid, damping, .. } = system;
    let killing_at = |point: usize| {
        let operator = background.operator(t, grid.x::<f64>(point));
        [operator.killing_t, operator.killing_x]
    };
    // Where the slicing is stationary, the Killing vector is the same at all points.
    let fixed_killing = killing_at(grid.cells);
    let unit = scheme.per_difference.value();
    let derivative: Vec<f64> =
        scheme.difference.iter().map(|weight| weight.value() * unit).collect();
    let (half, dx, scale) = (derivative.len(), scheme.dx.value(), length_scale(background.mass()));

    let at_jump = system.points_at_jump(t);
    let per_unit = unit.recip();
    let mut sums = [ExactSum::default(); 4];
    let mut background_at = Vec::with_capacity(BLOCK);
    let mut z = [[0.0; N]; BLOCK + MAX_ORDER];
    for first in all_points.clone().step_by(BLOCK) {
        let points = first..all_points.end.min(first + BLOCK);
        background_at.clear();
        background_at.extend(points.clone().map(|point| {
            let [c1, c2, a3, _] = coefficients.shared_at(point).map(T::value);
            let is_fixed = background.is_stationary_at(grid.x(point));
            let killing = if is_fixed { fixed_killing } else { killing_at(point) };
            let form = EnergyForm::new(c1 * per_unit, c2 * per_unit, killing);
            (form, damping * a3, 1.0 + end_correction(point) + end_correction(grid.cells - point))
        }));
        for (index, strip) in state.strips.iter().enumerate() {
            for point in first.saturating_sub(half)..(points.end + half).min(grid.points()) {
                z[point + half - first] = strip.get_all::<N>(Z, point).map(T::value);
            }
            let mut partial = [[0.0; N]; 4];
            for ((point, &(form, shift, weight)), z) in
                points.clone().zip(&background_at).zip(z.windows(2 * half + 1))
            {
                let [_, y, z_t] = master_at::<T, N>(strip, point, *damping);
                let a5 = coefficients.own_at::<N>(index, point);
                if half <= point && point + half <= grid.cells && !at_jump.contains(&point) {
                    let mut slope = [0.0; N];
                    for (weight, k) in derivative.iter().zip(1..) {
                        (0..N).for_each(|f| slope[f] += weight * (z[half + k][f] - z[half - k][f]));
                    }
                    (0..N).for_each(|f| partial[0][f] += (y[f].value() - slope[f]).squared());
                }
                for f in 0..N {
                    let master = [z[half][f], y[f].value(), z_t[f].value()];
                    let [density, _] = form.density_and_flux(-a5[f].value() - shift, master);
                    partial[1][f] += master[1].squared() + (master[0] / scale).squared();
                    partial[2][f] += weight * density;
                    partial[3][f] += density.abs();
                }
            }
            for (f, function) in state.functions_of(index).iter().enumerate() {
                let weight = system.equation.energy_weight(function.label.mode) * dx;
                sums.iter_mut().zip(&partial).for_each(|(sum, terms)| sum.add(weight * terms[f]));
            }
        }
    }
    sums
}

//! Weights of the difference operators, on a grid of unit spacing.

use crate::math::Real;
use crate::math::lagrange::uniform_weights;

/// Weights of u(i + k) − u(i − k), k = 1, 2, …, in the centred first derivative.
pub fn derivative<T: Real>(order: usize) -> Vec<T> {
    let centre = order / 2;
    uniform_weights(order + 1, T::of(centre as f64), 2)[1][centre + 1..].to_vec()
}

/// Weights of u(i), then of u(i + k) + u(i − k), in the Kreiss-Oliger operator of order + 2.
/// On a wave exp(i θ j) it is −sin(θ/2)^(order + 2).
pub fn dissipation(order: usize) -> Vec<f64> {
    let radius = order / 2 + 1;
    let mut weights = vec![0.0; radius + 1];
    let mut weight = (-0.25f64).powi(radius as i32);
    for k in (0..=radius).rev() {
        weights[k] = -weight;
        weight = -weight * (radius + k) as f64 / (radius - k + 1) as f64;
    }
    weights
}

/// Weights of the points 0 to `order` in their polynomial's value at −`distance`.
pub fn extrapolation<T: Real>(order: usize, distance: usize) -> Vec<T> {
    uniform_weights(order + 1, T::of(-(distance as f64)), 1).remove(0)
}

/// How an inflow condition's residual is fed back to the points next to the edge, in units of
/// speed/dx.
///
/// Ghost points of the scheme's full degree make an inflow edge unstable above order 2, if only
/// the edge point is penalised. These weights were fitted to minimise the norms of the 4th to 32nd
/// powers of a step of ∂t u + ∂x u = 0, over integrators, CFL numbers and dissipation.
/// `examples/fit_penalty` makes such a fit, which finds other weights as good, and tests that both
/// sets are stable. The residual vanishes for an exact solution, so they do not affect the order.
pub fn penalty_profile(order: usize) -> &'static [f64] {
    match order {
        2 => &[2.39, 0.28],
        4 => &[6.37, -1.27, 0.26, -0.32],
        6 => &[7.77, -1.14, 0.40, -0.22, 0.33, -0.20],
        _ => &[10.35, -1.22, 0.33, -0.23, 0.16, -0.33, 0.32, -0.18],
    }
}

/// The same for an edge from which the speed falls off, so that short waves are turned back to it.
///
/// The weights above reflect such waves almost whole. That is harmless at orders 2 to 6, but at
/// order 8 a term without derivatives makes them grow. These weights come from a fit that adds a
/// model of this trap, which `examples/fit_penalty` has too.
pub fn trapping_profile(order: usize) -> &'static [f64] {
    match order {
        8 => &[10.76, -1.16, 0.35, -0.41, 0.27, -0.15, -0.04, 0.09],
        _ => penalty_profile(order),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_are_the_textbook_ones() {
        assert_eq!(derivative::<f64>(8), [4.0 / 5.0, -1.0 / 5.0, 4.0 / 105.0, -1.0 / 280.0]);
        assert_eq!(dissipation(2), [-6.0 / 16.0, 4.0 / 16.0, -1.0 / 16.0]);
        assert_eq!(dissipation(4), [-20.0 / 64.0, 15.0 / 64.0, -6.0 / 64.0, 1.0 / 64.0]);
        assert_eq!(extrapolation::<f64>(2, 2), [6.0, -8.0, 3.0]);
    }
}

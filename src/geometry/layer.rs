//! A layer that bends the outer part of a stationary slicing to reach null infinity.
//!
//! The radius is stretched to r/Ω, with Ω = 1 − ((x − start)/(end − start))⁸, and outgoing light
//! keeps the coordinate speed that it had, so retarded time stays the same function of t and x.
//! Schwarzschild's geometry then fixes the rest (compare Zenginoğlu, J. Comput. Phys. 230, 2286).

use super::cone::Cone;
use crate::math::{DoubleDouble, Real};

/// 1 − Ω: the share of its radius by which a point at `x` has been moved out.
pub(super) fn stretch(x: f64, [start, end]: [f64; 2]) -> f64 {
    ((x - start) / (end - start)).clamp(0.0, 1.0).squared().squared().squared()
}

/// The light cone at `x` in a layer from `start` to `end`, from that of the slicing without it.
/// `killing_t` is dt per unit of Killing time.
pub(super) fn bend<T: Real>(
    base: Cone<T>,
    x: T,
    [start, end]: [f64; 2],
    mass: f64,
    killing_t: DoubleDouble,
) -> Cone<T> {
    let per_width = (T::of(end) - start).recip();
    let depth = (x - start) * per_width;
    let square = depth.squared();
    let fourth = square.squared();
    // Ω in factors, which keeps its relative precision where it vanishes.
    let omega = (-x + end) * per_width * (depth + 1.0) * (square + 1.0) * (fourth + 1.0);
    let omega_slope = depth * square * fourth * per_width * -8.0;

    // With k = `killing_t`, α γ = r'/k, and the speeds obey 1/c₊ − 1/c₋ = 2 k r'/(1 − 2M/r).
    let killing_t = T::of_wide(killing_t);
    let inverse_radius = omega * base.inverse_radius;
    let volume = omega * base.volume - omega_slope * base.inverse_radius / killing_t;
    let redshift = (inverse_radius * (-2.0 * mass) + 1.0) * inverse_radius.squared();
    let stretch = killing_t.squared() * volume * base.speed_out * 2.0;
    let speed_in = redshift * base.speed_out / (redshift - stretch);
    Cone { speed_out: base.speed_out, speed_in, volume, inverse_radius }
}

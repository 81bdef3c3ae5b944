//! A layer that bends the outer part of a stationary slicing to reach null infinity.
//!
//! The radius is stretched to r/Ω, with Ω = 1 − ((x − start)/(end − start))⁸, and outgoing light
//! keeps the coordinate speed that it had, so retarded time stays the same function of t and x.
//! Schwarzschild's geometry then fixes the rest (compare Zenginoğlu, J. Comput. Phys. 230, 2286).

use super::cone::Cone;
use crate::math::{DoubleDouble, Real};

#[derive(Clone, Copy, Debug)]
pub(super) struct Layer {
    pub start: f64,
    /// The coordinate of null infinity.
    pub end: f64,
    /// dt per unit of Killing time.
    pub killing_t: DoubleDouble,
}

impl Layer {
    /// The light cone at `x`, from that of the slicing without a layer.
    pub fn bend<T: Real>(&self, mass: f64, x: T, base: Cone<T>) -> Cone<T> {
        let per_width = (T::of(self.end) - self.start).recip();
        let depth = (x - self.start) * per_width;
        let square = depth.squared();
        let fourth = square.squared();
        // Ω in factors, which keeps its relative precision where it vanishes.
        let omega = (-x + self.end) * per_width * (depth + 1.0) * (square + 1.0) * (fourth + 1.0);
        let omega_slope = depth * square * fourth * per_width * -8.0;

        // With k = `killing_t`: α γ = r'/k, and 1/c₊ − 1/c₋ = 2 k r'/(1 − 2M/r).
        let killing_t = T::of_wide(self.killing_t);
        let inverse_radius = omega * base.inverse_radius;
        let volume = omega * base.volume - omega_slope * base.inverse_radius / killing_t;
        let redshift = (inverse_radius * (-2.0 * mass) + 1.0) * inverse_radius.squared();
        let stretch = killing_t.squared() * volume * base.speed_out * 2.0;
        let speed_in = redshift * base.speed_out / (redshift - stretch);
        Cone { speed_out: base.speed_out, speed_in, volume, inverse_radius }
    }
}

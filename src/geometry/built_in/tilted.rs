//! The exterior's slices in a matched evolution: t = T − a r* with a = [`TILT`], and x = r.
//!
//! They lean towards the outgoing light cone, so a slice that has data at the tube is ahead of the
//! host further out. With f = 1 − 2M/r, light moves at f/(1 − a) outwards and −f/(1 + a) inwards.

use super::{ClosedFormSlicing, Cone, Real, tortoise_radius};

pub const TILT: f64 = 0.5;

pub struct Tilted;

impl ClosedFormSlicing for Tilted {
    fn cone<T: Real>(mass: f64, x: T) -> Cone<T> {
        let inverse_radius = x.recip();
        let f = inverse_radius * (-2.0 * mass) + 1.0;
        let (speed_out, speed_in) = (f / (1.0 - TILT), -f / (1.0 + TILT));
        Cone { speed_out, speed_in, volume: inverse_radius.squared(), inverse_radius }
    }

    fn position<T: Real>(mass: f64, radius: f64) -> Option<T> {
        (radius > 2.0 * mass).then(|| T::of(radius))
    }

    fn advance(mass: f64, x: f64) -> f64 {
        (1.0 + TILT) * tortoise_radius(mass, x)
    }
}

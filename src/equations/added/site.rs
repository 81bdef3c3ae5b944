//! A point of a stationary slicing, as an added potential needs it.

use crate::geometry::WaveOperator;
use crate::math::{DoubleDouble, Real};
use crate::numerics::Number;

/// Slices are in a throat where both N and the square of the lapse are below this.
const THROAT: f64 = 1e-3;

pub struct Site {
    /// r − 2M, with all its digits even far down the throat. It is `None` at null infinity.
    pub height: Option<DoubleDouble>,
    /// α²/r².
    pub weight: DoubleDouble,
    /// Whether the slices run along the horizon here, rather than through it.
    pub is_in_throat: bool,
}

impl Site {
    pub const INFINITY: Self =
        Self { height: None, weight: DoubleDouble { hi: 0.0, lo: 0.0 }, is_in_throat: false };

    pub fn new<T: Number>(o: &WaveOperator<T>, mass: f64) -> Self {
        let weight = o.potential_weight.widened();
        if o.inverse_radius.value() == 0.0 {
            return Self { weight, ..Self::INFINITY };
        }
        let r = o.inverse_radius.widened().recip();
        let lapse_squared = weight * (r * o.killing_t.widened()).squared();
        let is_in_throat = (1.0 - 2.0 * mass / r.hi).abs().max(lapse_squared.hi) < THROAT;
        let height = if is_in_throat {
            // N is minus the Killing vector's norm, which unlike 1 − 2M/r has no cancellation.
            let light = (o.speed_out - o.speed_in).widened() / 2.0;
            r * lapse_squared * o.c2.widened() / light.squared()
        } else {
            r - 2.0 * mass
        };
        Self { height: Some(height), weight, is_in_throat }
    }

    /// r*, which is −∞ on and inside the horizon.
    pub fn tortoise(&self, mass: f64) -> f64 {
        match self.height {
            None => f64::INFINITY,
            Some(height) if height.hi <= 0.0 => f64::NEG_INFINITY,
            Some(height) => tortoise_of_height(height.hi, mass),
        }
    }
}

/// r* at r = 2M + `height`, outside the horizon.
pub fn tortoise_of_height<T: Real>(height: T, mass: f64) -> T {
    let horizon = 2.0 * mass;
    if mass == 0.0 { height } else { height + horizon + (height / horizon).ln() * horizon }
}

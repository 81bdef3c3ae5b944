//! A Gaussian or a Pöschl-Teller bump W(r*) in the potential of the equation in r*, so dV = W/N.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::site::{Site, tortoise_of_height};
use super::{AddedTerm, PotentialPeak, Relief};
use crate::error::Result;
use crate::input::require;
use crate::math::{DoubleDouble, Real};

/// An exponential with a lower exponent counts as zero.
const VANISHING: f64 = -250.0;
/// A power this close to a whole number is that number.
const WHOLE: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BumpInput {
    /// An inverse area; a negative one makes a well.
    pub height: f64,
    /// In the tortoise radius r* = r + 2M ln(r/2M − 1).
    pub center: f64,
    /// A length in r*.
    pub width: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum BumpShape {
    Gaussian,
    PoschlTeller,
}

pub struct Bump {
    shape: BumpShape,
    keys: BumpInput,
    mass: f64,
}

impl Bump {
    pub fn new(shape: BumpShape, keys: &BumpInput, mass: f64) -> Result<Self> {
        require("potential.width", Some(keys.width), |width| width > 0.0, "a number above 0")?;
        Ok(Self { shape, keys: *keys, mass })
    }

    /// dV over the bump's height, at r = 2M + `height` outside the horizon.
    fn outside(&self, height: DoubleDouble) -> DoubleDouble {
        let offset = (tortoise_of_height(height, self.mass) - self.keys.center) / self.keys.width;
        let exponent = match self.shape {
            BumpShape::Gaussian => offset.squared() * -0.5,
            BumpShape::PoschlTeller => offset * (-2.0 * offset.hi.signum()),
        };
        if exponent.hi < VANISHING || !exponent.hi.is_finite() {
            return DoubleDouble::of(0.0);
        }
        let y = exponent.exp();
        let profile = match self.shape {
            BumpShape::Gaussian => y,
            BumpShape::PoschlTeller => y * 4.0 / (y + 1.0).squared(),
        };
        profile * (height + 2.0 * self.mass) / height
    }

    /// The same on and inside the horizon. The Pöschl-Teller bump goes as N^(n − 1) there, with
    /// n = 4M/width. For a whole n it continues as 4y/(N (1 + y)²), with
    /// y = (r/2M − 1)ⁿ exp(2 (r − center)/width).
    fn inside(&self, height: DoubleDouble) -> DoubleDouble {
        let (horizon, BumpInput { center, width, .. }) = (2.0 * self.mass, self.keys);
        let power = 2.0 * horizon / width;
        if self.shape == BumpShape::PoschlTeller && power < 1.0 - WHOLE {
            return DoubleDouble::of(f64::INFINITY);
        }
        if self.shape == BumpShape::Gaussian || (power - power.round()).abs() > WHOLE {
            return DoubleDouble::of(0.0);
        }
        let (r, depth) = (height + horizon, height / horizon);
        let y_per_depth = depth.powi(power.round() as i32 - 1) * ((r - center) * 2.0 / width).exp();
        y_per_depth * r * 4.0 / horizon / (y_per_depth * depth + 1.0).squared()
    }
}

impl AddedTerm for Bump {
    fn scaled(&self, _: u32, site: &Site) -> DoubleDouble {
        let Some(height) = site.height.filter(|_| self.keys.height != 0.0) else {
            return DoubleDouble::of(0.0);
        };
        let profile = if height.hi > 0.0 { self.outside(height) } else { self.inside(height) };
        profile * self.keys.height * (height + 2.0 * self.mass).squared()
    }

    fn relief(&self, _: &[u32]) -> Relief {
        let BumpInput { height, center, width } = self.keys;
        let peak = match self.shape {
            BumpShape::Gaussian => PotentialPeak { center, width, reach: 6.0 * width },
            BumpShape::PoschlTeller => {
                PotentialPeak { center, width: 0.6 * width, reach: 9.0 * width }
            }
        };
        Relief {
            peaks: (height != 0.0).then_some(peak).into_iter().collect(),
            height: height.abs(),
        }
    }
}

//! Two punctures: Brill and Lindquist's at rest, and Bowen and York's with momenta.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Family, PairKeys, positive};
use crate::error::{Error, Result};
use crate::physics::close_limit::Pair;

/// In M.
const MAX_SEPARATION: f64 = 1e4;

/// Brill and Lindquist's two holes, at rest on the z axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BrillLindquistInput {
    /// Distance between the punctures in the flat metric.
    pub separation: f64,
    /// m₂/m₁ of the bare masses; hole 1 lies on the positive side.
    #[serde(default = "equal_masses")]
    pub mass_ratio: f64,
}

/// Two holes with opposite momenta: on the z axis if they collide head-on, else on the x axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BowenYorkInput {
    /// Distance between the punctures in the flat metric.
    pub separation: f64,
    /// m₂/m₁ of the bare masses; hole 1 lies on the positive side.
    #[serde(default = "equal_masses")]
    pub mass_ratio: f64,
    /// Each hole's momentum towards the other.
    #[serde(default)]
    pub inward_momentum: f64,
    /// Each hole's momentum towards +φ.
    #[serde(default)]
    pub transverse_momentum: f64,
}

pub(super) fn equal_masses() -> f64 {
    1.0
}

pub(super) fn separation_in_masses(separation: f64, mass: f64) -> Result<f64> {
    if separation > MAX_SEPARATION * mass {
        let message = format!("{separation} is beyond the limit of {MAX_SEPARATION} M");
        return Err(Error::key("initial_data.separation", message));
    }
    Ok(positive("separation", separation)? / mass)
}

impl PairKeys for BrillLindquistInput {
    fn family(&self, mass: f64) -> Result<Family> {
        let Self { separation, mass_ratio } = *self;
        BowenYorkInput { separation, mass_ratio, inward_momentum: 0.0, transverse_momentum: 0.0 }
            .family(mass)
    }
}

impl PairKeys for BowenYorkInput {
    fn family(&self, mass: f64) -> Result<Family> {
        Ok(Family::Conformal(Pair::punctures(
            separation_in_masses(self.separation, mass)?,
            positive("mass_ratio", self.mass_ratio)?,
            self.inward_momentum / mass,
            self.transverse_momentum / mass,
        )))
    }
}

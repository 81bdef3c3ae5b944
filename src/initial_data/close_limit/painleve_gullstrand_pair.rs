//! Two Painlevé-Gullstrand holes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::punctures::{equal_masses, separation_in_masses};
use super::{Family, PairKeys};
use crate::error::{Error, Result};
use crate::physics::close_limit::FlatPair;

/// Beyond these, the multipoles lose more than six digits to cancellation.
const MASS_RATIOS: std::ops::RangeInclusive<f64> = 1e-9..=1e9;

/// Two holes on the z axis, on a flat slice that enters the horizon.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PainleveGullstrandPairInput {
    /// Distance between the holes.
    pub separation: f64,
    /// m₂/m₁; hole 1 lies on the positive side.
    #[serde(default = "equal_masses")]
    pub mass_ratio: f64,
}

impl PairKeys for PainleveGullstrandPairInput {
    fn family(&self, mass: f64) -> Result<Family> {
        let Self { separation, mass_ratio } = *self;
        if !MASS_RATIOS.contains(&mass_ratio) {
            let (least, most) = MASS_RATIOS.into_inner();
            let message = format!("{mass_ratio} must be from {least:e} to {most:e}");
            return Err(Error::key("initial_data.mass_ratio", message));
        }
        let separation = separation_in_masses(separation, mass)?;
        Ok(Family::PainleveGullstrand(FlatPair::new(separation, mass_ratio)))
    }
}

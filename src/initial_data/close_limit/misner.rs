//! Misner's data.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Family, PairKeys};
use crate::error::{Error, Result};
use crate::physics::close_limit::Pair;

/// Misner's series has 40/μ₀ terms, and his holes are 1e4 M apart at the upper limit.
const MU0: std::ops::RangeInclusive<f64> = 0.01..=10.0;

/// Misner's two equal holes, at rest on the z axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MisnerInput {
    /// Misner's parameter μ₀, which grows with the separation.
    pub mu0: f64,
}

impl PairKeys for MisnerInput {
    fn family(&self, _: f64) -> Result<Family> {
        if !MU0.contains(&self.mu0) {
            let message = format!("{} must be from {} to {}", self.mu0, MU0.start(), MU0.end());
            return Err(Error::key("initial_data.mu0", message));
        }
        Ok(Family::Conformal(Pair::misner(self.mu0)))
    }
}

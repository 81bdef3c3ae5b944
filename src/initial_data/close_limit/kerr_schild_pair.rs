//! Two superposed Kerr-Schild holes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Family, PairKeys, positive};
use crate::error::Result;

/// Two superposed Kerr-Schild holes on the z axis, on a slice that enters the horizon.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct KerrSchildPairInput {
    /// m₁ z₁² + m₂ z₂².
    pub quadrupole: f64,
    /// The factor of the homogeneous solution that the constraints leave free.
    #[serde(default)]
    pub free_constant: f64,
}

impl PairKeys for KerrSchildPairInput {
    fn family(&self, mass: f64) -> Result<Family> {
        let quadrupole = positive("quadrupole", self.quadrupole)? / (mass * mass * mass);
        Ok(Family::KerrSchild { quadrupole, free_constant: self.free_constant })
    }
}

//! Close-limit initial data. The two holes have the background's mass between them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Misner's two equal holes, at rest on the z axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MisnerInput {
    /// Misner's parameter μ₀, which grows with the separation.
    pub mu0: f64,
}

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

fn equal_masses() -> f64 {
    1.0
}

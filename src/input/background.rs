//! The `background` section.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The coordinates on Schwarzschild's spacetime.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "slicing", rename_all = "kebab-case", deny_unknown_fields)]
pub enum BackgroundInput {
    #[default]
    KerrSchild,
    PainleveGullstrand,
    /// Static slices; x is the tortoise radius.
    Schwarzschild,
    MinimalGauge,
    Custom(CustomSlicingInput),
    Table {
        file: PathBuf,
    },
}

/// ds² = −α² dt² + γ² (dx + β dt)² + r² dΩ², as expressions of t, x, M and pi.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CustomSlicingInput {
    pub alpha: String,
    pub beta: String,
    pub gamma: String,
    pub r: String,
}

//! The `background` and `grid` sections.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::DataPath;

/// The coordinates on Schwarzschild's spacetime.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "slicing", rename_all = "kebab-case", deny_unknown_fields)]
pub enum BackgroundInput {
    /// Ingoing Kerr-Schild slices; x is the areal radius.
    #[default]
    KerrSchild,
    /// Flat slices; x is the areal radius.
    PainleveGullstrand,
    /// Static slices; x is the tortoise radius.
    Schwarzschild,
    /// Hyperboloidal slices with the horizon at x = 0 and null infinity at x = 1.
    MinimalGauge,
    Custom(CustomSlicingInput),
    Table(TableSlicingInput),
    /// For `matching` alone; no input can name it.
    #[serde(skip)]
    Tilted,
}

/// ds² = −α² dt² + γ² (dx + β dt)² + r² dΩ², as expressions of t, x, M and pi.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CustomSlicingInput {
    /// Named expressions; each may use those before it.
    #[serde(default, skip_serializing_if = "serde_json::Map::is_empty")]
    #[schemars(with = "BTreeMap<String, String>")]
    pub define: serde_json::Map<String, serde_json::Value>,
    /// The lapse α.
    pub alpha: String,
    /// The shift β.
    pub beta: String,
    /// γ, the square root of g_xx.
    pub gamma: String,
    /// The areal radius.
    pub r: String,
    /// The largest relative residual of Einstein's equations that is accepted; 1e-9 by default.
    pub tolerance: Option<f64>,
}

/// A stationary slicing, given at points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TableSlicingInput {
    /// A text table with the columns x, alpha, beta, gamma and r.
    pub file: DataPath,
    /// The largest relative residual of Einstein's equations that is accepted; 1e-6 by default.
    pub tolerance: Option<f64>,
}

/// The uniform grid in the slicing's coordinate x.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct GridInput {
    /// The inner edge; by default the slicing's own choice.
    pub inner: Option<f64>,
    /// The outer edge.
    pub outer: Option<f64>,
    /// The number of intervals between the edges.
    pub cells: Option<u64>,
    /// Whether the outer edge is null infinity or an absorbing edge at a finite radius.
    pub outer_boundary: Option<OuterBoundary>,
    /// Where the layer to null infinity begins. Inside it, coordinates are the slicing's own.
    pub layer_start: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum OuterBoundary {
    #[default]
    NullInfinity,
    Absorbing,
}

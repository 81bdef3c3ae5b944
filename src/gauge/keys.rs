//! The `gauge` section.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Evolves the gauge functions in which lapse and shift take prescribed values.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct GaugeInput {
    /// Which form of the lapse is prescribed.
    pub lapse: LapseInput,
    /// ν in α = Q (det g_ij)^ν, for the densitised lapse; by default 0.5.
    pub density_weight: Option<f64>,
    /// Which form of the shift is prescribed; by default `coshift` with the exact lapse, and
    /// `vector` with the densitised one.
    pub shift: Option<ShiftInput>,
    /// The lapse a and the coshift b1, b2, b or shift vector u1, u2, u, as expressions of t, x, M,
    /// l and m. Those not given are zero. A name such as a_l0_m0 sets one mode, which may have l < 2.
    pub prescribed: BTreeMap<String, String>,
    /// The gauge functions p_t, p_x, G and k as such expressions: their values at t = 0, unless ADM
    /// data give those, and where a gauge mode enters the grid. Those not given are zero.
    pub data: BTreeMap<String, String>,
    /// The x up to which lapse and shift are those prescribed. Further out the gauge fades to Regge
    /// and Wheeler's. By default it is the layer's start, or with an absorbing boundary that edge.
    pub outer: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum LapseInput {
    /// The lapse itself: δα = a Y.
    Exact,
    /// Q in α = Q (det g_ij)^ν: α δQ/Q = a Y.
    #[default]
    Densitised,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ShiftInput {
    /// δβ_i, with its index down.
    Coshift,
    /// δβ^i, with its index up.
    Vector,
}

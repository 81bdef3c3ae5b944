//! Initial data that come from a file.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::DataPath;

/// Master functions from a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TableDataInput {
    /// A text table of one mode, with the columns x, z and z_dot, or an HDF5 slice file.
    pub file: DataPath,
    /// Accepts data that end short of the grid, and takes them to zero over this width in x.
    pub taper: Option<f64>,
}

/// The perturbed three-metric and extrinsic curvature from a file, in any gauge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AdmDataInput {
    /// A text table of one l and m, with the columns x, h, q, K, G, pi_h, pi_q, pi_K, pi_G (even)
    /// or x, h1, h2, pi1, pi2 (odd), or an HDF5 slice file.
    pub file: DataPath,
    /// The file's sign of K_ij; by default what it states, or else plus.
    pub curvature_sign: Option<CurvatureSign>,
    /// Accepts data that end short of the grid, and takes them to zero over this width in x.
    pub taper: Option<f64>,
}

/// The sign in K_ij = ±½ Lie_n g_ij.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum CurvatureSign {
    /// K_ij = +½ Lie_n g_ij, as in Sarbach and Tiglio.
    #[default]
    Plus,
    /// K_ij = −½ Lie_n g_ij, as in most numerical relativity codes.
    Minus,
}

impl CurvatureSign {
    pub fn factor(self) -> f64 {
        match self {
            Self::Plus => 1.0,
            Self::Minus => -1.0,
        }
    }
}

//! The master equations, and what a user may add to their potentials. Each field is one file that
//! implements [`Equation`].

mod added;
mod electromagnetic;
mod gravitational;
mod scalar;

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use added::{PotentialInput, UserPotential};

use crate::error::Result;
use crate::feature::Needs;
use crate::solver::Equation;

/// The field that is evolved on the black hole's spacetime.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub enum FieldInput {
    /// Perturbations of the metric, with l ≥ 2.
    #[default]
    Gravitational,
    Scalar(scalar::Scalar),
    /// A Maxwell field, with l ≥ 1.
    Electromagnetic,
}

impl FieldInput {
    #[cfg(test)]
    pub const ALL_NEEDS: &[Needs] = &[scalar::MASSLESS, scalar::MASSIVE, electromagnetic::NEEDS];

    pub fn equation(&self, has_added_potential: bool) -> Arc<dyn Equation> {
        match *self {
            Self::Gravitational => {
                Arc::new(gravitational::Gravitational { is_model: has_added_potential })
            }
            Self::Scalar(field) => Arc::new(field),
            Self::Electromagnetic => Arc::new(electromagnetic::Electromagnetic),
        }
    }

    /// The gravitational field works with every feature, and has no row.
    pub fn needs(&self) -> Option<Needs> {
        match self {
            Self::Gravitational => None,
            Self::Scalar(field) => Some(field.needs()),
            Self::Electromagnetic => Some(electromagnetic::NEEDS),
        }
    }

    pub fn validate(&self) -> Result<()> {
        if let Self::Scalar(field) = self { field.validate() } else { Ok(()) }
    }
}

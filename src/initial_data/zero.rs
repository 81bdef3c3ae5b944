//! No initial perturbation.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{InitialDataKind, InitialDataOrZero};
use crate::error::Result;
use crate::feature::{Domain, Feature, Given, GridWishes, KindKeys, Needs, Outline};
use crate::physics::Mode;
use crate::warning::Warnings;

/// No perturbation; the default with a source or a worldtube.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ZeroInput {}

impl KindKeys<dyn InitialDataKind> for ZeroInput {
    const NEEDS: Needs = Needs { feature: "zero initial data", list: &[] };

    fn open(&self, _: Given, _: &mut Warnings) -> Result<Box<dyn InitialDataKind>> {
        Ok(Box::new(Self {}))
    }
}

impl Feature for ZeroInput {
    fn excites(&self, _: Mode, _: &[Mode]) -> bool {
        false
    }

    fn grid_wishes(&self, _: &Outline) -> Result<GridWishes> {
        Ok(GridWishes::default())
    }
}

impl InitialDataKind for ZeroInput {
    fn build(&self, _: Domain, _: &mut Warnings) -> Result<InitialDataOrZero> {
        Ok(None)
    }
}

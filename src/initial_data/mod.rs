//! The `initial_data` section.

pub mod close_limit;
pub mod from_file;
pub mod gaussian;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::initial_data::close_limit::{
    BowenYorkInput, BrillLindquistInput, KerrSchildPairInput, MisnerInput,
};
use crate::initial_data::from_file::{AdmDataInput, TableDataInput};

/// The master functions on the slice t = 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub enum InitialDataInput {
    /// No perturbation; the default with a source or a worldtube.
    Zero,
    Gaussian(GaussianInput),
    Table(TableDataInput),
    Adm(AdmDataInput),
    Misner(MisnerInput),
    BrillLindquist(BrillLindquistInput),
    BowenYork(BowenYorkInput),
    KerrSchildPair(KerrSchildPairInput),
}

/// Z = amplitude exp(−(x − center)²/(2 width²)) in each chosen mode.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct GaussianInput {
    /// In the slicing's coordinate x.
    pub center: Option<f64>,
    /// The standard deviation in x.
    pub width: Option<f64>,
    pub amplitude: Option<AmplitudeInput>,
    /// Sets ∂t Z.
    pub direction: PulseDirection,
}

/// A real number, or [re, im] where m > 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum AmplitudeInput {
    Real(f64),
    Complex([f64; 2]),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum PulseDirection {
    /// ∂t Z = 0.
    #[default]
    Static,
    /// ∂t Z = −c₋ Z'.
    Ingoing,
    /// ∂t Z = −c₊ Z'.
    Outgoing,
}

//! The `worldtube` section.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::DataPaths;

/// Data on a sphere outside the horizon, which drive the inner edge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WorldtubeInput {
    /// The kind of file; by default told from its content.
    pub format: Option<WorldtubeFormat>,
    /// The data: a file, or a list or a pattern of a simulation's segments. For GR-Athena++, the
    /// even-parity series `wave_psie_r….txt`.
    pub file: DataPaths,
    /// table: the areal radius. cce: the coordinate radius, by default from the file's name.
    pub radius: Option<f64>,
    /// cce: the order of m among the columns; by default from the file's legend.
    pub m_order: Option<MOrder>,
    /// cce: what the `Dr` datasets hold.
    pub radial_derivative: Option<RadialDerivative>,
    /// gr-athena: the odd-parity series; by default `wave_psio_r….txt` beside `file`.
    pub odd: Option<CompanionFile>,
    /// gr-athena: the areal radius and mass; by default `diagnostic_r….txt` beside `file`.
    pub diagnostic: Option<CompanionFile>,
    /// Take `mass` from the data. This is the default if the input gives no mass.
    pub adopt_mass: Option<bool>,
    /// The time in the data at which the run starts: by default 0, or else their first time.
    pub start: Option<f64>,
    /// The span of the data's time over which they are switched on; by default 0 if they start at
    /// zero.
    pub turn_on: Option<f64>,
    /// The time that the data keep.
    pub clock: Option<TubeClock>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum TubeClock {
    /// That of distant observers.
    Killing,
    /// The t of the run's slicing, as in version 0.1.0.
    Slicing,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum WorldtubeFormat {
    /// Text with the columns t and z of one mode.
    Table,
    /// The CCE metric modal format of SpEC and the Einstein Toolkit.
    Cce,
    /// The master functions that GR-Athena++ extracts.
    GrAthena,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CompanionFile {
    /// A text file that GR-Athena++ wrote for the same sphere, or a list or a pattern of them.
    pub file: DataPaths,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum MOrder {
    /// m = −l first, as the Einstein Toolkit writes.
    Ascending,
    /// m = +l first, as SpEC writes.
    Descending,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum RadialDerivative {
    /// The derivative along the coordinate radius.
    Plain,
    /// That derivative over √(g^rr), as in SpEC files without a version history.
    OldSpec,
}

/// What a CCE file may fail to say about itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CceOptions {
    /// The worldtube's coordinate radius; by default from the file's name.
    pub radius: Option<f64>,
    /// The order of m among the columns; by default from the file's legend.
    pub m_order: Option<MOrder>,
    /// What the Dr datasets hold; by default plain.
    pub radial_derivative: Option<RadialDerivative>,
}

impl WorldtubeInput {
    /// Whether it sets every key that version 0.1.0 filled in, as each stored input does.
    pub fn is_complete(&self) -> bool {
        let has_times = self.start.is_some() && self.turn_on.is_some();
        has_times && self.format.is_some() && self.adopt_mass == Some(false)
    }

    /// Whether its data give a mass, once the format and the companion files are filled in.
    pub fn knows_mass(&self) -> bool {
        self.format == Some(WorldtubeFormat::Cce) || self.diagnostic.is_some()
    }

    pub fn cce_options(&self) -> CceOptions {
        let Self { radius, m_order, radial_derivative, .. } = *self;
        CceOptions { radius, m_order, radial_derivative }
    }
}

//! The numerical method.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug)]
pub struct Method {
    pub order: SpaceOrder,
    pub time_order: TimeOrder,
    /// The strength of the Kreiss-Oliger dissipation.
    pub dissipation: f64,
    pub precision: Precision,
}

/// The order of the centred differences.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum SpaceOrder {
    Two = 2,
    Four = 4,
    Six = 6,
    Eight = 8,
}

/// The order of the time step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeOrder {
    Four = 4,
    Six = 6,
    Eight = 8,
}

impl SpaceOrder {
    pub fn new(order: u32) -> Option<Self> {
        [Self::Two, Self::Four, Self::Six, Self::Eight].into_iter().find(|&p| p as u32 == order)
    }
}

impl TimeOrder {
    pub fn new(order: u32) -> Option<Self> {
        [Self::Four, Self::Six, Self::Eight].into_iter().find(|&p| p as u32 == order)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Precision {
    #[default]
    Double,
    DoubleDouble,
}

//! What a rank has to say about the modes that it read from a file.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::parallel::World;
use crate::warning::Warnings;

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    /// For the log.
    pub lines: Vec<String>,
    pub warnings: Vec<String>,
    /// These two warnings name the first mode that they concern.
    pub in_layer: Option<String>,
    pub gauge_at_edge: Option<String>,
}

impl Findings {
    /// Collective. The root says what it would have said of all modes by itself.
    pub fn report(self, world: &World, warnings: &mut Warnings) {
        let all = world.gather((self != Self::default()).then_some(self));
        let mut seen = BTreeSet::new();
        for line in all.iter().flat_map(|rank| &rank.lines).filter(|&line| seen.insert(line)) {
            log::info!("initial data: {line}");
        }
        let in_layer = all.iter().find_map(|rank| rank.in_layer.as_ref());
        let gauge_at_edge = all.iter().find_map(|rank| rank.gauge_at_edge.as_ref());
        let texts = all.iter().flat_map(|rank| &rank.warnings).chain(in_layer).chain(gauge_at_edge);
        texts.for_each(|text| warnings.push(text));
    }
}

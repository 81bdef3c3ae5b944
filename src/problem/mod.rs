//! From what the user asks for to a validated problem with no default left open.

mod combinations;
mod edges;
mod far_edge;
mod field;
mod keys;
mod merge;
mod modes;
mod read;
mod resolve;
mod second_order;
#[cfg(test)]
mod spacetime_tests;
mod static_field;
mod time_sampling;
mod time_step;
pub mod validate;
mod waves;

use std::sync::Arc;

pub use keys::*;
pub use modes::KeptModes;
pub use resolve::Circumstances;
pub use second_order::SecondOrderInput;

use crate::error::Result;
use crate::feature::Domain;
use crate::initial_data::{InitialDataKind, InitialDataOrZero};
use crate::parallel::RankGrid;
use crate::solver::{BoundaryData, System};
use crate::warning::Warnings;
use edges::AbsorbingEdges;

/// Everything that follows from an input, and no state.
pub struct Problem {
    pub system: Arc<System>,
    pub boundary_data: Option<Arc<dyn BoundaryData>>,
    initial_data: Box<dyn InitialDataKind>,
    absorbing: AbsorbingEdges,
    /// The input as it was given.
    pub given: Input,
    /// The input with every default filled in, as a run stores it. The solver never reads it.
    pub resolved: Input,
}

impl Problem {
    /// Reads or computes the initial data, which a restart does not need.
    pub fn initial_data(&self, warnings: &mut Warnings) -> Result<InitialDataOrZero> {
        self.initial_data_on(
            &RankGrid::serial(self.system.grid.points(), self.system.modes.len()),
            warnings,
        )
    }

    /// Collective for the ranks that resolved the problem. The same for this rank's modes.
    pub fn initial_data_on(
        &self,
        ranks: &RankGrid,
        warnings: &mut Warnings,
    ) -> Result<InitialDataOrZero> {
        let System { background, grid, modes, .. } = &*self.system;
        let (domain, own) = (Domain { background, grid, modes }, &modes[ranks.share().modes]);
        let data = self.initial_data.build_some(domain, own, warnings)?;
        if let Some(data) = &data {
            self.absorbing.warn_of_cut_data(&ranks.world, &self.system, &**data, warnings);
        }
        Ok(static_field::add_to(data, &self.system, own))
    }
}

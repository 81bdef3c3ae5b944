//! The grid of ranks, as one rank sees it.

use std::ops::Range;

use super::{Layout, Share, World};

/// Radial domains in one dimension, and modes in the other.
pub struct RankGrid {
    pub world: World,
    pub layout: Layout,
}

impl RankGrid {
    /// One process that owns everything.
    pub fn serial(points: usize, modes: usize) -> Self {
        Self { world: World::serial(), layout: Layout::serial(points, modes) }
    }

    pub fn share(&self) -> Share {
        self.layout.share(self.world.rank())
    }

    /// All ranks that have this rank's points, each with its modes.
    pub fn holders_of_points(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let radial_ranks = self.layout.radial_ranks();
        let ranks = (self.world.rank() % radial_ranks..).step_by(radial_ranks);
        ranks.take(self.layout.mode_ranks()).map(|rank| (rank, self.layout.share(rank).modes))
    }

    /// The other ranks that have this rank's modes, each with its points.
    pub fn radial_partners(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let (own, radial_ranks) = (self.world.rank(), self.layout.radial_ranks());
        let first = own - own % radial_ranks;
        let others = (first..first + radial_ranks).filter(move |&rank| rank != own);
        others.map(|rank| (rank, self.layout.share(rank).points))
    }
}

//! The grid of ranks, as one rank sees it.

use std::ops::Range;

use super::{Layout, Message, Share, World};

/// Radial domains in one dimension, and modes in the other.
pub struct RankGrid {
    world: World,
    layout: Layout,
}

impl RankGrid {
    pub fn new(world: World, layout: Layout) -> Self {
        Self { world, layout }
    }

    /// One process that owns everything.
    pub fn serial(points: usize, modes: usize) -> Self {
        Self::new(World::serial(), Layout::serial(points, modes))
    }

    pub fn world(&self) -> &World {
        &self.world
    }

    pub fn share(&self) -> Share {
        self.layout.share(self.world.rank())
    }

    pub fn radial_ranks(&self) -> usize {
        self.layout.radial_ranks()
    }

    /// The other ranks that have this rank's modes, each with its points.
    pub fn radial_partners(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let first = self.world.rank() - self.world.rank() % self.radial_ranks();
        let others = (first..first + self.radial_ranks()).filter(|&rank| rank != self.world.rank());
        others.map(|rank| (rank, self.layout.share(rank).points))
    }

    /// Sends to and receives from such ranks, all at once.
    pub fn exchange(&self, sends: &[Message], receives: &mut [Message]) {
        self.world.communicator.exchange(sends, receives);
    }
}

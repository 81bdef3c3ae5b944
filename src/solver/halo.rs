//! The copies of its neighbours' points that let a rank take several steps by itself.

use std::ops::Range;

use super::state::State;
use crate::numerics::{BLOCK, MARGIN, Number, blocks_of};
use crate::parallel::RankGrid;

pub struct Halo {
    /// This rank's points and the copies around them.
    points: Range<usize>,
    /// Radial ranks, and the points that go to them or come from them.
    sends: Vec<(usize, Range<usize>)>,
    receives: Vec<(usize, Range<usize>)>,
}

impl Halo {
    /// A halo at least `depth` points deep. It may span several narrow domains.
    pub fn new(ranks: &RankGrid, grid_points: usize, depth: usize) -> Self {
        // The monitors give each block to the owner of its first point.
        let depth = depth.max(BLOCK + MARGIN);
        let widened = |owned: &Range<usize>| match owned.is_empty() {
            true => 0..0,
            false => owned.start.saturating_sub(depth)..(owned.end + depth).min(grid_points),
        };
        let ours = ranks.share().points;
        let mut halo = Self { points: widened(&ours), sends: Vec::new(), receives: Vec::new() };
        for rank in (0..ranks.radial_ranks()).filter(|&rank| rank != ranks.radial_rank()) {
            let theirs = ranks.points_of(rank);
            halo.sends.extend(overlap(&ours, &widened(&theirs)).map(|points| (rank, points)));
            halo.receives.extend(overlap(&theirs, &halo.points).map(|points| (rank, points)));
        }
        halo
    }

    /// The blocks that this rank stores, with one of padding at each end.
    pub fn stored_blocks(&self) -> Range<usize> {
        if self.points.is_empty() {
            return 0..0;
        }
        let blocks = blocks_of(&self.points);
        blocks.start - 1..blocks.end + 1
    }

    /// Renews the copies, with one message to each neighbour for all modes.
    pub fn exchange<T: Number>(&self, ranks: &RankGrid, state: &mut State<T>) {
        if self.sends.is_empty() || state.functions.is_empty() {
            return;
        }
        let planes = state.problem.planes(state.share.modes.clone());
        let message = |(rank, points): &(usize, Range<usize>)| {
            (*rank, vec![0.0; planes.len() * points.len()])
        };
        let mut outgoing: Vec<_> = self.sends.iter().map(message).collect();
        let mut incoming: Vec<_> = self.receives.iter().map(message).collect();
        for ((_, points), (_, values)) in self.sends.iter().zip(&mut outgoing) {
            for (plane, values) in planes.clone().zip(values.chunks_mut(points.len())) {
                state.read(plane, points.clone(), values);
            }
        }
        ranks.exchange(&outgoing, &mut incoming);
        for ((_, points), (_, values)) in self.receives.iter().zip(&incoming) {
            for (plane, values) in planes.clone().zip(values.chunks(points.len())) {
                state.write(plane, points.clone(), values);
            }
        }
    }
}

pub fn overlap(a: &Range<usize>, b: &Range<usize>) -> Option<Range<usize>> {
    Some(a.start.max(b.start)..a.end.min(b.end)).filter(|shared| !shared.is_empty())
}

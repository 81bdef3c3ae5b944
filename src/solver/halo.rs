//! The copies of its neighbours' points that let a rank take several steps by itself.

use std::ops::Range;

use super::state::State;
use crate::numerics::{BLOCK, MARGIN, Number};
use crate::parallel::{Message, RankGrid};

/// The halos that a rank has sent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traffic {
    pub messages: u64,
    pub bytes: u64,
}

pub struct Halo {
    /// This rank's points and the copies around them.
    pub points: Range<usize>,
    /// Other ranks, and the points that go to them or come from them.
    sends: Vec<(usize, Range<usize>)>,
    receives: Vec<(usize, Range<usize>)>,
    pub traffic: Traffic,
}

impl Halo {
    /// A halo at least `depth` points deep. It may span several narrow domains.
    pub fn new(ranks: &RankGrid, grid_points: usize, depth: usize) -> Self {
        // The monitors give each 64 points to the owner of the first.
        let depth = depth.max(BLOCK + MARGIN);
        let widened = |owned: &Range<usize>| match owned.is_empty() {
            true => 0..0,
            false => owned.start.saturating_sub(depth)..(owned.end + depth).min(grid_points),
        };
        let ours = ranks.share().points;
        let (points, mut sends, mut receives) = (widened(&ours), Vec::new(), Vec::new());
        for (rank, theirs) in ranks.radial_partners() {
            sends.extend(overlap(&ours, &widened(&theirs)).map(|points| (rank, points)));
            receives.extend(overlap(&theirs, &points).map(|points| (rank, points)));
        }
        Self { points, sends, receives, traffic: Traffic::default() }
    }

    /// Renews the copies, with one message to each neighbour for all modes.
    pub fn exchange<T: Number>(&mut self, ranks: &RankGrid, state: &mut State<T>) {
        if self.sends.is_empty() || state.functions.is_empty() {
            return;
        }
        let planes = state.system.planes(state.share.modes.clone());
        let message = |(rank, points): &(usize, Range<usize>)| Message {
            rank: *rank,
            values: vec![0.0; planes.len() * points.len()],
        };
        let mut outgoing: Vec<_> = self.sends.iter().map(message).collect();
        let mut incoming: Vec<_> = self.receives.iter().map(message).collect();
        for ((_, points), Message { values, .. }) in self.sends.iter().zip(&mut outgoing) {
            for (plane, values) in planes.clone().zip(values.chunks_mut(points.len())) {
                state.read(plane, points.clone(), values);
            }
        }
        ranks.world.exchange(&outgoing, &mut incoming);
        self.traffic.messages += outgoing.len() as u64;
        self.traffic.bytes +=
            outgoing.iter().map(|sent| size_of_val(&sent.values[..]) as u64).sum::<u64>();
        for ((_, points), Message { values, .. }) in self.receives.iter().zip(&incoming) {
            for (plane, values) in planes.clone().zip(values.chunks(points.len())) {
                state.write(plane, points.clone(), values);
            }
        }
    }
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> Option<Range<usize>> {
    Some(a.start.max(b.start)..a.end.min(b.end)).filter(|shared| !shared.is_empty())
}

//! The Cartesian grid of ranks, as one rank sees it.

use std::cell::Cell;
use std::ops::Range;

use mpi::datatype::PartitionMut;
use mpi::topology::CartesianCommunicator;
use mpi::traits::{Communicator, Destination, Root, Source};

use super::{Layout, Share, World};
use crate::error::Result;

/// The halos that a rank has sent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traffic {
    pub messages: u64,
    pub bytes: u64,
}

/// Radial domains in one dimension, and modes in the other.
pub struct RankGrid {
    world: World,
    layout: Layout,
    /// The ranks that have the same modes as this one.
    row: Option<CartesianCommunicator>,
    traffic: Cell<Traffic>,
}

impl RankGrid {
    /// Collective.
    pub fn new(world: World, layout: Layout) -> Self {
        let shape = [layout.mode_ranks() as i32, layout.radial_ranks() as i32];
        let row = world.communicator().map(|all| {
            let grid = all.create_cartesian_communicator(&shape, &[false; 2], false);
            grid.expect("the layout has a place for every rank").subgroup(&[false, true])
        });
        Self { world, layout, row, traffic: Cell::default() }
    }

    /// One process that owns everything.
    pub fn serial(points: usize, modes: usize) -> Self {
        Self::new(World::serial(), Layout::serial(points, modes))
    }

    pub fn world(&self) -> World {
        self.world
    }

    pub fn is_root(&self) -> bool {
        self.world.is_root()
    }

    pub fn share(&self) -> Share {
        self.layout.share(self.world.rank())
    }

    pub fn radial_ranks(&self) -> usize {
        self.layout.radial_ranks()
    }

    pub fn radial_rank(&self) -> usize {
        self.world.rank() % self.radial_ranks()
    }

    pub fn points_of(&self, radial_rank: usize) -> Range<usize> {
        self.layout.points_of(radial_rank)
    }

    pub fn traffic(&self) -> Traffic {
        self.traffic.get()
    }

    /// Sends to and receives from other radial ranks of this row, all at once. Each receiving
    /// vector has the length of its message.
    pub fn exchange(&self, sends: &[(usize, Vec<f64>)], receives: &mut [(usize, Vec<f64>)]) {
        let Some(row) = &self.row else { return };
        mpi::request::scope(|scope| {
            let partner = |rank: usize| row.process_at_rank(rank as i32);
            let incoming = receives.iter_mut().map(|(from, values)| {
                partner(*from).immediate_receive_into(scope, &mut values[..])
            });
            let outgoing =
                sends.iter().map(|(to, values)| partner(*to).immediate_send(scope, &values[..]));
            let requests: Vec<_> = incoming.chain(outgoing).collect();
            requests.into_iter().for_each(|request| request.wait_without_status());
        });
        let mut traffic = self.traffic.get();
        traffic.messages += sends.len() as u64;
        traffic.bytes += sends.iter().map(|(_, sent)| size_of_val(&sent[..]) as u64).sum::<u64>();
        self.traffic.set(traffic);
    }

    /// Collective. The root gets every rank's values, in the order of the ranks.
    pub fn gather(&self, values: &[f64]) -> Option<Vec<f64>> {
        let Some(all) = self.world.communicator() else {
            return Some(values.to_vec());
        };
        let root = all.process_at_rank(0);
        let count = i32::try_from(values.len()).expect("buffers are far below 16 GB");
        if !self.is_root() {
            root.gather_into(&count);
            root.gather_varcount_into(values);
            return None;
        }
        let mut counts = vec![0; self.world.size()];
        root.gather_into_root(&count, &mut counts[..]);
        let mut total = 0;
        let mut starts = Vec::new();
        for count in &counts {
            starts.push(total);
            total += count;
        }
        let mut joined = vec![0.0; total as usize];
        let mut parts = PartitionMut::new(&mut joined[..], &counts[..], &starts[..]);
        root.gather_varcount_into_root(values, &mut parts);
        Some(joined)
    }

    /// Collective. Replaces each value by its wrapping sum over all ranks.
    pub fn sum(&self, values: &mut [i64]) {
        self.world.sum(values);
    }

    /// Collective. If any rank failed, all get the error of the first that did.
    pub fn all_ok<T>(&self, result: Result<T>) -> Result<T> {
        self.world.all_ok(result)
    }
}

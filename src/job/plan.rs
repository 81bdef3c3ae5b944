//! A problem laid out on ranks, and what it will take.

use std::sync::Arc;

use crate::error::Result;
use crate::numerics::instruction_set;
use crate::parallel::{Layout, Share, check_memory, check_node_memory};
use crate::problem::{ParallelInput, Problem, Ranks};
use crate::solver::{CHILD_PLANES, Children, System};
use crate::storage::rows::Panels;

const NUMBER_BYTES: u64 = size_of::<f64>() as u64;

pub struct Plan {
    pub problem: Arc<Problem>,
    pub layout: Layout,
}

impl Plan {
    pub fn new(problem: Problem, ranks: usize) -> Result<Self> {
        let costs: Vec<_> = problem.system.modes.iter().map(|mode| mode.parts()).collect();
        let wanted = wanted_ranks(&problem.resolved.parallel);
        // Children are most of the work, where there are any.
        let leading = problem.system.children.as_ref().map_or(costs.clone(), Children::costs);
        let layout = Layout::choose(ranks, wanted, problem.system.grid.points(), &leading)?
            .for_modes(&costs);
        Ok(Self { problem: Arc::new(problem), layout })
    }

    pub fn system(&self) -> &System {
        &self.problem.system
    }

    pub fn ranks(&self) -> usize {
        self.layout.radial_ranks() * self.layout.mode_ranks()
    }

    /// The problem's size and its layout, in one line.
    pub fn outline(&self, threads: usize) -> String {
        let (system, layout) = (self.system(), &self.layout);
        let counted = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        format!(
            "{} on {}, {} of dt = {:.6e}; {} ({} radial × {} in modes) × {}, {}",
            counted(system.modes.len(), "mode"),
            counted(system.grid.points(), "point"),
            counted(system.schedule.end_step as usize, "step"),
            system.schedule.dt,
            counted(self.ranks(), "rank"),
            layout.radial_ranks(),
            layout.mode_ranks(),
            counted(threads, "thread"),
            instruction_set().1,
        )
    }

    pub fn idle_ranks(&self) -> usize {
        let costs = self.system().children.as_ref().map_or(Vec::new(), Children::costs);
        let of_children = self.layout.for_modes(&costs);
        let is_idle = |(first, second): &(Share, Share)| first.is_empty() && second.is_empty();
        self.layout.shares().zip(of_children.shares()).filter(is_idle).count()
    }

    /// The bytes of the rank that needs most.
    pub fn rank_memory(&self) -> u64 {
        let widest_of_rows = self.layout.shares().step_by(self.layout.radial_ranks());
        let busy = widest_of_rows.take_while(|share| !share.is_empty());
        busy.map(|share| self.system().memory(&share)).max().unwrap_or(0)
    }

    /// About how many bytes of a row the busiest rank makes or writes.
    pub fn rank_row_bytes(&self) -> u64 {
        let sharers = self.layout.mode_ranks().min(Panels::of(self.system()).count());
        self.system().row_bytes().div_ceil(sharers as u64)
    }

    pub fn check_memory(&self, node_ranks: usize) -> Result<()> {
        // A rank holds its part of a row several times over while it makes and stores it.
        check_memory("output.observers", 8 * self.rank_row_bytes())?;
        let busy = node_ranks.min(self.ranks() - self.idle_ranks());
        check_node_memory("grid.cells", self.rank_memory(), busy)
    }

    /// One update is one step of one real function at one point.
    pub fn updates_per_step(&self) -> f64 {
        self.system().grid.points() as f64
            * (self.system().functions.count() + self.child_functions()) as f64
    }

    pub fn child_functions(&self) -> usize {
        self.system().children.as_ref().map_or(0, Children::functions)
    }

    pub fn checkpoint_bytes(&self) -> u64 {
        self.grid_bytes(
            self.system().planes(0..self.system().modes.len()).len()
                + CHILD_PLANES * self.child_functions(),
        )
    }

    pub fn snapshots(&self) -> u64 {
        let schedule = &self.system().schedule;
        schedule.steps_per_snapshot.map_or(0, |steps| schedule.end_step / steps + 1)
    }

    pub fn snapshot_bytes(&self) -> u64 {
        let complex_fields = if self.system().gauge.is_some() { 6 } else { 3 };
        self.grid_bytes(2 + 2 * complex_fields * self.system().modes.len())
    }

    fn grid_bytes(&self, numbers_per_point: usize) -> u64 {
        (self.system().grid.points() as u64).saturating_mul(numbers_per_point as u64 * NUMBER_BYTES)
    }
}

pub(super) fn wanted_ranks(parallel: &ParallelInput) -> [Option<usize>; 2] {
    [parallel.radial_ranks, parallel.mode_ranks].map(|ranks| match ranks {
        Ranks::Auto => None,
        Ranks::Count(count) => Some(count as usize),
    })
}

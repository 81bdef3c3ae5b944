//! Which rank gets which points and modes.

use std::ops::Range;

use crate::error::{Error, Result};

/// What having radial neighbours costs a rank, in grid points' worth of work: the halos that it
/// computes twice, and the wait for them.
const NEIGHBOUR_COST: usize = 200;

/// The part of the problem that one rank owns. Either range may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Share {
    pub points: Range<usize>,
    pub modes: Range<usize>,
}

impl Share {
    pub fn is_empty(&self) -> bool {
        self.points.is_empty() || self.modes.is_empty()
    }
}

/// Rows of ranks. A row holds some modes, and its ranks, numbered consecutively, divide the points.
#[derive(Clone, Debug)]
pub struct Layout {
    points: usize,
    radial_ranks: usize,
    /// Row k has the modes from `mode_bounds[k]` to `mode_bounds[k + 1]`.
    mode_bounds: Vec<usize>,
}

impl Layout {
    pub fn serial(points: usize, modes: usize) -> Self {
        Self { points, radial_ranks: 1, mode_bounds: vec![0, modes] }
    }

    /// The layout with the least work on its busiest rank, among those with the wanted numbers of
    /// radial ranks and of rows. `costs` has each mode's relative cost.
    pub fn choose(
        ranks: usize,
        [radial, rows]: [Option<usize>; 2],
        points: usize,
        costs: &[usize],
    ) -> Result<Self> {
        let divisors = (1..=ranks).filter(|&n| ranks.is_multiple_of(n));
        let work = |&radial: &usize| busiest_work([radial, ranks / radial], points, costs);
        let wanted =
            |&n: &usize| radial.is_none_or(|r| r == n) && rows.is_none_or(|r| r == ranks / n);
        let Some(radial_ranks) = divisors.clone().filter(wanted).min_by_key(work) else {
            let shown = |count: Option<usize>| count.map_or("auto".into(), |n| n.to_string());
            let possible: Vec<_> = divisors.map(|n| format!("{n} × {}", ranks / n)).collect();
            return Err(Error::key(
                if radial.is_some() { "parallel.radial_ranks" } else { "parallel.mode_ranks" },
                format!(
                    "radial_ranks × mode_ranks = {} × {} cannot make the job's number of ranks, \
                     {ranks}; use auto, or {}",
                    shown(radial),
                    shown(rows),
                    possible.join(", ")
                ),
            ));
        };
        Ok(Self { points, radial_ranks, mode_bounds: balanced_bounds(costs, ranks / radial_ranks) })
    }

    /// The same ranks and points, for other modes with these costs.
    pub fn for_modes(&self, costs: &[usize]) -> Self {
        Self { mode_bounds: balanced_bounds(costs, self.mode_ranks()), ..*self }
    }

    /// The same for this many modes, all of which are in the row of `rank`.
    pub fn with_all_modes_on(&self, rank: usize, modes: usize) -> Self {
        let bound = |row: usize| if row > rank / self.radial_ranks { modes } else { 0 };
        Self { mode_bounds: (0..=self.mode_ranks()).map(bound).collect(), ..*self }
    }

    /// The work of one step on the busiest rank of the best layout, in points of one real function.
    pub fn least_work(ranks: usize, points: usize, costs: &[usize]) -> f64 {
        let divisors = (1..=ranks).filter(|&n| ranks.is_multiple_of(n));
        let works = divisors.map(|radial| busiest_work([radial, ranks / radial], points, costs));
        works.min().unwrap_or(u128::MAX) as f64
    }

    pub fn radial_ranks(&self) -> usize {
        self.radial_ranks
    }

    pub fn mode_ranks(&self) -> usize {
        self.mode_bounds.len() - 1
    }

    fn points_of(&self, radial_rank: usize) -> Range<usize> {
        let (each, extra) = (self.points / self.radial_ranks, self.points % self.radial_ranks);
        let start = |rank: usize| rank * each + rank.min(extra);
        start(radial_rank)..start(radial_rank + 1)
    }

    pub fn share(&self, rank: usize) -> Share {
        let row = rank / self.radial_ranks;
        Share {
            points: self.points_of(rank % self.radial_ranks),
            modes: self.mode_bounds[row]..self.mode_bounds[row + 1],
        }
    }

    /// The shares of all ranks, in order.
    pub fn shares(&self) -> impl Iterator<Item = Share> {
        (0..self.radial_ranks * self.mode_ranks()).map(|rank| self.share(rank))
    }
}

fn busiest_work([radial_ranks, rows]: [usize; 2], points: usize, costs: &[usize]) -> u128 {
    let neighbours = if radial_ranks > 1 { NEIGHBOUR_COST } else { 0 };
    least_capacity(costs, rows) as u128 * (points.div_ceil(radial_ranks) + neighbours) as u128
}

/// Fills rows in order, each up to `capacity`, but leaves a mode for every later row.
fn fill(costs: &[usize], rows: usize, capacity: usize) -> Vec<usize> {
    let mut bounds = vec![0];
    let mut next = 0;
    for later_rows in (0..rows).rev() {
        let mut load = 0;
        while next < costs.len()
            && load + costs[next] <= capacity
            && (load == 0 || costs.len() - next > later_rows)
        {
            load += costs[next];
            next += 1;
        }
        bounds.push(next);
    }
    bounds
}

/// The least load of the busiest row.
fn least_capacity(costs: &[usize], rows: usize) -> usize {
    let mut capacity = costs.iter().sum::<usize>().div_ceil(rows);
    while fill(costs, rows, capacity)[rows] < costs.len() {
        capacity += 1;
    }
    capacity
}

fn balanced_bounds(costs: &[usize], rows: usize) -> Vec<usize> {
    fill(costs, rows, least_capacity(costs, rows))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shape(ranks: usize, points: usize, costs: &[usize]) -> (usize, usize) {
        let layout = Layout::choose(ranks, [None, None], points, costs).unwrap();
        (layout.radial_ranks(), layout.mode_ranks())
    }

    #[test]
    fn modes_are_split_first_where_they_balance() {
        assert_eq!(shape(4, 100_000, &[1; 4]), (1, 4));
        assert_eq!(shape(4, 100_000, &[1; 2]), (2, 2));
        assert_eq!(shape(2, 100_000, &[1, 2]), (2, 1));
        assert_eq!(shape(7, 100_000, &[1]), (7, 1));
    }

    #[test]
    fn rows_are_balanced_by_cost() {
        assert_eq!(balanced_bounds(&[1, 1, 1, 1, 2, 2], 2), [0, 4, 6]);
        assert_eq!(balanced_bounds(&[1; 5], 4), [0, 2, 3, 4, 5]);
        assert_eq!(balanced_bounds(&[2, 1], 3), [0, 1, 2, 2]);
    }

    #[test]
    fn every_point_of_every_mode_has_one_owner() {
        let costs = [1, 2, 2, 1, 2];
        for (radial, rows) in [(1, 1), (3, 2), (7, 1), (13, 7)] {
            let layout = Layout::choose(radial * rows, [Some(radial), None], 11, &costs).unwrap();
            let mut owners = [[0; 11]; 5];
            for share in layout.shares() {
                for mode in share.modes {
                    owners[mode][share.points.clone()].iter_mut().for_each(|count| *count += 1);
                }
            }
            assert_eq!(owners, [[1; 11]; 5]);
        }
    }
}

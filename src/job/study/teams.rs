//! Which ranks evolve which levels. Where the coarse levels cannot use them all, teams of ranks
//! evolve the levels side by side.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::parallel::Layout;

/// A level gets a team of its own if the study then takes less than this share of the time.
const WORTHWHILE: f64 = 0.95;
/// A team's size is sought this far from its share of the work, since some numbers divide it badly.
const SEARCHED: usize = 16;

/// Some neighbouring ranks, which evolve their levels one after another.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Team {
    pub ranks: Range<usize>,
    pub levels: Range<u32>,
}

/// What is left to do of a level.
pub struct LevelWork {
    pub points: usize,
    pub steps: u64,
}

/// The teams, from the finest level's, which has the root. `costs` has each mode's relative cost.
pub fn divide(ranks: usize, levels: &[LevelWork], costs: &[usize]) -> Vec<Team> {
    let time = |levels: &[LevelWork], ranks: usize| -> f64 {
        levels.iter().map(|it| it.steps as f64 * Layout::least_work(ranks, it.points, costs)).sum()
    };
    let (mut teams, mut first, mut rest) = (Vec::new(), 0, levels);
    while let [_, .., _] = rest {
        let (left, (coarser, finest)) = (ranks - first, rest.split_at(rest.len() - 1));
        let share = (left as f64 * time(finest, 1) / time(rest, 1)) as usize;
        let sizes = share.saturating_sub(SEARCHED).max(1)..(share + SEARCHED).min(left);
        let timed = |size: usize| {
            (time(finest, size).max(time(coarser, left - size)), size.abs_diff(share), size)
        };
        let best = sizes.map(timed).min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let Some((.., size)) = best.filter(|best| best.0 < WORTHWHILE * time(rest, left)) else {
            break;
        };
        teams.push(Team {
            ranks: first..first + size,
            levels: coarser.len() as u32..rest.len() as u32,
        });
        (first, rest) = (first + size, coarser);
    }
    teams.push(Team { ranks: first..ranks, levels: 0..rest.len() as u32 });
    teams
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(ranks: usize, cells: usize, steps: [u64; 3], modes: usize) -> Vec<usize> {
        let level = |k: usize| LevelWork { points: (cells << k) + 1, steps: steps[k] };
        let teams = divide(ranks, &[0, 1, 2].map(level), &vec![2; modes]);
        assert!(teams.iter().flat_map(|team| team.ranks.clone()).eq(0..ranks));
        assert!(teams.iter().rev().flat_map(|team| team.levels.clone()).eq(0..3));
        teams.iter().map(|team| team.ranks.len()).collect()
    }

    #[test]
    fn levels_that_cannot_use_all_ranks_share_them_by_their_work() {
        let teams = sizes(1000, 1200, [100, 200, 400], 40);
        assert!(teams.len() == 3 && teams[0] >= 750 && teams[2] < 70, "{teams:?}");
    }

    #[test]
    fn levels_that_can_use_all_ranks_or_are_done_take_turns() {
        assert_eq!(sizes(1, 1200, [100, 200, 400], 1), [1]);
        assert_eq!(sizes(2, 1200, [100, 200, 400], 1), [2]);
        assert_eq!(sizes(100, 1200, [100, 200, 400], 3000), [100]);
        assert_eq!(sizes(1000, 1200, [0, 0, 400], 40), [1000]);
        assert_eq!(sizes(1000, 1200, [0, 0, 0], 40), [1000]);
    }
}

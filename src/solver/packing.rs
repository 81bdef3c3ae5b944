//! Whether a rank fills its vectors with points or with functions.

use super::System;
use crate::numerics::{BLOCK, LANES, Packing};

/// Eight functions of more points than this would not stay in the second-level cache.
const MOST_POINTS: usize = 1700;
/// The work at the two edges, in points, with one function in a strip and with eight.
const EDGE_POINTS: [usize; 2] = [60, 16];
/// What a point costs with one function in a strip, if it costs 1 with eight.
const SPLICING: f64 = 1.2;

/// The packing with which `threads` finish soonest. The bits are the same with either.
pub fn quickest(system: &System, functions: usize, points: usize, threads: usize) -> Packing {
    if system.is_double_double() || system.gauge.is_some() || points > MOST_POINTS {
        return Packing::Points;
    }
    let alone = functions.div_ceil(threads) * (points.next_multiple_of(BLOCK) + EDGE_POINTS[0]);
    let together = functions.div_ceil(LANES * threads) * LANES * (points + EDGE_POINTS[1]);
    if (together as f64) < alone as f64 * SPLICING { Packing::Functions } else { Packing::Points }
}

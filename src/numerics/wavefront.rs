//! The order in which a step's passes move through the blocks, and where they keep their results.
//!
//! Passes move together as a wavefront, each one block behind the one before, so that what
//! one writes is still in the first-level cache when the next reads it.

use std::ops::Range;

use super::block::Triple;
use super::strip::{RING, Strip};
use super::{MAX_ORDER, Number};

/// Passes in one wavefront. With a first-level cache of 48 kB, 2 lose a tenth. With one of 32 kB,
/// 2 gain 2 % and 5 lose 5 %.
const WAVEFRONT: usize = 3;

/// The blocks that a pass takes at a time. A ring must hold them and the two before them.
pub const STRIDE: usize = RING - 2;

/// The passes of each wavefront. The dissipation is the pass after the last stage.
pub fn wavefronts(stages: usize) -> impl Iterator<Item = Range<usize>> {
    let passes = stages + 1;
    let fronts = passes.div_ceil(WAVEFRONT);
    (0..fronts).map(move |front| front * passes / fronts..(front + 1) * passes / fronts)
}

/// u, and the results of the stages.
#[derive(Default)]
pub struct StageBuffers<T: Number> {
    pub state: Strip<T>,
    /// The first holds what a wavefront leaves for the next. That one writes its own result over
    /// it, behind the blocks that it still reads. The others are rings.
    results: [Strip<T>; WAVEFRONT],
    /// For each stage, the place of its result.
    places: [usize; MAX_ORDER],
}

impl<T: Number> StageBuffers<T> {
    /// Makes room for a step of the present `state`.
    pub fn prepare(&mut self, stages: usize) {
        for passes in wavefronts(stages) {
            for (stage, lag) in (passes.start..passes.end.min(stages)).zip(1..) {
                self.places[stage] = lag % passes.len();
            }
        }
        let Strip { first_block, sets, ref triples, .. } = self.state;
        for (place, result) in self.results.iter_mut().enumerate() {
            let (mask, needed) =
                if place == 0 { (usize::MAX, triples.len()) } else { (RING - 1, RING * sets) };
            (result.first_block, result.sets, result.mask) = (first_block, sets, mask);
            if result.triples.len() < needed {
                result.triples.resize_with(needed, Triple::default);
            }
        }
    }

    /// u, the result of the stage before if there is one, and the result of this stage.
    #[inline(always)]
    pub fn of_stage(&mut self, stage: usize) -> (&mut Strip<T>, Option<&Strip<T>>, &mut Strip<T>) {
        let Self { state, results, places } = self;
        let Some(before) = stage.checked_sub(1) else {
            return (state, None, &mut results[places[0]]);
        };
        let both = results.get_disjoint_mut([places[before], places[stage]]);
        let [input, output] = both.expect("only the first wavefront can have a single pass");
        (state, Some(input), output)
    }

    /// u, and the result of a stage.
    #[inline(always)]
    pub fn after_stage(&mut self, stage: usize) -> (&mut Strip<T>, &Strip<T>) {
        (&mut self.state, &self.results[self.places[stage]])
    }
}

//! The cheap step for the layer of a time-dependent slicing.
//!
//! The layer is stationary, so its points take the step for constant coefficients. Both steps are
//! taken on the blocks next to the seam, whose place depends on the grid alone.

use std::ops::Range;

use super::System;
use crate::numerics::{Integrator, Number, Scheme, Scratch, Strip, Terms, block_of};

pub struct StillLayer<T> {
    scheme: Scheme<T>,
    /// The first block that nothing from outside the layer reaches in a step.
    seam: usize,
}

/// One thread's scratch for that step.
#[derive(Default)]
pub struct LayerScratch<T: Number> {
    copy: Strip<T>,
    scratch: Scratch<T>,
}

impl<T: Number> StillLayer<T> {
    /// `None` unless the problem has a time-dependent slicing with a layer of some width.
    pub fn new(system: &System) -> Option<Self> {
        let System { background, grid, .. } = system;
        let start = background.layer_start().filter(|_| !background.is_stationary())?;
        let scheme = system.scheme(Integrator::new(system.method.time_order as usize, true));
        let first_point = ((start - grid.inner) / grid.spacing::<f64>()).ceil() as usize;
        let seam = block_of(first_point + scheme.reach()) + 1;
        (seam < block_of(grid.cells)).then_some(Self { scheme, seam })
    }

    /// The blocks among these that need the coefficients at every node. A step reaches less than a
    /// block.
    pub fn varying(&self, blocks: &Range<usize>) -> Range<usize> {
        blocks.start..(self.seam + 1).clamp(blocks.start, blocks.end)
    }

    /// Steps `blocks` of a strip, with `step_varying` for those that are not in the layer.
    pub fn step(
        &self,
        strip: &mut Strip<T>,
        blocks: Range<usize>,
        terms: &Terms<T>,
        LayerScratch { copy, scratch }: &mut LayerScratch<T>,
        step_varying: impl FnOnce(&mut Strip<T>, Range<usize>),
    ) {
        if blocks.end <= self.seam {
            return step_varying(strip, blocks);
        }
        // Null infinity has no condition, and the inner edge is out of reach.
        let mut terms = Terms { penalties: &[], ..*terms };
        if blocks.start >= self.seam {
            return self.scheme.step(strip, blocks, &terms, scratch);
        }
        copy.copy_of(strip, self.seam - 2..blocks.end + 1);
        let skipped = self.seam - 2 - strip.blocks().start;
        (terms.shared[0], terms.own[0]) = (&terms.shared[0][skipped..], &terms.own[0][skipped..]);
        self.scheme.step(copy, self.seam - 1..blocks.end, &terms, scratch);
        step_varying(strip, self.varying(&blocks));
        strip.adopt(copy, self.seam..blocks.end);
    }
}

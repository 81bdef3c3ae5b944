//! Several steps of a long strip, a cache-sized tile at a time.
//!
//! A tile is copied out with a halo as deep as all its steps reach, stepped by itself, and copied
//! back. The halo is computed twice, by the same operations, so the cuts leave no trace. Ranks
//! overlap in the same way.

use std::ops::Range;

use rayon::prelude::*;

use super::block::{BLOCK, Strip, Triple, blocks_of, points_of};
use super::{Number, Scheme};

/// After any step, values are right this many points beyond a tile's own. That covers
/// interpolation, and the closures of an edge that lies near a cut.
pub const MARGIN: usize = 20;

/// The bytes of a tile's state. With buffers and coefficients it fills most of a 1 MB cache.
const TILE_BYTES: usize = 160 << 10;

/// The most steps in a sweep; more would save no time.
const MOST_STEPS: usize = 32;

/// A part of a strip, to be stepped by itself.
pub struct Tile<'a, T> {
    pub strip: &'a mut Strip<T>,
    /// The points that this tile answers for.
    pub points: Range<usize>,
}

/// Some steps of the points that a rank owns.
pub struct Sweep<'a, T> {
    pub scheme: &'a Scheme<T>,
    pub points: Range<usize>,
    pub steps: usize,
}

impl<T: Number> Scheme<T> {
    fn tile_blocks() -> usize {
        TILE_BYTES / size_of::<Triple<T>>()
    }

    /// How many steps to take between cuts that lie `width` points apart, so that the halos add
    /// about a tenth to the work.
    pub fn steps_per_sweep(&self, width: usize) -> usize {
        let width = width.min(Self::tile_blocks() * BLOCK);
        let uncut = width >= self.points;
        if uncut { MOST_STEPS } else { (width / (12 * self.reach())).clamp(1, MOST_STEPS) }
    }

    /// The points whose values decide those of `points` after `steps` steps.
    pub fn domain_of_dependence(&self, points: &Range<usize>, steps: usize) -> Range<usize> {
        let depth = steps * self.reach() + MARGIN;
        points.start.saturating_sub(depth)..(points.end + depth).min(self.points)
    }
}

impl<T: Number> Sweep<'_, T> {
    /// The blocks of a tile that must take step number `step` of the sweep.
    pub fn active_blocks(&self, tile: &Tile<T>, step: usize) -> Range<usize> {
        blocks_of(&self.scheme.domain_of_dependence(&tile.points, self.steps - step))
    }

    /// Has `evolve` take all the steps on each tile of `strip`. Each of the `workers` takes one
    /// span of the strip, in parallel, and comes with a strip to copy tiles into.
    pub fn run<W: Send>(
        &self,
        strip: &mut Strip<T>,
        workers: &mut [(W, Strip<T>)],
        evolve: impl Fn(&mut W, Tile<T>) + Sync,
    ) {
        let owned = blocks_of(&self.points);
        if workers.len() == 1 && owned.len() <= Scheme::<T>::tile_blocks() {
            return evolve(&mut workers[0].0, Tile { strip, points: self.points.clone() });
        }
        let (sets, stored) = (strip.sets, strip.blocks());
        let place = |block: usize| (block.clamp(stored.start, stored.end) - stored.start) * sets;
        let (halo, span_blocks) = (self.halo_blocks(), owned.len().div_ceil(workers.len()));
        let copy =
            |blocks: Range<usize>| strip.triples[place(blocks.start)..place(blocks.end)].to_vec();
        let surroundings: Vec<_> = (owned.clone().step_by(span_blocks))
            .map(|start| (start, (start + span_blocks).min(owned.end)))
            .map(|(start, end)| {
                (start, copy(start.saturating_sub(halo)..start), copy(end..end + halo))
            })
            .collect();

        let alone = workers.len() == 1;
        let spans =
            strip.triples[place(owned.start)..place(owned.end)].chunks_mut(span_blocks * sets);
        let tasks: Vec<_> = spans.zip(surroundings).zip(workers).collect();
        let work = |((triples, (first_block, before, after)), (worker, copy)): (
            (_, _),
            &mut (W, Strip<T>),
        )| {
            copy.sets = sets;
            self.run_span(Span { first_block, before, triples, after }, copy, |tile| {
                evolve(worker, tile)
            });
        };
        if alone { tasks.into_iter().for_each(work) } else { tasks.into_par_iter().for_each(work) }
    }

    /// The depth of a tile's halo, with its padding block.
    fn halo_blocks(&self) -> usize {
        (self.steps * self.scheme.reach() + MARGIN).div_ceil(BLOCK) + 1
    }

    fn run_span(&self, span: Span<T>, copy: &mut Strip<T>, mut evolve: impl FnMut(Tile<T>)) {
        let Span { first_block, mut before, triples, after } = span;
        let (sets, halo) = (copy.sets, self.halo_blocks() * copy.sets);
        let blocks = triples.len() / sets;
        let tiles = blocks.div_ceil(Scheme::<T>::tile_blocks());
        for tile in 0..tiles {
            let (first, end) = (tile * blocks / tiles, (tile + 1) * blocks / tiles);
            let (own, ahead) = (first * sets..end * sets, (end * sets + halo).min(triples.len()));
            copy.first_block = first_block + first - before.len() / sets;
            copy.triples.clear();
            copy.triples.extend_from_slice(&before);
            copy.triples.extend_from_slice(&triples[own.start..ahead]);
            copy.triples.extend_from_slice(&after[..(own.end + halo - ahead).min(after.len())]);

            // The next tile needs the end of this one as it was before the steps.
            let inside = before.len()..before.len() + own.len();
            before.clear();
            before.extend_from_slice(&copy.triples[inside.end.saturating_sub(halo)..inside.end]);

            let points = points_of(first_block + first..first_block + end);
            let points = points.start.max(self.points.start)..points.end.min(self.points.end);
            evolve(Tile { strip: copy, points });
            triples[own].copy_from_slice(&copy.triples[inside]);
        }
    }
}

/// One worker's blocks, between copies of what lay around them before the sweep.
struct Span<'a, T> {
    first_block: usize,
    before: Vec<Triple<T>>,
    triples: &'a mut [Triple<T>],
    after: Vec<Triple<T>>,
}

//! Several steps of a long strip, a cache-sized tile at a time.
//!
//! A tile is copied out with a halo as deep as all its steps reach, stepped by itself, and copied
//! back. The halo is computed twice, by the same operations, so no bit depends on the cuts.
//! Ranks overlap in the same way. A strip of eight functions is short, and is never cut.

use std::ops::Range;

use rayon::prelude::*;

use super::block::{BLOCK, Block, Packing, Triple};
use super::{Number, Scheme, Strip};

/// After any step, values are right this many points beyond a tile's own. That covers
/// interpolation, and the closures of an edge that lies near a cut.
pub const MARGIN: usize = 20;

/// What a tile and its coefficients may take of a second-level cache.
const TILE_BYTES: usize = 768 << 10;

/// The most steps in a sweep; more would save no time.
pub const MAX_STEPS: usize = 32;

/// A part of a strip, to be stepped by itself.
pub struct Tile<'a, T> {
    pub strip: &'a mut Strip<T>,
    /// The points that this tile owns, without its halo.
    pub points: Range<usize>,
}

/// Some steps of the points that a rank owns.
pub struct Sweep<'a, T> {
    pub scheme: &'a Scheme<T>,
    pub points: Range<usize>,
    pub steps: usize,
}

impl<T: Number> Scheme<T> {
    fn tile_blocks(&self) -> usize {
        // Two buffers of three fields that are not rings, and up to eight coefficients. Each later
        // Taylor term has five coefficients and what is pending.
        let later_terms = if self.integrator.is_nested { 0 } else { self.integrator.order - 1 };
        TILE_BYTES / size_of::<Block<T>>() / (3 * 2 + 8 + 6 * later_terms)
    }

    /// How many steps to take between cuts that lie `width` points apart, so that the halos add
    /// about a tenth to the work.
    pub fn steps_per_sweep(&self, width: usize) -> usize {
        let width = width.min(self.tile_blocks() * BLOCK);
        let uncut = width >= self.points;
        if uncut { MAX_STEPS } else { (width / (12 * self.reach())).clamp(1, MAX_STEPS) }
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
        let points = self.scheme.domain_of_dependence(&tile.points, self.steps - step);
        self.scheme.packing.blocks_of(&points)
    }

    /// Calls `evolve` with a worker, a strip's index and a tile, to take all the steps on that tile.
    /// All strips do one tile before the next, while its coefficients are in the cache.
    ///
    /// The `workers` take one span of the points each, in parallel. Each has a scratch strip for
    /// its copy of a tile.
    pub fn run<W: Send>(
        &self,
        strips: Vec<&mut Strip<T>>,
        workers: &mut [(W, Strip<T>)],
        evolve: impl Fn(&mut W, usize, Tile<T>) + Sync,
    ) {
        let (owned, alone) = (Packing::Points.blocks_of(&self.points), workers.len() == 1);
        let is_short = alone && owned.len() <= self.scheme.tile_blocks();
        if is_short || self.scheme.packing == Packing::Functions {
            for (index, strip) in strips.into_iter().enumerate() {
                evolve(&mut workers[0].0, index, Tile { strip, points: self.points.clone() });
            }
            return;
        }
        let span_blocks = owned.len().div_ceil(workers.len());
        let mut tasks: Vec<_> = workers.iter_mut().map(|worker| (worker, Vec::new())).collect();
        for strip in strips {
            for (task, span) in tasks.iter_mut().zip(self.spans(strip, span_blocks)) {
                task.1.push(span);
            }
        }
        let work = |((worker, copy), mut spans): (&mut (W, Strip<T>), Vec<Span<T>>)| {
            let blocks = spans.first().map_or(0, |span| span.triples.len() / span.sets);
            let tiles = blocks.div_ceil(self.scheme.tile_blocks());
            for tile in 0..tiles {
                for (index, span) in spans.iter_mut().enumerate() {
                    let places = tile * blocks / tiles..(tile + 1) * blocks / tiles;
                    self.run_tile(span, places, copy, |tile| evolve(worker, index, tile));
                }
            }
        };
        if alone { tasks.into_iter().for_each(work) } else { tasks.into_par_iter().for_each(work) }
    }

    /// The depth of a tile's halo, with its padding block.
    fn halo_blocks(&self) -> usize {
        (self.steps * self.scheme.reach() + MARGIN).div_ceil(BLOCK) + 1
    }

    /// Cuts the owned blocks of a strip into spans of this length.
    fn spans<'s>(
        &self,
        strip: &'s mut Strip<T>,
        length: usize,
    ) -> impl Iterator<Item = Span<'s, T>> {
        let (owned, stored, sets) =
            (Packing::Points.blocks_of(&self.points), strip.blocks(), strip.sets);
        let place = |block: usize| (block.clamp(stored.start, stored.end) - stored.start) * sets;
        let copy = |first: usize, end: usize| strip.triples[place(first)..place(end)].to_vec();
        let surround = |start: usize| {
            let (end, halo) = ((start + length).min(owned.end), self.halo_blocks());
            (start, copy(start.saturating_sub(halo), start), copy(end, end + halo))
        };
        let surroundings: Vec<_> = owned.clone().step_by(length).map(surround).collect();
        let parts = strip.triples[place(owned.start)..place(owned.end)].chunks_mut(length * sets);
        parts.zip(surroundings).map(move |(triples, (first_block, before, after))| Span {
            first_block,
            sets,
            before,
            triples,
            after,
        })
    }

    /// Steps the next tile of a span, which has the blocks at these places in it.
    fn run_tile(
        &self,
        span: &mut Span<T>,
        places: Range<usize>,
        copy: &mut Strip<T>,
        evolve: impl FnOnce(Tile<T>),
    ) {
        let Span { first_block, sets, ref mut before, ref mut triples, ref after } = *span;
        let (own, halo) = (places.start * sets..places.end * sets, self.halo_blocks() * sets);
        let ahead = (own.end + halo).min(triples.len());
        (copy.first_block, copy.sets) = (first_block + places.start - before.len() / sets, sets);
        copy.triples.clear();
        copy.triples.extend_from_slice(before);
        copy.triples.extend_from_slice(&triples[own.start..ahead]);
        copy.triples.extend_from_slice(&after[..(own.end + halo - ahead).min(after.len())]);

        // The next tile needs the end of this one as it was before the steps.
        let inside = before.len()..before.len() + own.len();
        before.clear();
        before.extend_from_slice(&copy.triples[inside.end.saturating_sub(halo)..inside.end]);

        let points =
            Packing::Points.points_of(first_block + places.start..first_block + places.end);
        let points = points.start.max(self.points.start)..points.end.min(self.points.end);
        evolve(Tile { strip: copy, points });
        triples[own].copy_from_slice(&copy.triples[inside]);
    }
}

/// One worker's blocks, between copies of what lay around them before the sweep.
struct Span<'a, T> {
    first_block: usize,
    sets: usize,
    before: Vec<Triple<T>>,
    triples: &'a mut [Triple<T>],
    after: Vec<Triple<T>>,
}

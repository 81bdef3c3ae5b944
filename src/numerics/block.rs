//! How grid functions lie in memory.
//!
//! A block holds 64 neighbouring points as 8 rows of 8 lanes, with point p in row p mod 8 and lane
//! p div 8. A point's neighbours are then in the same lane of the next rows, so a stencil works on
//! whole, aligned rows. Blocks are numbered from the ghost block before point 0.

use std::ops::Range;

use pulp::Simd;

use super::lanes::{Number, Vector};

pub const ROWS: usize = 8;
pub const LANES: usize = 8;
pub const BLOCK: usize = ROWS * LANES;

/// The places of the three fields in a [`Triple`].
pub const Z: usize = 0;
pub const Y: usize = 1;
pub const V: usize = 2;

/// The blocks in a ring buffer. A stage reads three, and a power of two is quicker to index.
pub const RING: usize = 4;

pub type Triple<T> = [Block<T>; 3];

pub fn block_of(point: usize) -> usize {
    point / BLOCK + 1
}

/// The blocks that hold a non-empty range of points.
pub fn blocks_of(points: &Range<usize>) -> Range<usize> {
    block_of(points.start)..block_of(points.end - 1) + 1
}

/// The points of a range of blocks, without the ghosts before point 0.
pub fn points_of(blocks: Range<usize>) -> Range<usize> {
    blocks.start.saturating_sub(1) * BLOCK..blocks.end.saturating_sub(1) * BLOCK
}

/// One grid function at 64 points. A double-double has its 64 high words first.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Block<T>([T; BLOCK]);

impl<T: Number> Default for Block<T> {
    fn default() -> Self {
        Self([T::default(); BLOCK])
    }
}

impl<T: Number> Block<T> {
    /// Where a point lies in its block. The map is its own inverse.
    #[inline(always)]
    pub fn slot(point: usize) -> usize {
        point % ROWS * LANES + point % BLOCK / ROWS
    }

    #[inline(always)]
    pub fn words(&self) -> &[f64] {
        bytemuck::cast_slice(&self.0)
    }

    #[inline(always)]
    pub fn words_mut(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(&mut self.0)
    }

    #[inline(always)]
    pub fn at_slot(&self, slot: usize) -> T {
        T::from_words(
            #[inline(always)]
            |word| self.words()[word * BLOCK + slot],
        )
    }

    #[inline(always)]
    pub fn set_slot(&mut self, slot: usize, value: T) {
        for word in 0..T::WORDS {
            self.words_mut()[word * BLOCK + slot] = value.word(word);
        }
    }

    #[inline(always)]
    pub fn get(&self, point: usize) -> T {
        self.at_slot(Self::slot(point))
    }

    #[inline(always)]
    pub fn set(&mut self, point: usize, value: T) {
        self.set_slot(Self::slot(point), value);
    }

    /// The vector that begins at a slot.
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S, slot: usize) -> T::Vector<S> {
        Vector::from_words(
            simd,
            #[inline(always)]
            |word| {
                let lanes = &self.words()[word * BLOCK + slot..][..S::F64_LANES];
                bytemuck::pod_read_unaligned(bytemuck::cast_slice(lanes))
            },
        )
    }

    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, slot: usize, vector: T::Vector<S>) {
        let vector = vector.normalised();
        for word in 0..T::WORDS {
            let lanes = &mut self.words_mut()[word * BLOCK + slot..][..S::F64_LANES];
            lanes.copy_from_slice(bytemuck::cast_slice(&[vector.word(word)]));
        }
    }
}

/// The fields of one real function on a run of blocks: Z, y and v, and perhaps three more.
///
/// The first and the last block only pad it, so that every other block has two neighbours.
pub struct Strip<T> {
    pub(super) first_block: usize,
    /// Triples in a block: 1, or 2 with gauge fields.
    pub(super) sets: usize,
    /// All ones, or [`RING`] − 1 in a strip that keeps only the last blocks that were written.
    pub(super) mask: usize,
    pub(super) triples: Vec<Triple<T>>,
}

impl<T: Number> Default for Strip<T> {
    fn default() -> Self {
        Self::zeros(0..0, 1)
    }
}

impl<T: Number> Strip<T> {
    pub fn zeros(blocks: Range<usize>, sets: usize) -> Self {
        let triples = vec![Triple::default(); blocks.len() * sets];
        Self { first_block: blocks.start, sets, mask: usize::MAX, triples }
    }

    pub fn blocks(&self) -> Range<usize> {
        self.first_block..self.first_block + self.triples.len() / self.sets
    }

    /// Becomes a copy of some blocks of another strip.
    pub fn copy_of(&mut self, other: &Self, blocks: Range<usize>) {
        (self.first_block, self.sets) = (blocks.start, other.sets);
        self.triples.clear();
        self.triples.extend_from_slice(&other.triples[other.places(blocks)]);
    }

    /// Takes some blocks from another strip.
    pub fn adopt(&mut self, other: &Self, blocks: Range<usize>) {
        let places = self.places(blocks.clone());
        self.triples[places].copy_from_slice(&other.triples[other.places(blocks)]);
    }

    fn places(&self, blocks: Range<usize>) -> Range<usize> {
        (blocks.start - self.first_block) * self.sets..(blocks.end - self.first_block) * self.sets
    }

    /// A block and its neighbours by its place in the strip, for callers that know `sets`.
    #[inline(always)]
    pub(super) fn around(&self, place: usize, sets: usize, set: usize) -> [&Triple<T>; 3] {
        let at = |place: usize| &self.triples[(place & self.mask) * sets + set];
        [at(place - 1), at(place), at(place + 1)]
    }

    #[inline(always)]
    pub(super) fn at_mut(&mut self, place: usize, sets: usize, set: usize) -> &mut Triple<T> {
        &mut self.triples[(place & self.mask) * sets + set]
    }

    #[inline(always)]
    pub(super) fn triple(&self, block: usize, set: usize) -> &Triple<T> {
        &self.triples[((block - self.first_block) & self.mask) * self.sets + set]
    }

    #[inline(always)]
    pub(super) fn triple_mut(&mut self, block: usize, set: usize) -> &mut Triple<T> {
        self.at_mut(block - self.first_block, self.sets, set)
    }

    #[inline(always)]
    pub fn block(&self, block: usize, field: usize) -> &Block<T> {
        &self.triple(block, field / 3)[field % 3]
    }

    #[inline(always)]
    pub fn block_mut(&mut self, block: usize, field: usize) -> &mut Block<T> {
        &mut self.triple_mut(block, field / 3)[field % 3]
    }

    #[inline(always)]
    pub fn get(&self, field: usize, point: usize) -> T {
        self.block(block_of(point), field).get(point)
    }

    #[inline(always)]
    pub fn set(&mut self, field: usize, point: usize, value: T) {
        self.block_mut(block_of(point), field).set(point, value);
    }

    /// The first of these points at which some field is not finite.
    pub fn first_not_finite(&self, points: &Range<usize>) -> Option<usize> {
        let fields = || 0..3 * self.sets;
        let sound =
            |block: &Block<T>| block.words().iter().fold(true, |all, word| all & word.is_finite());
        let suspects = blocks_of(points)
            .filter(|&block| !fields().all(|field| sound(self.block(block, field))));
        let candidates = suspects.flat_map(|block| points_of(block..block + 1));
        candidates
            .filter(|point| points.contains(point))
            .find(|&point| fields().any(|field| !self.get(field, point).value().is_finite()))
    }

    /// One double of a number; `plane` counts the words of each field in turn.
    pub fn word(&self, plane: usize, point: usize) -> f64 {
        self.get(plane / T::WORDS, point).word(plane % T::WORDS)
    }

    pub fn set_word(&mut self, plane: usize, point: usize, value: f64) {
        let words = self.block_mut(block_of(point), plane / T::WORDS).words_mut();
        words[plane % T::WORDS * BLOCK + Block::<T>::slot(point)] = value;
    }
}

//! The evolved fields on a run of blocks.

use std::ops::Range;

use super::block::{LANES, Packing, ROWS, Row, Triple};
use super::lanes::Number;

/// The blocks in a ring buffer. A stage reads three, and a power of two is quicker to index.
pub const RING: usize = 4;

/// Z, y and v, and perhaps three more fields, of as many real functions as its packing holds.
///
/// The first and the last block only pad it, so that every other block has two neighbours.
pub struct Strip<T> {
    pub(super) packing: Packing,
    pub(super) first_block: usize,
    /// Triples in a block: 1, or 2 with gauge fields.
    pub(super) sets: usize,
    /// All ones, or [`RING`] − 1 in a strip that keeps only the last blocks that were written.
    pub(super) mask: usize,
    pub(super) triples: Vec<Triple<T>>,
}

/// A strip's triples by their block's place in it. Unlike the strip, it stays in registers.
#[derive(Clone, Copy)]
pub(super) struct StripView<Triples> {
    triples: Triples,
    mask: usize,
    sets: usize,
}

impl<'a, T> StripView<&'a [Triple<T>]> {
    #[inline(always)]
    pub fn at(self, place: usize, set: usize) -> &'a Triple<T> {
        &self.triples[(place & self.mask) * self.sets + set]
    }

    /// A block between its neighbours.
    #[inline(always)]
    pub fn around(self, place: usize, set: usize) -> [&'a Triple<T>; 3] {
        [self.at(place - 1, set), self.at(place, set), self.at(place + 1, set)]
    }
}

impl<T> StripView<&mut [Triple<T>]> {
    #[inline(always)]
    pub fn at_mut(&mut self, place: usize, set: usize) -> &mut Triple<T> {
        &mut self.triples[(place & self.mask) * self.sets + set]
    }
}

impl<T: Number> Default for Strip<T> {
    fn default() -> Self {
        Self::zeros(Packing::Points, 0..0, 1)
    }
}

impl<T: Number> Strip<T> {
    pub fn zeros(packing: Packing, blocks: Range<usize>, sets: usize) -> Self {
        let triples = vec![Triple::default(); blocks.len() * sets];
        Self { packing, first_block: blocks.start, sets, mask: usize::MAX, triples }
    }

    pub fn blocks(&self) -> Range<usize> {
        self.first_block..self.first_block + self.triples.len() / self.sets
    }

    /// `sets` must be the strip's own. A caller that knows it at compile time saves a product.
    #[inline(always)]
    pub(super) fn view(&self, sets: usize) -> StripView<&[Triple<T>]> {
        StripView { triples: &self.triples, mask: self.mask, sets }
    }

    #[inline(always)]
    pub(super) fn view_mut(&mut self, sets: usize) -> StripView<&mut [Triple<T>]> {
        StripView { triples: &mut self.triples, mask: self.mask, sets }
    }

    #[inline(always)]
    pub(super) fn triple(&self, block: usize, set: usize) -> &Triple<T> {
        &self.triples[((block - self.first_block) & self.mask) * self.sets + set]
    }

    #[inline(always)]
    pub(super) fn triple_mut(&mut self, block: usize, set: usize) -> &mut Triple<T> {
        &mut self.triples[((block - self.first_block) & self.mask) * self.sets + set]
    }

    #[inline(always)]
    fn row(&self, packing: Packing, field: usize, point: usize) -> &Row<T> {
        &self.triple(packing.block_of(point), field / 3)[field % 3][point % ROWS]
    }

    #[inline(always)]
    fn row_mut(&mut self, field: usize, point: usize) -> &mut Row<T> {
        &mut self.triple_mut(self.packing.block_of(point), field / 3)[field % 3][point % ROWS]
    }

    /// A field of one of the strip's functions.
    #[inline(always)]
    pub fn get(&self, function: usize, field: usize, point: usize) -> T {
        self.row(self.packing, field, point).get(self.packing.lane(point, function))
    }

    #[inline(always)]
    pub fn set(&mut self, function: usize, field: usize, point: usize, value: T) {
        let lane = self.packing.lane(point, function);
        self.row_mut(field, point).set(lane, value);
    }

    /// A field of all `N` functions that the strip holds.
    #[inline(always)]
    pub fn get_all<const N: usize>(&self, field: usize, point: usize) -> [T; N] {
        let packing = Packing::holding(N);
        let (row, mut values) = (self.row(packing, field, point), [T::default(); N]);
        for (function, value) in values.iter_mut().enumerate() {
            *value = row.get(packing.lane(point, function));
        }
        values
    }

    /// Adds one of the `changes` to a field of each of its functions.
    #[inline(always)]
    pub fn add_all(&mut self, field: usize, point: usize, changes: &[f64; LANES]) {
        let packing = self.packing;
        let row = self.row_mut(field, point);
        match packing {
            Packing::Points => {
                let lane = packing.lane(point, 0);
                row.set(lane, row.get(lane) + changes[0]);
            }
            Packing::Functions => *row = Row::from_lanes(|lane| row.get(lane) + changes[lane]),
        }
    }

    /// The first of the strip's functions that is not finite at one of these points, and where.
    pub fn first_not_finite(&self, points: &Range<usize>) -> Option<(usize, usize)> {
        let is_sound = |triple: &Triple<T>| {
            let words = triple.as_flattened().iter().flat_map(Row::words);
            words.fold(true, |all, word| all & word.is_finite())
        };
        let suspects = (self.packing.blocks_of(points))
            .filter(|&block| !(0..self.sets).all(|set| is_sound(self.triple(block, set))));
        let suspects = suspects.flat_map(|block| self.packing.points_of(block..block + 1));
        let suspects: Vec<usize> = suspects.filter(|point| points.contains(point)).collect();
        let fails = |&(function, point): &(usize, usize)| {
            (0..3 * self.sets).any(|field| !self.get(function, field, point).value().is_finite())
        };
        (0..self.packing.functions())
            .find_map(|function| suspects.iter().map(|&point| (function, point)).find(fails))
    }

    /// One double of a number; `plane` counts the words of each field in turn.
    pub fn word(&self, function: usize, plane: usize, point: usize) -> f64 {
        self.get(function, plane / T::WORDS, point).word(plane % T::WORDS)
    }

    pub fn set_word(&mut self, function: usize, plane: usize, point: usize, value: f64) {
        let (field, word) = (plane / T::WORDS, plane % T::WORDS);
        let old = self.get(function, field, point);
        let new = T::from_words(|index| if index == word { value } else { old.word(index) });
        self.set(function, field, point, new);
    }
}

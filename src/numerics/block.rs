//! How numbers lie in memory: in rows of 8 lanes, and in blocks of 8 rows.
//!
//! Point p is in row p mod 8 of its block. A point's neighbours are then in the same lane of the
//! next rows, so a stencil works on whole, aligned rows. The [`Packing`] says what the lanes hold.
//! Blocks are numbered from the ghost block before point 0.

use std::ops::Range;

use pulp::Simd;

use super::lanes::{Number, Vector};

pub const ROWS: usize = 8;
pub const LANES: usize = 8;
/// The numbers in a block.
pub const BLOCK: usize = ROWS * LANES;

/// The places of the three fields in a [`Triple`].
pub const Z: usize = 0;
pub const Y: usize = 1;
pub const V: usize = 2;

pub type Block<T> = [Row<T>; ROWS];
pub type Triple<T> = [Block<T>; 3];

/// What the lanes of a row hold. No result depends on it.
///
/// A *profile* is a function of x that all lanes share, such as a coefficient. It has each point
/// once, so it takes a whole block of rows with `Points`, and one row a block with `Functions`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Packing {
    /// One function at points that lie 8 apart. A block has 64 points.
    #[default]
    Points,
    /// Eight functions at one point. A block has 8 points.
    Functions,
}

impl Packing {
    /// The packing with this many functions in a block.
    #[inline(always)]
    pub const fn holding(functions: usize) -> Self {
        if functions == 1 { Self::Points } else { Self::Functions }
    }

    /// The functions in a block.
    #[inline(always)]
    pub const fn functions(self) -> usize {
        LANES / self.profile_rows()
    }

    /// The rows that a profile has in a block.
    #[inline(always)]
    pub const fn profile_rows(self) -> usize {
        match self {
            Self::Points => ROWS,
            Self::Functions => 1,
        }
    }

    #[inline(always)]
    pub fn block_of(self, point: usize) -> usize {
        match self {
            Self::Points => point / BLOCK + 1,
            Self::Functions => point / ROWS + 1,
        }
    }

    /// The blocks that hold a non-empty range of points.
    pub fn blocks_of(self, points: &Range<usize>) -> Range<usize> {
        self.block_of(points.start)..self.block_of(points.end - 1) + 1
    }

    /// The points of a range of blocks, without the ghosts before point 0.
    pub fn points_of(self, blocks: Range<usize>) -> Range<usize> {
        let first_of = |block: usize| block.saturating_sub(1) * LANES * self.profile_rows();
        first_of(blocks.start)..first_of(blocks.end)
    }

    /// The lane of a point of one of a block's functions.
    #[inline(always)]
    pub fn lane(self, point: usize, function: usize) -> usize {
        match self {
            Self::Points => point % BLOCK / ROWS,
            Self::Functions => function,
        }
    }

    /// The row and the lane of a point in a profile that begins with the block `first_block`.
    #[inline(always)]
    pub fn in_profile(self, first_block: usize, point: usize) -> (usize, usize) {
        let place = self.block_of(point) - first_block;
        match self {
            Self::Points => (place * ROWS + point % ROWS, self.lane(point, 0)),
            Self::Functions => (place, point % ROWS),
        }
    }

    /// The points in the lanes of a profile's row, which is counted from block 0. Ghosts count as 0.
    pub fn profile_points(self, row: usize) -> [usize; LANES] {
        let (block, row) = (row / self.profile_rows(), row % self.profile_rows());
        let first = self.points_of(block..block + 1).start + row;
        std::array::from_fn(|lane| if block == 0 { 0 } else { first + lane * self.profile_rows() })
    }

    /// A profile's values for a vector of a block. `profile_row` gives the rows that it has there.
    #[inline(always)]
    pub(super) fn load_profile<'a, T: Number, S: Simd>(
        self,
        simd: S,
        profile_row: impl FnOnce(usize) -> &'a Row<T>,
        row: usize,
        lane: usize,
    ) -> T::Vector<S> {
        match self {
            Self::Points => profile_row(row).load(simd, lane),
            Self::Functions => profile_row(0).get(row).splat(simd),
        }
    }
}

/// Eight numbers. Double-doubles have their eight high words first.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Row<T>([T; LANES]);

impl<T: Number> Row<T> {
    #[inline(always)]
    pub fn from_lanes(value: impl Fn(usize) -> T) -> Self {
        let mut row = Self::default();
        for lane in 0..LANES {
            row.set(lane, value(lane));
        }
        row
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
    pub fn get(&self, lane: usize) -> T {
        T::from_words(
            #[inline(always)]
            |word| self.words()[word * LANES + lane],
        )
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: T) {
        for word in 0..T::WORDS {
            self.words_mut()[word * LANES + lane] = value.word(word);
        }
    }

    /// The vector that begins at a lane.
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S, lane: usize) -> T::Vector<S> {
        Vector::from_words(
            simd,
            #[inline(always)]
            |word| {
                let lanes = &self.words()[word * LANES + lane..][..S::F64_LANES];
                S::as_simd_f64s(lanes).0[0]
            },
        )
    }

    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, lane: usize, vector: T::Vector<S>) {
        let vector = vector.normalised();
        for word in 0..T::WORDS {
            let lanes = &mut self.words_mut()[word * LANES + lane..][..S::F64_LANES];
            S::as_mut_simd_f64s(lanes).0[0] = vector.word(word);
        }
    }
}

/// The first lane of each vector in a row.
#[inline(always)]
pub(super) fn vectors<S: Simd>() -> impl Iterator<Item = usize> {
    (0..LANES / S::F64_LANES).map(|vector| vector * S::F64_LANES)
}

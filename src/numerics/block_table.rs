//! Many functions of x, side by side in each block of 64 points.

use std::ops::Range;

use super::block::{Block, Packing, ROWS};

/// Its columns are functions, packed by points.
#[derive(Default)]
pub struct BlockTable<T = f64> {
    first_block: usize,
    columns: usize,
    entries: Vec<Block<T>>,
}

/// All columns of a table on a run of its blocks.
pub struct TablePiece<'a> {
    pub blocks: Range<usize>,
    pub(super) entries: &'a mut [Block<f64>],
}

impl<T> BlockTable<T> {
    #[inline(always)]
    pub(super) fn at(&self, block: usize) -> &[Block<T>] {
        &self.entries[(block - self.first_block) * self.columns..][..self.columns]
    }
}

impl BlockTable {
    pub fn zeros(blocks: Range<usize>, columns: usize) -> Self {
        let entries = vec![Block::default(); blocks.len() * columns];
        Self { first_block: blocks.start, columns, entries }
    }

    pub fn get(&self, column: usize, point: usize) -> f64 {
        let packing = Packing::Points;
        self.at(packing.block_of(point))[column][point % ROWS].get(packing.lane(point, 0))
    }

    pub fn set(&mut self, column: usize, point: usize, value: f64) {
        let (packing, columns) = (Packing::Points, self.columns);
        let entry =
            &mut self.entries[(packing.block_of(point) - self.first_block) * columns + column];
        entry[point % ROWS].set(packing.lane(point, 0), value);
    }

    /// It must have a column.
    pub fn whole(&mut self) -> TablePiece<'_> {
        let blocks = self.first_block..self.first_block + self.entries.len() / self.columns;
        TablePiece { blocks, entries: &mut self.entries }
    }
}

impl TablePiece<'_> {
    /// Cuts it into pieces of at most this many blocks.
    pub fn split(self, length: usize) -> impl Iterator<Item = Self> {
        let columns = self.entries.len() / self.blocks.len();
        let pieces = self.entries.chunks_mut(length * columns).zip(self.blocks.step_by(length));
        pieces.map(move |(entries, first)| Self {
            blocks: first..first + entries.len() / columns,
            entries,
        })
    }
}

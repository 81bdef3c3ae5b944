//! A list that is divided evenly among the ranks, whatever their layout.

use std::ops::Range;

use super::World;

impl World {
    /// This rank's portion of so many items. It may be empty, but the root has the first item.
    pub fn portion(&self, count: usize) -> Range<usize> {
        self.portion_of(self.rank, count)
    }

    pub fn portion_of(&self, rank: usize, count: usize) -> Range<usize> {
        (rank * count).div_ceil(self.size)..((rank + 1) * count).div_ceil(self.size)
    }

    /// The rank whose portion has this item.
    pub fn holder(&self, item: usize, count: usize) -> usize {
        item * self.size / count
    }

    /// The ranks whose portions have some of these items, each with those.
    pub fn holders(&self, items: Range<usize>, count: usize) -> Vec<(usize, Range<usize>)> {
        let (mut holders, mut next) = (Vec::new(), items.start);
        while next < items.end {
            let rank = self.holder(next, count);
            let end = self.portion_of(rank, count).end.min(items.end);
            holders.push((rank, next..end));
            next = end;
        }
        holders
    }

    /// Collective. All `count` values, from each rank's portion of them.
    pub fn joined(&self, own: &[f64], count: usize) -> Vec<f64> {
        let mut all = vec![0.0; count];
        all[self.portion(count)].copy_from_slice(own);
        self.sum(bytemuck::cast_slice_mut(&mut all));
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_is_in_the_portion_of_its_holder() {
        for (size, count) in [(1, 5), (3, 7), (7, 3), (4, 4), (64, 1)] {
            let world = World { size, ..World::serial() };
            let portions = (0..size).map(|rank| (rank, world.portion_of(rank, count)));
            let held: Vec<_> = portions.filter(|(_, items)| !items.is_empty()).collect();
            assert_eq!(world.holders(0..count, count), held);
            assert!(held.into_iter().flat_map(|(_, items)| items).eq(0..count));
        }
    }
}

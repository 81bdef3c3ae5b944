//! The kernel's coefficients on one rank, from the background's wave operator:
//!
//! ```text
//! a₁ = c1    a₂ = c2    a₃ = c3 + κ    a₄ = c4 − κ c1    a₅ = −α² V − κ a₃
//! ```
//!
//! a₁ and a₂ are stored times [`Scheme::per_difference`]. Only a₅ depends on the mode. It is stored
//! for each l and parity on a stationary slicing, and made when it is needed on any other.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::{PotentialIn, System};
use crate::geometry::OperatorSampler;
use crate::numerics::{BLOCK, Block, Number, Scheme, points_of};
use crate::physics::{Mode, Parity};

/// Blocks that are set up together; their temporary values stay in the cache.
const BATCH: usize = 16;

/// The coefficients at one time.
#[derive(Clone)]
struct CoefficientTable<T> {
    shared: Vec<[Block<T>; 4]>,
    /// α²/r² and 1/r.
    radial: Vec<[Block<T>; 2]>,
}

pub struct Coefficients<T> {
    potential: Arc<dyn PotentialIn<T>>,
    system: Arc<System>,
    blocks: Range<usize>,
    /// One for each node of the step, or one for all times.
    tables: Vec<CoefficientTable<T>>,
    /// a₅ on a stationary slicing, for the [`distinct_potentials`].
    potentials: Vec<(Mode, Vec<Block<T>>)>,
    /// For each batch of a time-dependent slicing in double precision.
    samplers: Vec<OperatorSampler>,
}

/// Each l and parity among some modes, as its mode with m = 0.
pub fn distinct_potentials(modes: &[Mode]) -> Vec<Mode> {
    let mut distinct: Vec<_> = modes.iter().map(|&mode| Mode { m: 0, ..mode }).collect();
    distinct.sort_unstable();
    distinct.dedup();
    distinct
}

/// The coordinates of a block's slots. Those beyond an edge repeat it, and are never used.
fn coordinates<T: Number>(system: &System, block: usize) -> impl Iterator<Item = T> {
    let (grid, first) = (system.grid, points_of(block..block + 1).start);
    let place =
        move |slot| if block == 0 { 0 } else { (first + Block::<T>::slot(slot)).min(grid.cells) };
    (0..BLOCK).map(move |slot| grid.x(place(slot)))
}

impl<T: Number> Coefficients<T> {
    /// On a time-dependent slicing the tables wait for [`set_node`](Self::set_node). It uses the
    /// current thread pool if `parallel`.
    pub fn new(
        potential: Arc<dyn PotentialIn<T>>,
        system: Arc<System>,
        scheme: &Scheme<T>,
        blocks: Range<usize>,
        modes: &[Mode],
        parallel: bool,
    ) -> Self {
        let table = |radial: usize| CoefficientTable {
            shared: vec![Default::default(); blocks.len()],
            radial: vec![Default::default(); radial],
        };
        let (mut potentials, mut samplers) = (Vec::new(), Vec::new());
        let mass = system.background.mass();
        if !system.background.is_stationary() {
            for first in blocks.clone().step_by(BATCH).filter(|_| T::WORDS == 1) {
                let batch = first..(first + BATCH).min(blocks.end);
                let xs: Vec<f64> = batch.flat_map(|block| coordinates(&system, block)).collect();
                samplers.push(OperatorSampler::new(&system.background, &xs));
            }
            let tables = vec![table(blocks.len()); scheme.integrator.nodes.len()];
            return Self { potential, system, blocks, tables, potentials, samplers };
        }

        let (mut only, distinct) = (table(0), distinct_potentials(modes));
        potentials
            .extend(distinct.iter().map(|&mode| (mode, vec![Block::default(); blocks.len()])));
        let mut columns: Vec<_> =
            potentials.iter_mut().map(|(_, a5)| a5.chunks_mut(BATCH)).collect();
        let batches = only.shared.chunks_mut(BATCH).zip(blocks.clone().step_by(BATCH));
        let batches = batches
            .map(|batch| (batch, columns.iter_mut().flat_map(Iterator::next).collect::<Vec<_>>()));
        for_each(batches.collect(), parallel, |((shared, first), outputs)| {
            let mut radial = vec![Default::default(); shared.len()];
            evaluate(&system, scheme, T::of(0.0), first, shared, &mut radial);
            for (&mode, a5) in distinct.iter().zip(outputs) {
                potential.fill(scheme, mode, mass, shared, &radial, a5);
            }
        });
        Self { potential, system, blocks, tables: vec![only], potentials, samplers }
    }

    /// Computes the table of one node for time `t`. A stationary slicing has nothing to do.
    pub fn set_node(&mut self, scheme: &Scheme<T>, node: usize, t: T, parallel: bool) {
        if self.system.background.is_stationary() {
            return;
        }
        let CoefficientTable { shared, radial } = &mut self.tables[node];
        let batches = shared.chunks_mut(BATCH).zip(radial.chunks_mut(BATCH)).enumerate();
        for_each(batches.collect(), parallel, |(batch, (shared, radial))| {
            let first_block = self.blocks.start + batch * BATCH;
            match self.samplers.get(batch) {
                Some(sampler) => sample(scheme, sampler, t.value(), shared, radial),
                None => evaluate(&self.system, scheme, t, first_block, shared, radial),
            }
        });
    }

    /// Makes the last node of the step just taken the first of the next.
    pub fn carry_over(&mut self) {
        let last = self.tables.len() - 1;
        self.tables.swap(0, last);
    }

    fn places(&self, blocks: &Range<usize>) -> Range<usize> {
        blocks.start - self.blocks.start..blocks.end - self.blocks.start
    }

    fn table(&self, node: usize) -> &CoefficientTable<T> {
        &self.tables[node.min(self.tables.len() - 1)]
    }

    /// a₁ to a₄.
    pub fn shared(&self, node: usize, blocks: &Range<usize>) -> &[[Block<T>; 4]] {
        &self.table(node).shared[self.places(blocks)]
    }

    /// a₅ of a mode, which is put in `scratch` unless it is stored.
    pub fn own<'a>(
        &'a self,
        scheme: &Scheme<T>,
        mode: Mode,
        node: usize,
        blocks: &Range<usize>,
        scratch: &'a mut PotentialScratch<T>,
    ) -> &'a [Block<T>] {
        let places = self.places(blocks);
        let key = Mode { m: 0, ..mode };
        if let Ok(found) = self.potentials.binary_search_by_key(&key, |entry| entry.0) {
            return &self.potentials[found].1[places];
        }
        let wanted = Some((mode.l, mode.parity, blocks.clone()));
        if scratch.holds != wanted {
            let (table, mass) = (self.table(node), self.system.background.mass());
            let (shared, radial) = (&table.shared[places.clone()], &table.radial[places]);
            scratch.blocks.resize_with(blocks.len(), Block::default);
            self.potential.fill(scheme, mode, mass, shared, radial, &mut scratch.blocks);
            scratch.holds = wanted;
        }
        &scratch.blocks
    }
}

/// Space for one node's a₅, which modes that differ only in m can share within a step.
#[derive(Default)]
pub struct PotentialScratch<T> {
    holds: Option<(u32, Parity, Range<usize>)>,
    blocks: Vec<Block<T>>,
}

impl<T> PotentialScratch<T> {
    pub fn forget(&mut self) {
        self.holds = None;
    }
}

/// Runs `work` on each item, on the current thread pool if `parallel`.
pub fn for_each<I: Send>(items: Vec<I>, parallel: bool, work: impl Fn(I) + Send + Sync) {
    if parallel { items.into_par_iter().for_each(work) } else { items.into_iter().for_each(work) }
}

/// Stores c1 to c4, α²/r² and 1/r of one slot as the kernel needs them.
#[inline(always)]
fn store<T: Number>(
    values: [T; 6],
    scheme: &Scheme<T>,
    slot: usize,
    shared: &mut [Block<T>; 4],
    radial: &mut [Block<T>; 2],
) {
    let [c1, c2, c3, c4, weight, inverse_radius] = values;
    shared[0].set_slot(slot, c1 * scheme.per_difference);
    shared[1].set_slot(slot, c2 * scheme.per_difference);
    shared[2].set_slot(slot, c3 + scheme.damping);
    shared[3].set_slot(slot, c4 - c1 * scheme.damping);
    radial[0].set_slot(slot, weight);
    radial[1].set_slot(slot, inverse_radius);
}

fn evaluate<T: Number>(
    system: &System,
    scheme: &Scheme<T>,
    t: T,
    first_block: usize,
    shared: &mut [[Block<T>; 4]],
    radial: &mut [[Block<T>; 2]],
) {
    for ((shared, radial), block) in shared.iter_mut().zip(radial).zip(first_block..) {
        for (slot, x) in coordinates(system, block).enumerate() {
            store(system.background.operator(t, x).coefficients(), scheme, slot, shared, radial);
        }
    }
}

fn sample<T: Number>(
    scheme: &Scheme<T>,
    sampler: &OperatorSampler,
    t: f64,
    shared: &mut [[Block<T>; 4]],
    radial: &mut [[Block<T>; 2]],
) {
    let mut planes = [[[0.0; BLOCK]; BATCH]; 6];
    sampler.sample(t, planes.each_mut().map(|plane| plane[..shared.len()].as_flattened_mut()));
    for (block, (shared, radial)) in shared.iter_mut().zip(radial).enumerate() {
        let block = planes.each_ref().map(|plane| &plane[block]);
        (0..BLOCK).for_each(|slot| {
            store(block.map(|values| T::of(values[slot])), scheme, slot, shared, radial)
        });
    }
}

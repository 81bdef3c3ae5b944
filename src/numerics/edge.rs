//! The two ends of the grid: ghost points, and penalties for what enters.

use std::ops::Range;

use pulp::Simd;

use super::block::{BLOCK, Packing, ROWS, Row, Triple};
use super::kernel::WIDEST;
use super::lanes::{Number, Vector};
use super::{MAX_ORDER, Scheme, Strip};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    Inner = 0,
    Outer = 1,
}

impl Edge {
    pub const BOTH: [Self; 2] = [Self::Inner, Self::Outer];

    /// The point that lies `depth` points inside this edge.
    #[inline(always)]
    pub fn point(self, depth: usize, points: usize) -> usize {
        match self {
            Self::Inner => depth,
            Self::Outer => points - 1 - depth,
        }
    }
}

/// The condition `measure`·u = `target` on the characteristic that enters at an edge, for one step.
#[derive(Clone, Debug)]
pub struct Penalty<T> {
    pub edge: Edge,
    /// 0 for Z, y and v; 1 for the gauge fields.
    pub set: usize,
    /// Its Taylor terms. A constant has one.
    pub measure: Vec<[T; 3]>,
    /// For each stage, with one lane for each of the strip's functions.
    pub targets: [Row<T>; MAX_ORDER],
    /// |speed|/dx times the change of the fields that raises `measure`·u by 1 and leaves the other
    /// characteristics alone. It multiplies what vanishes for an exact solution, so its value at
    /// the start of the step will do.
    pub response: [T; 3],
    /// Its share at each of the `order` points next to the edge.
    pub profile: &'static [f64],
}

/// The fields at an edge in each stage so far, with one lane for each function.
pub type EdgeHistory<T> = [[Row<T>; 3]; MAX_ORDER];

/// The work at the edges for stencils of order 2 `H`. A vector of `S` holds some of a strip's `N`
/// functions at one point.
pub struct EdgeKernel<'a, T, S, const H: usize, const N: usize> {
    pub simd: S,
    pub scheme: &'a Scheme<T>,
}

impl<T: Number, S: Simd, const H: usize, const N: usize> EdgeKernel<'_, T, S, H, N> {
    const PACKING: Packing = Packing::holding(N);

    /// The first function of each vector.
    #[inline(always)]
    fn functions() -> impl Iterator<Item = usize> {
        (0..N / S::F64_LANES).map(|vector| vector * S::F64_LANES)
    }

    #[inline(always)]
    fn load(&self, triple: &Triple<T>, field: usize, point: usize, first: usize) -> T::Vector<S> {
        triple[field][point % ROWS].load(self.simd, Self::PACKING.lane(point, first))
    }

    /// Adds a stage's penalty on `input` to the points of `output` that lie in `block`.
    #[inline(always)]
    pub fn penalise(
        &self,
        Penalty { edge, set, measure, targets, response, profile }: &Penalty<T>,
        (stage, history): (usize, &mut EdgeHistory<T>),
        input: &Strip<T>,
        (block, output): (usize, &mut Strip<T>),
    ) {
        let (simd, points, packing) = (self.simd, self.scheme.points, Self::PACKING);
        let at_edge = input.triple(packing.block_of(edge.point(0, points)), *set);
        let output = output.triple_mut(block, *set);
        for first in Self::functions() {
            for (field, row) in history[stage].iter_mut().enumerate() {
                row.store::<S>(first, self.load(at_edge, field, edge.point(0, points), first));
            }
            let mut shortfall = targets[stage].load(simd, first);
            for (weights, fields) in measure.iter().zip(history[..=stage].iter().rev()) {
                for (weight, field) in weights.iter().zip(fields) {
                    shortfall = shortfall - weight.splat(simd) * field.load(simd, first);
                }
            }
            let shortfall = shortfall * self.scheme.weights[stage].rate.splat(simd);
            for (field, response) in response.iter().enumerate().filter(|r| r.1.value() != 0.0) {
                let change = shortfall * response.splat(simd);
                for (depth, &share) in profile[..2 * H].iter().enumerate() {
                    let point = edge.point(depth, points);
                    if packing.block_of(point) == block {
                        let old = self.load(output, field, point, first);
                        let new = old + change * T::of(share).splat(simd);
                        output[field][point % ROWS].store::<S>(packing.lane(point, first), new);
                    }
                }
            }
        }
    }

    /// Fills the ghost points in `blocks`: all of them, or those that the wave's stage reads.
    #[inline(always)]
    pub fn close(&self, edge: Edge, blocks: &Range<usize>, strip: &mut Strip<T>, all: bool) {
        if !all {
            return self.fill_ghosts::<2, 0>(edge, blocks, (strip, 0));
        }
        for set in 0..strip.sets {
            self.fill_ghosts::<3, 1>(edge, blocks, (strip, set));
        }
    }

    /// Fills those of `H` + `MORE` ghost points that lie in `blocks`, for the last `F` fields of a
    /// set, from the polynomials of degree 2 `H` through the points at the edge.
    #[inline(always)]
    fn fill_ghosts<const F: usize, const MORE: usize>(
        &self,
        edge: Edge,
        blocks: &Range<usize>,
        (strip, set): (&mut Strip<T>, usize),
    ) {
        let (simd, points, packing) = (self.simd, self.scheme.points, Self::PACKING);
        // The points that are read lie in at most two blocks.
        let home = packing.block_of(edge.point(0, points));
        let inward = packing.block_of(edge.point(2 * H, points));
        for first in Self::functions() {
            let sources = [strip.triple(home, set), strip.triple(inward, set)];
            let mut sums = [[T::of(0.0).splat(simd); F]; WIDEST];
            for (depth, weights) in self.scheme.extrapolation[..2 * H + 1].iter().enumerate() {
                let point = edge.point(depth, points);
                let source = sources[usize::from(packing.block_of(point) != home)];
                let mut values = [T::of(0.0).splat(simd); F];
                for (field, value) in values.iter_mut().enumerate() {
                    *value = self.load(source, 3 - F + field, point, first);
                }
                for (ghost, sums) in sums[..H + MORE].iter_mut().enumerate() {
                    let weight = weights[ghost].splat(simd);
                    for (field, sum) in sums.iter_mut().enumerate() {
                        *sum = weight.mul_add(values[field], *sum);
                    }
                }
            }
            for (ghost, sums) in sums[..H + MORE].iter().enumerate() {
                let (block, point) = match edge {
                    Edge::Inner => (0, BLOCK - 1 - ghost),
                    Edge::Outer => (packing.block_of(points + ghost), points + ghost),
                };
                if blocks.contains(&block) {
                    let (triple, lane) = (strip.triple_mut(block, set), packing.lane(point, first));
                    for (field, &sum) in sums.iter().enumerate() {
                        triple[3 - F + field][point % ROWS].store::<S>(lane, sum);
                    }
                }
            }
        }
    }
}

//! The two ends of the grid: ghost points, and penalties for what enters.

use pulp::Simd;

use super::block::{BLOCK, Strip, Triple, block_of};
use super::lanes::{Number, Vector};
use super::{Scheme, stencil};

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

/// The condition `measure`·u = `target` on the characteristic that enters at an edge.
#[derive(Clone, Copy, Debug)]
pub struct Penalty<T> {
    pub edge: Edge,
    /// The stage that it holds in.
    pub stage: usize,
    /// 0 for Z, y and v; 1 for the gauge fields.
    pub set: usize,
    pub measure: [T; 3],
    pub target: T,
    /// |speed|/dx times the change of the fields that raises `measure`·u by 1 and leaves the
    /// other characteristics alone.
    pub response: [T; 3],
}

impl<T: Number> Penalty<T> {
    /// Adds `weight` times the penalty on `input` to `output`.
    pub(super) fn apply(
        &self,
        scheme: &Scheme<T>,
        weight: T,
        input: &Strip<T>,
        output: &mut Strip<T>,
    ) {
        let fields = 3 * self.set..3 * self.set + 3;
        let at_edge = |field| input.get(field, self.edge.point(0, scheme.points));
        let terms = fields.clone().zip(self.measure).map(|(field, m)| m * at_edge(field));
        let shortfall = terms.fold(self.target, |rest, term| rest - term) * weight;
        for (field, response) in fields.zip(self.response).filter(|(_, r)| r.value() != 0.0) {
            for (depth, &share) in stencil::penalty_profile(scheme.order).iter().enumerate() {
                let point = self.edge.point(depth, scheme.points);
                output.set(field, point, output.get(field, point) + shortfall * response * share);
            }
        }
    }
}

/// Fills the ghost points of a set of fields, from the polynomials of degree 2 `H` through the
/// points at the edge. `scratch` is overwritten.
#[inline(always)]
pub(super) fn fill_ghosts<T: Number, S: Simd, const H: usize>(
    simd: S,
    scheme: &Scheme<T>,
    edge: Edge,
    (strip, set): (&mut Strip<T>, usize),
    scratch: &mut Triple<T>,
) {
    let (points, weights) = (scheme.points, &scheme.extrapolation[..=2 * H]);
    // The points that are read lie in at most two blocks.
    let (home, inward) = (block_of(edge.point(0, points)), block_of(edge.point(2 * H, points)));
    let sources = [strip.triple(home, set), strip.triple(inward, set)];
    for slot in (0..=H / S::F64_LANES).map(|vector| vector * S::F64_LANES) {
        let mut sums = [T::of(0.0).splat(simd); 3];
        for (depth, weight) in weights.iter().enumerate() {
            let (point, weight) = (edge.point(depth, points), weight.load(simd, slot));
            for (sum, field) in sums.iter_mut().zip(sources[usize::from(block_of(point) != home)]) {
                *sum = weight.mul_add(field.get(point).splat(simd), *sum);
            }
        }
        for (ghosts, sum) in scratch.iter_mut().zip(sums) {
            ghosts.store::<S>(slot, sum);
        }
    }
    for ghost in 0..H + 1 {
        let (block, point) = match edge {
            Edge::Inner => (0, BLOCK - 1 - ghost),
            Edge::Outer => (block_of(points + ghost), points + ghost),
        };
        for (field, ghosts) in strip.triple_mut(block, set).iter_mut().zip(&*scratch) {
            field.set(point, ghosts.at_slot(ghost));
        }
    }
}

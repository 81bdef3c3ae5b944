//! One time step of a run of blocks.
//!
//! The stages move through the blocks as a wavefront, each one block behind the one before, so
//! that what one writes is still in the first-level cache when the next reads it.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::block::{Block, RING, Strip, Triple, V, block_of, blocks_of, points_of};
use super::edge::{Edge, Penalty, fill_ghosts};
use super::kernel::{Coupling, Kernel};
use super::{MAX_NODES, Number, Scheme};

/// Stages in one wavefront. More of them would overflow the first-level cache.
const WAVEFRONT: usize = 5;

/// The blocks that a stage takes at a time. A ring must hold them and the two before them.
const STRIDE: usize = RING - 2;

/// No method has more buffers than this.
const MAX_BUFFERS: usize = 12;

/// The equation during one step. Each slice has one entry for each block of the strip, and there
/// is one slice for each of the integrator's nodes.
pub struct Terms<'a, T> {
    /// a₁ to a₄.
    pub shared: [&'a [[Block<T>; 4]]; MAX_NODES],
    /// a₅.
    pub own: [&'a [Block<T>]; MAX_NODES],
    /// Only for a strip with gauge fields.
    pub coupling: [&'a [Coupling<T>]; MAX_NODES],
    pub penalties: &'a [Penalty<T>],
    pub forcing: &'a Forcing,
}

/// A term of ∂t v on a few points.
#[derive(Default)]
pub struct Forcing {
    pub points: Range<usize>,
    /// Its values at those points. Those of stage s begin at s × `stride`.
    pub values: Vec<f64>,
    pub stride: usize,
}

/// One thread's buffers.
#[derive(Default)]
pub struct Scratch<T: Number> {
    /// u, and the result of each stage.
    buffers: Vec<Strip<T>>,
    /// Scratch space for Σ α Y, and for ghost values.
    temporary: Box<Triple<T>>,
}

/// The passes of each wavefront. The dissipation is the pass after the last stage.
fn wavefronts(stages: usize) -> impl Iterator<Item = Range<usize>> {
    let passes = stages + 1;
    let fronts = passes.div_ceil(WAVEFRONT);
    (0..fronts).map(move |front| front * passes / fronts..(front + 1) * passes / fronts)
}

impl<T: Number> Scheme<T> {
    /// Steps `blocks` of a strip. Where they end short of an edge of the grid, the last
    /// [`reach`](Self::reach) points come out wrong.
    pub fn step(
        &self,
        strip: &mut Strip<T>,
        blocks: Range<usize>,
        terms: &Terms<T>,
        scratch: &mut Scratch<T>,
    ) {
        let stages = &self.integrator.stages;
        if scratch.buffers.is_empty() {
            // A result that only the next pass of the same wavefront reads need not be kept.
            let summed = |pass: usize| stages.iter().any(|stage| stage.base.len() > pass);
            let passes = wavefronts(stages.len())
                .flat_map(|front| front.clone().map(move |pass| (pass, pass > front.start)));
            scratch.buffers.extend(passes.map(|(pass, follows)| Strip {
                mask: if follows && !summed(pass) { RING - 1 } else { usize::MAX },
                ..Strip::default()
            }));
        }
        for buffer in &mut scratch.buffers[1..] {
            (buffer.first_block, buffer.sets) = (strip.first_block, strip.sets);
            let needed =
                if buffer.mask == RING - 1 { RING * strip.sets } else { strip.triples.len() };
            if buffer.triples.len() < needed {
                buffer.triples.resize_with(needed, Triple::default);
            }
        }
        std::mem::swap(strip, &mut scratch.buffers[0]);
        let (buffers, temporary) = (&mut scratch.buffers[..], &mut *scratch.temporary);
        let (scheme, arch) = (self, self.arch);
        match self.order {
            2 => arch.dispatch(Step::<T, 1> { scheme, blocks, terms, buffers, temporary }),
            4 => arch.dispatch(Step::<T, 2> { scheme, blocks, terms, buffers, temporary }),
            6 => arch.dispatch(Step::<T, 3> { scheme, blocks, terms, buffers, temporary }),
            _ => arch.dispatch(Step::<T, 4> { scheme, blocks, terms, buffers, temporary }),
        }
        std::mem::swap(strip, &mut scratch.buffers[0]);
    }
}

/// Compiles `work` as a separate function with the same vector instructions, to keep the main loop
/// small.
macro_rules! out_of_line {
    ($simd:expr, $work:expr) => {
        $simd.vectorize(
            #[inline(always)]
            || $work,
        )
    };
}

struct Step<'a, T: Number, const H: usize> {
    scheme: &'a Scheme<T>,
    blocks: Range<usize>,
    terms: &'a Terms<'a, T>,
    buffers: &'a mut [Strip<T>],
    temporary: &'a mut Triple<T>,
}

impl<T: Number, const H: usize> WithSimd for Step<'_, T, H> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (scheme, Range { start, end }) = (self.scheme, self.blocks.clone());
        let difference = scheme.difference.first_chunk().expect("H weights");
        let kernel = Kernel { simd, difference, filter: &scheme.filter };
        let stages = scheme.integrator.stages.len();
        // Most blocks need the wave's stage alone.
        let has_gauge = self.buffers[0].sets > 1;
        let plain = if has_gauge { 0..0 } else { block_of(0) + 1..block_of(scheme.points - 1) };
        let forced = &self.terms.forcing.points;
        let forced = if forced.is_empty() { 0..0 } else { blocks_of(forced) };

        out_of_line!(simd, self.close_edges(simd, 0, start..end));
        for passes in wavefronts(stages) {
            for lead in (start..end + passes.len() - 1).step_by(STRIDE) {
                for (pass, lag) in passes.clone().zip(0..) {
                    let first = lead.saturating_sub(lag).max(start);
                    let after = (lead + STRIDE).saturating_sub(lag).min(end);
                    if pass == stages {
                        self.dissipate(&kernel, first..after);
                        continue;
                    }
                    self.wave_stage(&kernel, pass, first..after);
                    let is_forced = first < forced.end && forced.start < after;
                    if is_forced || first < plain.start || after > plain.end {
                        let special =
                            (first..after).filter(|block| is_forced || !plain.contains(block));
                        out_of_line!(
                            simd,
                            for block in special {
                                self.complete_stage(&kernel, pass, block)
                            }
                        );
                    }
                }
            }
        }
    }
}

/// Σ α Y of one set of fields, which is put in `sum` unless it is just u.
#[inline(always)]
fn base<'a, T: Number, S: Simd, const H: usize>(
    kernel: &Kernel<T, S, H>,
    weights: &[T],
    buffers: &'a [Strip<T>],
    (place, sets, set): (usize, usize, usize),
    sum: &'a mut Triple<T>,
) -> &'a Triple<T> {
    let state = &buffers[0].triples[place * sets + set];
    if weights.is_empty() {
        return state;
    }
    out_of_line!(kernel.simd, {
        let mut summands = [state; MAX_BUFFERS];
        for (summand, buffer) in summands.iter_mut().zip(&buffers[..weights.len()]) {
            *summand = &buffer.triples[place * sets + set];
        }
        kernel.combine(weights, &summands, sum);
    });
    sum
}

impl<T: Number, const H: usize> Step<'_, T, H> {
    #[inline(always)]
    fn wave_stage<S: Simd>(
        &mut self,
        kernel: &Kernel<T, S, H>,
        index: usize,
        blocks: Range<usize>,
    ) {
        let (stage, weights) = (&self.scheme.integrator.stages[index], &self.scheme.weights[index]);
        let (shared, own) = (self.terms.shared[stage.node], self.terms.own[stage.node]);
        let (earlier, later) = self.buffers.split_at_mut(index + 1);
        let (input, output) = (&earlier[index], &mut later[0]);
        let (first_block, sets) = (input.first_block, input.sets);
        for place in blocks.map(|block| block - first_block) {
            let base = base(kernel, &stage.base, earlier, (place, sets, 0), self.temporary);
            let (around, target) = (input.around(place, sets, 0), output.at_mut(place, sets, 0));
            kernel.wave_stage(around, (&shared[place], &own[place]), (weights, base), target);
        }
    }

    #[inline(always)]
    fn dissipate<S: Simd>(&mut self, kernel: &Kernel<T, S, H>, blocks: Range<usize>) {
        let [state, .., last] = self.buffers else { unreachable!("there is a stage") };
        let (first_block, sets) = (state.first_block, state.sets);
        for place in blocks.map(|block| block - first_block) {
            for set in 0..sets {
                kernel.dissipate(last.around(place, sets, set), state.at_mut(place, sets, set));
            }
        }
    }

    /// What a stage does in some blocks only: gauge fields, a forcing, and the edges.
    #[inline(always)]
    fn complete_stage<S: Simd>(&mut self, kernel: &Kernel<T, S, H>, index: usize, block: usize) {
        let (scheme, terms) = (self.scheme, self.terms);
        let (stage, weight) = (&scheme.integrator.stages[index], scheme.weights[index].rate);
        let (earlier, later) = self.buffers.split_at_mut(index + 1);
        let (input, output) = (&earlier[index], &mut later[0]);
        let (place, sets) = (block - input.first_block, input.sets);
        if sets > 1 {
            let inputs = [input.around(place, sets, 0), input.around(place, sets, 1)];
            let base = base(kernel, &stage.base, earlier, (place, sets, 1), self.temporary);
            let (coupling, target) =
                (&terms.coupling[stage.node][place], output.at_mut(place, sets, 1));
            out_of_line!(kernel.simd, kernel.gauge_stage(inputs, coupling, (weight, base), target));
        }

        let (forced, own) = (&terms.forcing.points, points_of(block..block + 1));
        let v = output.block_mut(block, V);
        for point in forced.start.max(own.start)..forced.end.min(own.end) {
            let value = terms.forcing.values[index * terms.forcing.stride + point - forced.start];
            v.set(point, v.get(point) + weight * value);
        }
        for penalty in terms.penalties {
            if penalty.stage == index && block_of(penalty.edge.point(0, scheme.points)) == block {
                penalty.apply(scheme, weight, input, output);
            }
        }
        self.close_edges(kernel.simd, index + 1, block..block + 1);
    }

    /// Fills a buffer's ghost points at the edges in `blocks`.
    #[inline(always)]
    fn close_edges<S: Simd>(&mut self, simd: S, buffer: usize, blocks: Range<usize>) {
        let (scheme, strip) = (self.scheme, &mut self.buffers[buffer]);
        for set in 0..strip.sets {
            if blocks.contains(&block_of(0)) {
                fill_ghosts::<T, S, H>(simd, scheme, Edge::Inner, (strip, set), self.temporary);
            }
            if blocks.contains(&block_of(scheme.points - 1)) {
                fill_ghosts::<T, S, H>(simd, scheme, Edge::Outer, (strip, set), self.temporary);
            }
        }
    }
}

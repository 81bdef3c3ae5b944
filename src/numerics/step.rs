//! One time step of a run of blocks.
//!
//! The stages move through the blocks as a wavefront, each one block behind the one before, so
//! that what one writes is still in the first-level cache when the next reads it.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::block::{Block, Strip, Triple, V, Y, block_of, points_of};
use super::edge::{Edge, Penalty, fill_ghosts};
use super::kernel::{Coupling, Kernel, Neighbourhood};
use super::{MOST_NODES, Number, Scheme};

/// Stages in one wavefront. More of them would overflow the first-level cache.
const WAVEFRONT: usize = 5;

/// No method has more buffers than this.
const MOST_BUFFERS: usize = 12;

/// The equation during one step. Each slice has one entry for each block of the strip, and there
/// is one slice for each of the integrator's nodes.
pub struct Terms<'a, T> {
    /// a₁ to a₄.
    pub shared: [&'a [[Block<T>; 4]]; MOST_NODES],
    /// a₅.
    pub own: [&'a [Block<T>]; MOST_NODES],
    /// Only for a strip with driven fields.
    pub coupling: [&'a [Coupling<T>]; MOST_NODES],
    pub penalties: &'a [Penalty<T>],
    pub forcing: &'a Forcing,
}

/// A term of ∂t v on a few points.
#[derive(Default)]
pub struct Forcing {
    pub points: Range<usize>,
    /// Its values at those points, for one stage after the other.
    pub values: Vec<f64>,
}

/// One thread's buffers for the stages.
#[derive(Default)]
pub struct Scratch<T> {
    buffers: Vec<Strip<T>>,
    base: Vec<Triple<T>>,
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
        scratch.base.resize_with(1, Triple::default);
        scratch.buffers.resize_with(self.integrator.buffers(), Strip::default);
        for buffer in &mut scratch.buffers[1..] {
            (buffer.first_block, buffer.sets) = (strip.first_block, strip.sets);
            if buffer.triples.len() < strip.triples.len() {
                buffer.triples.resize_with(strip.triples.len(), Triple::default);
            }
        }
        std::mem::swap(strip, &mut scratch.buffers[0]);
        let (buffers, base) = (&mut scratch.buffers[..], &mut scratch.base[0]);
        match self.order {
            2 => self.arch.dispatch(Step::<T, 1> { scheme: self, blocks, terms, buffers, base }),
            4 => self.arch.dispatch(Step::<T, 2> { scheme: self, blocks, terms, buffers, base }),
            6 => self.arch.dispatch(Step::<T, 3> { scheme: self, blocks, terms, buffers, base }),
            _ => self.arch.dispatch(Step::<T, 4> { scheme: self, blocks, terms, buffers, base }),
        }
        std::mem::swap(strip, &mut scratch.buffers[0]);
    }
}

struct Step<'a, T, const H: usize> {
    scheme: &'a Scheme<T>,
    blocks: Range<usize>,
    terms: &'a Terms<'a, T>,
    buffers: &'a mut [Strip<T>],
    /// Room for Σ α Y, and for ghost values.
    base: &'a mut Triple<T>,
}

impl<T: Number, const H: usize> WithSimd for Step<'_, T, H> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let scheme = self.scheme;
        let derivative = scheme.derivative.first_chunk().expect("H weights");
        let kernel = Kernel { simd, derivative, filter: &scheme.filter, damping: scheme.damping };
        let stages = scheme.integrator.stages.len();
        self.close_edges(simd, 0, self.blocks.clone(), false);

        // The dissipation is the pass after the last stage.
        let passes = stages + 1;
        let fronts = passes.div_ceil(WAVEFRONT);
        for front in 0..fronts {
            let (first, end) = (front * passes / fronts, (front + 1) * passes / fronts);
            for lead in self.blocks.start..self.blocks.end + end - first - 1 {
                let lags = (lead + 1).saturating_sub(self.blocks.end)
                    ..(end - first).min(lead + 1 - self.blocks.start);
                for (pass, block) in lags.map(|lag| (first + lag, lead - lag)) {
                    if pass < stages {
                        self.stage(&kernel, pass, block);
                    } else {
                        self.dissipate(&kernel, block);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn around<T: Number>(strip: &Strip<T>, block: usize, set: usize) -> Neighbourhood<'_, T> {
    [strip.triple(block - 1, set), strip.triple(block, set), strip.triple(block + 1, set)]
}

impl<T: Number, const H: usize> Step<'_, T, H> {
    #[inline(always)]
    fn stage<S: Simd>(&mut self, kernel: &Kernel<T, S, H>, index: usize, block: usize) {
        let (scheme, terms) = (self.scheme, self.terms);
        let stage = &scheme.integrator.stages[index];
        let weight = stage.weight * scheme.dt;
        let (earlier, rest) = self.buffers.split_at_mut(stage.output);
        let (output, later) = rest.split_first_mut().expect("a buffer for each stage");
        let input = earlier.get(stage.input).unwrap_or_else(|| &later[0]);
        let place = block - input.first_block;

        for set in 0..input.sets {
            let mut base = earlier[0].triple(block, set);
            if !stage.base.is_empty() {
                let mut summands = [base; MOST_BUFFERS];
                for (summand, buffer) in summands.iter_mut().zip(&*earlier) {
                    *summand = buffer.triple(block, set);
                }
                kernel.combine(&stage.base, &summands, self.base);
                base = self.base;
            }
            let (wave, target) = (around(input, block, 0), output.triple_mut(block, set));
            if set == 0 {
                let coefficients =
                    (&terms.shared[stage.node][place], &terms.own[stage.node][place]);
                kernel.wave_stage(wave, coefficients, weight, base, target);
            } else {
                let (inputs, coupling) =
                    ([wave, around(input, block, 1)], &terms.coupling[stage.node][place]);
                kernel.simd.vectorize(
                    #[inline(always)]
                    || kernel.driven_stage(inputs, coupling, weight, base, target),
                );
            }
        }

        let (forced, own) = (&terms.forcing.points, points_of(block..block + 1));
        for point in forced.start.max(own.start)..forced.end.min(own.end) {
            let value = terms.forcing.values[index * forced.len() + point - forced.start];
            output.set(V, point, output.get(V, point) + weight * value);
        }
        if own.start == 0 || own.end >= scheme.points {
            for penalty in terms.penalties {
                if penalty.stage == index && block_of(penalty.edge.point(0, scheme.points)) == block
                {
                    penalty.apply(scheme, weight, input, output);
                }
            }
            let last = index + 1 == scheme.integrator.stages.len();
            self.close_edges(kernel.simd, stage.output, block..block + 1, last);
        }
    }

    #[inline(always)]
    fn dissipate<S: Simd>(&mut self, kernel: &Kernel<T, S, H>, block: usize) {
        let last = self.scheme.integrator.stages.last().expect("at least one stage").output;
        let (state, later) = self.buffers.split_first_mut().expect("buffer 0 is the state");
        for set in 0..state.sets {
            kernel.dissipate(around(&later[last - 1], block, set), state.triple_mut(block, set));
        }
    }

    /// Fills a buffer's ghost points at the edges in `blocks`. Only dissipation needs those of Z.
    #[inline(always)]
    fn close_edges<S: Simd>(&mut self, simd: S, buffer: usize, blocks: Range<usize>, with_z: bool) {
        let (scheme, strip) = (self.scheme, &mut self.buffers[buffer]);
        let fields = if with_z { 0 } else { Y }..strip.fields();
        let ghosts = &mut self.base[0];
        if blocks.contains(&block_of(0)) {
            for field in fields.clone() {
                fill_ghosts::<T, S, H>(simd, scheme, Edge::Inner, strip, field, ghosts);
            }
        }
        if blocks.contains(&block_of(scheme.points - 1)) {
            for field in fields {
                fill_ghosts::<T, S, H>(simd, scheme, Edge::Outer, strip, field, ghosts);
            }
        }
    }
}

//! One time step of a run of blocks.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::block::{LANES, Packing, ROWS, Row, Triple, V, Y};
use super::edge::{Edge, EdgeHistory, EdgeKernel, Penalty};
use super::kernel::Kernel;
use super::products::{Differences, GAUGE_INPUTS, Products};
use super::strip::Strip;
use super::wavefront::{STRIDE, StageBuffers, wavefronts};
use super::{Blended, Forcing, Number, Scheme};

/// The rows of a block's coupling: the weight of each input in each row of each gauge field.
pub const COUPLING_ROWS: usize = 3 * ROWS * GAUGE_INPUTS;

/// The equation during one step. Each table begins at the strip's first block.
#[derive(Default)]
pub struct Terms<'a, T> {
    /// The profiles a₁ to a₄ at the start of the step.
    pub shared: &'a [[Row<T>; 4]],
    /// a₅.
    pub own: &'a [Row<T>],
    /// Only for a strip with gauge fields.
    pub coupling: &'a [Row<T>],
    /// The later Taylor terms of each row of those three. They end where the slicing stops changing.
    pub shared_changes: &'a [Blended<T>],
    pub own_changes: &'a [Blended<T>],
    pub coupling_changes: &'a [Blended<T>],
    pub penalties: &'a [Penalty<T>],
    pub forcings: &'a [Forcing<T>],
}

/// One thread's buffers.
#[derive(Default)]
pub struct Scratch<T: Number> {
    buffers: StageBuffers<T>,
    /// What [`Products`] has pending for v, and for the gauge fields.
    pending: [Vec<Blended<T>>; 2],
    /// For each edge and set of fields.
    histories: Box<[[EdgeHistory<T>; 2]; 2]>,
    differences: Box<Differences<T>>,
    zeros: Box<Triple<T>>,
}

impl<T: Number> Scratch<T> {
    fn prepare(&mut self, stages: usize, terms: &Terms<T>) {
        self.buffers.prepare(stages);
        let needed = [terms.own_changes.len(), terms.coupling_changes.len() / GAUGE_INPUTS];
        for (pending, needed) in self.pending.iter_mut().zip(needed) {
            pending.resize(needed.max(pending.len()), Blended::default());
        }
    }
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
        std::mem::swap(strip, &mut scratch.buffers.state);
        scratch.prepare(self.integrator.order, terms);
        match self.packing {
            Packing::Points => self.step_packed::<1>(blocks, terms, scratch),
            Packing::Functions if const { T::WORDS == 1 } => {
                self.step_packed::<LANES>(blocks, terms, scratch)
            }
            Packing::Functions => unreachable!("double-doubles gain nothing from this packing"),
        }
        std::mem::swap(strip, &mut scratch.buffers.state);
    }

    fn step_packed<const N: usize>(
        &self,
        blocks: Range<usize>,
        terms: &Terms<T>,
        scratch: &mut Scratch<T>,
    ) {
        let (scheme, arch) = (self, self.arch);
        match self.order {
            2 => arch.dispatch(Step::<T, 1, N> { scheme, blocks, terms, scratch }),
            4 => arch.dispatch(Step::<T, 2, N> { scheme, blocks, terms, scratch }),
            6 => arch.dispatch(Step::<T, 3, N> { scheme, blocks, terms, scratch }),
            _ => arch.dispatch(Step::<T, 4, N> { scheme, blocks, terms, scratch }),
        }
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

/// A step with stencils of order 2 `H`, of a strip of `N` functions.
struct Step<'a, T: Number, const H: usize, const N: usize> {
    scheme: &'a Scheme<T>,
    blocks: Range<usize>,
    terms: &'a Terms<'a, T>,
    scratch: &'a mut Scratch<T>,
}

impl<T: Number, const H: usize, const N: usize> WithSimd for Step<'_, T, H, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (scheme, Range { start, end }) = (self.scheme, self.blocks.clone());
        let difference = scheme.difference.first_chunk().expect("H weights");
        let kernel = Kernel { simd, difference, filter: &scheme.filter };
        let (stages, block_of) = (scheme.integrator.order, |point| Self::PACKING.block_of(point));
        // The ghosts beyond the outer edge may need a block of their own.
        let last = if self.has(Edge::Outer) { block_of(scheme.points + H) + 1 } else { end };
        // Most blocks need the wave's stage alone.
        let interior = block_of(2 * H) + 1..block_of(scheme.points - 2 * H);
        let is_plain = scheme.integrator.is_nested && self.scratch.buffers.state.sets == 1;
        let forced = self.terms.forcings.iter().map(|forcing| forcing.blocks.clone());
        let forced = forced.filter(|blocks| !blocks.is_empty());
        let forced = forced.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);

        self.close_edges(simd, 0, start..last);
        for passes in wavefronts(stages) {
            for lead in (start..last + passes.len() - 1).step_by(STRIDE) {
                for (pass, lag) in passes.clone().zip(0..) {
                    let first = lead.saturating_sub(lag).max(start);
                    let after = (lead + STRIDE).saturating_sub(lag).min(last);
                    let blocks = first..after.min(end);
                    if pass == stages {
                        self.dissipate(&kernel, blocks);
                        continue;
                    }
                    if !blocks.is_empty() {
                        self.wave_stage(&kernel, pass, blocks.clone());
                    }
                    if !is_plain || first < forced.end && forced.start < after {
                        out_of_line!(simd, self.complete_stage(&kernel, pass, blocks));
                    }
                    if first < after && (first < interior.start || after > interior.end) {
                        self.close_edges(simd, pass + 1, first..after);
                    }
                }
            }
        }
    }
}

impl<T: Number, const H: usize, const N: usize> Step<'_, T, H, N> {
    const PACKING: Packing = Packing::holding(N);

    /// Only a strip of one function can have gauge fields.
    #[inline(always)]
    fn sets(strip: &Strip<T>) -> usize {
        if N == 1 { strip.sets } else { 1 }
    }

    /// Whether an edge lies in the blocks that are stepped.
    #[inline(always)]
    fn has(&self, edge: Edge) -> bool {
        self.blocks.contains(&Self::PACKING.block_of(edge.point(0, self.scheme.points)))
    }

    /// Whether a stage adds its result to u. Otherwise it makes one Taylor term.
    #[inline(always)]
    fn builds_on_state(&self, stage: usize) -> bool {
        self.scheme.integrator.is_nested || stage + 1 == self.scheme.integrator.order
    }

    #[inline(always)]
    fn wave_stage<S: Simd>(
        &mut self,
        kernel: &Kernel<T, S, H, N>,
        stage: usize,
        blocks: Range<usize>,
    ) {
        let (weights, builds_on_state) = (&self.scheme.weights[stage], self.builds_on_state(stage));
        let (shared, own) = (self.terms.shared, self.terms.own.as_chunks().0);
        let Scratch { buffers, zeros, .. } = &mut *self.scratch;
        let (state, earlier, output) = buffers.of_stage(stage);
        let (first_block, sets) = (state.first_block, Self::sets(state));
        let (input, mut output) = (earlier.unwrap_or(state).view(sets), output.view_mut(sets));
        let (state, zeros) = (&state.triples[..], &**zeros);
        let places = blocks.start - first_block..blocks.end - first_block;
        let shared = shared[places.start * Self::PACKING.profile_rows()..]
            .chunks_exact(Self::PACKING.profile_rows());
        // The usual grid has a multiple of 8 cells, so its last block of functions has one point.
        let cells = self.scheme.points - 1;
        let lone_point = cells.is_multiple_of(ROWS).then(|| Self::PACKING.block_of(cells));
        let [mut before, mut middle] = [input.at(places.start - 1, 0), input.at(places.start, 0)];
        for (place, shared) in places.zip(shared) {
            let base = if builds_on_state { &state[place * sets] } else { zeros };
            let around = [before, middle, input.at(place + 1, 0)];
            let (tables, output) = ((shared, &own[place]), output.at_mut(place, 0));
            if const { N > 1 } && Some(first_block + place) == lone_point {
                kernel.wave_stage::<1>(around, tables, (weights, base), output);
            } else {
                kernel.wave_stage::<ROWS>(around, tables, (weights, base), output);
            }
            [_, before, middle] = around;
        }
    }

    #[inline(always)]
    fn dissipate<S: Simd>(&mut self, kernel: &Kernel<T, S, H, N>, blocks: Range<usize>) {
        let (state, last) = self.scratch.buffers.after_stage(self.scheme.integrator.order - 1);
        let (first_block, sets) = (state.first_block, Self::sets(state));
        let (last, state) = (last.view(sets), &mut state.triples[..]);
        for place in blocks.map(|block| block - first_block) {
            for set in 0..sets {
                let filter = if set == 0 { kernel.filter } else { &self.scheme.gauge_filter };
                let kernel = Kernel::<T, S, H, N> { filter, ..*kernel };
                kernel.dissipate(last.around(place, set), &mut state[place * sets + set]);
            }
        }
    }

    /// What only some problems add to a stage: changing coefficients, gauge fields and forcings.
    #[inline(always)]
    fn complete_stage<S: Simd>(
        &mut self,
        kernel: &Kernel<T, S, H, N>,
        stage: usize,
        blocks: Range<usize>,
    ) {
        let (simd, terms, builds_on_state) = (kernel.simd, self.terms, self.builds_on_state(stage));
        let (integrator, weight) = (self.scheme.integrator, self.scheme.weights[stage].rate);
        let later_terms = integrator.order - 1;
        let products = Products { simd, stage, later_terms, weight };
        let Scratch { buffers, pending, differences, zeros, .. } = &mut *self.scratch;
        let (state, earlier, output) = buffers.of_stage(stage);
        let (first_block, sets) = (output.first_block, Self::sets(output));
        for block in blocks {
            let (input, place) = (earlier.unwrap_or(state), block - first_block);
            // The part of a table with this many rows a block; empty where the table has ended.
            let part = |rows: usize| place * rows..(place + 1) * rows;
            let own_changes = terms.own_changes.get(part(ROWS));
            let needed = if sets > 1 { 5 } else { 2 * usize::from(own_changes.is_some()) };
            if sets > 1 || stage < later_terms {
                for field in Y..Y + needed {
                    let difference = &mut differences[field - Y];
                    kernel.differences(
                        input.view(sets).around(place, field / 3),
                        field % 3,
                        difference,
                    );
                }
            }
            let wave = input.triple(block, 0);
            if let Some(own) = own_changes {
                let shared = &terms.shared_changes[part(4 * Self::PACKING.profile_rows())];
                let (pending, v) =
                    (&mut pending[0][part(ROWS)], &mut output.triple_mut(block, 0)[V]);
                products.wave_changes(
                    Self::PACKING,
                    (wave, differences),
                    (shared, own),
                    pending,
                    v,
                );
            }
            if const { N == 1 } && sets > 1 {
                let inputs = ([wave, input.triple(block, 1)], &**differences);
                let changes = terms.coupling_changes.get(part(COUPLING_ROWS)).unwrap_or(&[]);
                let coupling = (&terms.coupling[place * COUPLING_ROWS..], changes);
                let base = if builds_on_state { state.triple(block, 1) } else { &**zeros };
                let pending = pending[1].get_mut(part(3 * ROWS)).unwrap_or(&mut []);
                products.gauge_stage(inputs, coupling, base, pending, output.triple_mut(block, 1));
            }
            for forcing in terms.forcings.iter().filter(|forcing| forcing.blocks.contains(&block)) {
                let rows = &mut output.triple_mut(block, forcing.field / 3)[forcing.field % 3];
                forcing.add((simd, Self::PACKING), stage, weight, (block, rows));
            }
            // The Taylor terms are summed in place of u, which only the first stage needs.
            if let (Some(term), false) = (earlier, integrator.is_nested) {
                let sum = if builds_on_state { &mut *output } else { &mut *state };
                for set in 0..sets {
                    products.accumulate(term.triple(block, set), sum.triple_mut(block, set));
                }
            }
        }
    }

    /// Finishes some blocks of a buffer where they lie at an edge.
    #[inline(always)]
    fn close_edges<S: Simd>(&mut self, simd: S, buffer: usize, blocks: Range<usize>) {
        let scheme = self.scheme;
        out_of_line!(simd, {
            if const { N == 1 } {
                self.close_with(&EdgeKernel { simd: pulp::Scalar, scheme }, buffer, blocks);
            } else {
                self.close_with(&EdgeKernel { simd, scheme }, buffer, blocks);
            }
        });
    }

    /// Adds the penalties of the stage that made the buffer, and then fills its ghost points.
    #[inline(always)]
    fn close_with<S: Simd>(
        &mut self,
        kernel: &EdgeKernel<T, S, H, N>,
        buffer: usize,
        blocks: Range<usize>,
    ) {
        let (points, present) =
            (self.scheme.points, [self.has(Edge::Inner), self.has(Edge::Outer)]);
        let block_at = |edge: Edge, depth| Self::PACKING.block_of(edge.point(depth, points));
        let Scratch { buffers, histories, .. } = &mut *self.scratch;
        let (input, output) = match buffer.checked_sub(1) {
            None => (None, &mut buffers.state),
            Some(stage) => {
                let (state, earlier, output) = buffers.of_stage(stage);
                (Some(earlier.unwrap_or(state)), output)
            }
        };
        if let Some(input) = input {
            for penalty in self.terms.penalties.iter().filter(|p| present[p.edge as usize]) {
                let ends = [block_at(penalty.edge, 0), block_at(penalty.edge, 2 * H - 1)];
                let history = &mut histories[penalty.edge as usize][penalty.set];
                for block in blocks.clone().filter(|block| ends.contains(block)) {
                    kernel.penalise(penalty, (buffer - 1, history), input, (block, output));
                }
            }
        }
        let closes = [
            present[0] && blocks.contains(&block_at(Edge::Inner, 2 * H)),
            present[1] && blocks.end > Self::PACKING.block_of(points),
        ];
        // The wave's stage needs neither the last ghost nor those of Z.
        let needs_all = buffer == self.scheme.integrator.order || output.sets > 1;
        if closes[0] {
            kernel.close(Edge::Inner, &(0..1), output, needs_all);
        }
        if closes[1] {
            kernel.close(Edge::Outer, &blocks, output, needs_all);
        }
    }
}

//! One time step of a run of blocks.
//!
//! The stages move through the blocks as a wavefront, each one block behind the one before, so
//! that what one writes is still in the first-level cache when the next reads it.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::block::{Block, RING, Strip, Triple, V, Y, Z, block_of, points_of};
use super::edge::{Edge, Penalty, fill_ghosts};
use super::kernel::{Coupling, Kernel, Neighbourhood, Slopes};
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

/// One thread's buffers.
#[derive(Default)]
pub struct Scratch<T: Number> {
    /// u, and what each stage makes.
    buffers: Vec<Strip<T>>,
    room: Box<Room<T>>,
}

#[derive(Default)]
struct Room<T: Number> {
    base: Triple<T>,
    slopes: Slopes<T>,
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
                ring: follows && !summed(pass),
                ..Strip::default()
            }));
        }
        for buffer in &mut scratch.buffers[1..] {
            (buffer.first_block, buffer.sets) = (strip.first_block, strip.sets);
            let needed = if buffer.ring { RING * strip.sets } else { strip.triples.len() };
            if buffer.triples.len() < needed {
                buffer.triples.resize_with(needed, Triple::default);
            }
        }
        std::mem::swap(strip, &mut scratch.buffers[0]);
        let (buffers, room) = (&mut scratch.buffers[..], &mut *scratch.room);
        match self.order {
            2 => self.arch.dispatch(Step::<T, 1> { scheme: self, blocks, terms, buffers, room }),
            4 => self.arch.dispatch(Step::<T, 2> { scheme: self, blocks, terms, buffers, room }),
            6 => self.arch.dispatch(Step::<T, 3> { scheme: self, blocks, terms, buffers, room }),
            _ => self.arch.dispatch(Step::<T, 4> { scheme: self, blocks, terms, buffers, room }),
        }
        std::mem::swap(strip, &mut scratch.buffers[0]);
    }
}

struct Step<'a, T: Number, const H: usize> {
    scheme: &'a Scheme<T>,
    blocks: Range<usize>,
    terms: &'a Terms<'a, T>,
    buffers: &'a mut [Strip<T>],
    room: &'a mut Room<T>,
}

impl<T: Number, const H: usize> WithSimd for Step<'_, T, H> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (scheme, Range { start, end }) = (self.scheme, self.blocks.clone());
        let derivative = scheme.derivative.first_chunk().expect("H weights");
        let kernel = Kernel { simd, derivative, filter: &scheme.filter, damping: scheme.damping };
        let stages = scheme.integrator.stages.len();
        self.close_edges(simd, 0, start..end);
        for passes in wavefronts(stages) {
            for lead in start..end + passes.len() - 1 {
                for lag in (lead + 1).saturating_sub(end)..passes.len().min(lead + 1 - start) {
                    let (pass, block) = (passes.start + lag, lead - lag);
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

/// Σ α Y of one set of fields, which is put in `sum` unless it is just u.
#[inline(always)]
fn base<'a, T: Number, S: Simd, const H: usize>(
    kernel: &Kernel<T, S, H>,
    weights: &[T],
    buffers: &'a [Strip<T>],
    (block, set): (usize, usize),
    sum: &'a mut Triple<T>,
) -> &'a Triple<T> {
    let state = buffers[0].triple(block, set);
    if weights.is_empty() {
        return state;
    }
    let mut summands = [state; MOST_BUFFERS];
    for (summand, buffer) in summands.iter_mut().zip(buffers) {
        *summand = buffer.triple(block, set);
    }
    kernel.simd.vectorize(
        #[inline(always)]
        || kernel.combine(weights, &summands, sum),
    );
    sum
}

impl<T: Number, const H: usize> Step<'_, T, H> {
    #[inline(always)]
    fn stage<S: Simd>(&mut self, kernel: &Kernel<T, S, H>, index: usize, block: usize) {
        let (scheme, terms, Room { base: sum, slopes }) =
            (self.scheme, self.terms, &mut *self.room);
        let stage = &scheme.integrator.stages[index];
        let (earlier, later) = self.buffers.split_at_mut(index + 1);
        let (input, output, weight) = (&earlier[index], &mut later[0], stage.weight * scheme.dt);
        let (wave, place) = (around(input, block, 0), block - input.first_block);

        let coefficients = (&terms.shared[stage.node][place], &terms.own[stage.node][place]);
        let start = base(kernel, &stage.base, earlier, (block, 0), sum);
        kernel.wave_stage(wave, coefficients, (weight, start), slopes, output.triple_mut(block, 0));
        if input.sets > 1 {
            let (inputs, coupling) =
                ((wave[1], around(input, block, 1)), &terms.coupling[stage.node][place]);
            let start = base(kernel, &stage.base, earlier, (block, 1), sum);
            kernel.driven_stage(
                inputs,
                coupling,
                (weight, start),
                slopes,
                output.triple_mut(block, 1),
            );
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
            self.close_edges(kernel.simd, index + 1, block..block + 1);
        }
    }

    #[inline(always)]
    fn dissipate<S: Simd>(&mut self, kernel: &Kernel<T, S, H>, block: usize) {
        let [state, .., last] = self.buffers else { unreachable!("there is a stage") };
        for set in 0..state.sets {
            kernel.dissipate(around(last, block, set), state.triple_mut(block, set));
        }
    }

    /// Fills a buffer's ghost points at the edges in `blocks`. Only dissipation needs those of Z.
    #[inline(always)]
    fn close_edges<S: Simd>(&mut self, simd: S, buffer: usize, blocks: Range<usize>) {
        let first_field = if buffer + 1 == self.buffers.len() { Z } else { Y };
        let (scheme, strip) = (self.scheme, &mut self.buffers[buffer]);
        for edge in Edge::BOTH {
            if blocks.contains(&block_of(edge.point(0, scheme.points))) {
                for field in first_field..strip.fields() {
                    fill_ghosts::<T, S, H>(
                        simd,
                        scheme,
                        edge,
                        strip,
                        field,
                        &mut self.room.base[0],
                    );
                }
            }
        }
    }
}

//! Forcings that are quadratic in other evolved functions and in their first two derivatives.
//!
//! A function has five *jets*, numbered from −2 to 2. Jet 0 is Z. Jets ∓1 are combinations of ∂t Z
//! and y, and jets ∓2 are combinations of Z, of jet ∓1, and of the scheme's own difference of that.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::block::{Block, Packing, ROWS, V, Y, Z, vectors};
use super::block_table::{BlockTable, TablePiece};
use super::edge::{Edge, EdgeKernel};
use super::kernel::Kernel;
use super::lanes::{Number, Vector};
use super::{Scheme, Strip};

/// The pairs of jets that are multiplied, each counted from 0.
#[rustfmt::skip]
pub const JET_PAIRS: [(usize, usize); 13] = [
    (0, 3),
    (1, 1), (1, 2), (1, 3), (1, 4),
    (2, 1), (2, 2), (2, 3),
    (3, 0), (3, 1), (3, 2), (3, 3),
    (4, 1),
];

/// The columns of [`QuadraticForm::jet_weights`] that all inputs share.
pub const SHARED_JET_WEIGHTS: usize = 8;

/// The jets of this many functions on one block take about half of a second-level cache.
const CACHED_JETS: usize = 100;

type Jets = [Block<f64>; 5];

/// For each output, the sum of its terms weight × Σ C_ij(x) Z_i(a) Z_j(b).
#[derive(Default)]
pub struct QuadraticForm {
    /// For jet −1 and then for jet 1, the weights of ∂t Z and of y. Next, for jet −2 and then for
    /// jet 2, those of the difference of jet ∓1 and of that jet itself. The other columns are pairs:
    /// the weights of Z in jets −2 and 2.
    pub jet_weights: BlockTable,
    /// Each input's strip, and the first column of its pair.
    pub inputs: Vec<(usize, usize)>,
    /// Sets of C_ij, each with a column for each of the [`JET_PAIRS`].
    pub factors: BlockTable,
    pub groups: Vec<TermGroup>,
}

/// The terms that share their factors and their input b.
pub struct TermGroup {
    /// The number of their set of factors.
    pub factors: usize,
    pub b: usize,
    /// Each term's input a, output and weight.
    pub terms: Vec<(usize, usize, f64)>,
}

/// One thread's buffers.
#[derive(Default)]
pub struct QuadraticScratch {
    /// One input's jets ∓1, in the places of y and v.
    first_jets: Strip<f64>,
    /// By block, and then by input.
    jets: Vec<Jets>,
}

impl QuadraticForm {
    /// How many blocks are best evaluated at a time.
    pub fn piece_length(&self) -> usize {
        (CACHED_JETS / self.inputs.len().max(1)).clamp(4, 32)
    }

    /// Each input's jets at a point of the blocks that were last evaluated with `scratch`.
    pub fn jets_at(
        &self,
        scratch: &QuadraticScratch,
        point: usize,
    ) -> impl Iterator<Item = [f64; 5]> {
        let (packing, count) = (Packing::Points, self.inputs.len());
        let place = packing.block_of(point) - scratch.first_jets.first_block - 1;
        let at = move |jet: &Block<f64>| jet[point % ROWS].get(packing.lane(point, 0));
        scratch.jets[place * count..][..count].iter().map(move |jets| jets.each_ref().map(at))
    }

    /// Writes the outputs on some blocks. The `strips` must hold one more block on each side.
    pub fn evaluate(
        &self,
        scheme: &Scheme<f64>,
        strips: &[Strip<f64>],
        outputs: TablePiece,
        scratch: &mut QuadraticScratch,
    ) {
        let (form, arch) = (self, scheme.arch);
        let around = outputs.blocks.start - 1..outputs.blocks.end + 1;
        scratch.first_jets.first_block = around.start;
        scratch.first_jets.triples.resize(around.len(), Default::default());
        scratch.jets.resize(outputs.blocks.len() * self.inputs.len(), Jets::default());
        let blocks = outputs.blocks.clone();
        match scheme.order {
            2 => arch.dispatch(JetPass::<1> { form, scheme, strips, blocks, scratch }),
            4 => arch.dispatch(JetPass::<2> { form, scheme, strips, blocks, scratch }),
            6 => arch.dispatch(JetPass::<3> { form, scheme, strips, blocks, scratch }),
            _ => arch.dispatch(JetPass::<4> { form, scheme, strips, blocks, scratch }),
        }
        arch.dispatch(ProductPass { form, jets: &scratch.jets, outputs });
    }
}

/// Makes the jets, with stencils of order 2 `H`.
struct JetPass<'a, const H: usize> {
    form: &'a QuadraticForm,
    scheme: &'a Scheme<f64>,
    strips: &'a [Strip<f64>],
    blocks: Range<usize>,
    scratch: &'a mut QuadraticScratch,
}

impl<const H: usize> WithSimd for JetPass<'_, H> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { form, scheme, strips, blocks, scratch: QuadraticScratch { first_jets, jets } } =
            self;
        let difference = scheme.difference.first_chunk().expect("H weights");
        let kernel = Kernel::<f64, S, H, 1> { simd, difference, filter: &scheme.filter };
        let edges = EdgeKernel::<f64, _, H, 1> { simd: pulp::Scalar, scheme };
        let (around, decay) = (first_jets.blocks(), (-scheme.damping).splat(simd));
        let has_outer_edge = around.contains(&Packing::Points.block_of(scheme.points - 1));
        for (input, &(strip, pair)) in form.inputs.iter().enumerate() {
            for block in around.clone() {
                let (fields, weights) =
                    (strips[strip].triple(block, 0), form.jet_weights.at(block));
                let (weights, first) = (&weights[..4], first_jets.triple_mut(block, 0));
                for row in 0..ROWS {
                    for lane in vectors::<S>() {
                        let (z, y) =
                            (fields[Z][row].load(simd, lane), fields[Y][row].load(simd, lane));
                        let z_t = z.mul_add(decay, fields[V][row].load(simd, lane));
                        for way in 0..2 {
                            let of_y = y * weights[2 * way + 1][row].load(simd, lane);
                            let jet = z_t.mul_add(weights[2 * way][row].load(simd, lane), of_y);
                            first[Y + way][row].store::<S>(lane, jet);
                        }
                    }
                }
            }
            if around.start == 0 {
                edges.close(Edge::Inner, &around, first_jets, false);
            }
            if has_outer_edge {
                edges.close(Edge::Outer, &around, first_jets, false);
            }
            for (place, block) in blocks.clone().enumerate() {
                let (jets, weights) =
                    (&mut jets[place * form.inputs.len() + input], form.jet_weights.at(block));
                let first = first_jets.view(1).around(place + 1, 0);
                jets[2] = strips[strip].triple(block, 0)[Z];
                for way in 0..2 {
                    let (near, far) = (1 + 2 * way, 4 * way);
                    jets[near] = first[1][Y + way];
                    kernel.differences(first, Y + way, &mut jets[far]);
                    let [of_difference, of_first, of_z] =
                        [&weights[4 + 2 * way], &weights[5 + 2 * way], &weights[pair + way]];
                    for row in 0..ROWS {
                        for lane in vectors::<S>() {
                            let mut jet =
                                jets[2][row].load(simd, lane) * of_z[row].load(simd, lane);
                            jet = jets[near][row]
                                .load(simd, lane)
                                .mul_add(of_first[row].load(simd, lane), jet);
                            jet = jets[far][row]
                                .load(simd, lane)
                                .mul_add(of_difference[row].load(simd, lane), jet);
                            jets[far][row].store::<S>(lane, jet);
                        }
                    }
                }
            }
        }
    }
}

struct ProductPass<'a> {
    form: &'a QuadraticForm,
    jets: &'a [Jets],
    outputs: TablePiece<'a>,
}

impl WithSimd for ProductPass<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { form, jets, outputs: TablePiece { blocks, entries } } = self;
        let outputs = entries.chunks_mut(entries.len() / blocks.len());
        // Σ_j C_ij Z_j(b), which all terms of a group share.
        let mut halves = Jets::default();
        for ((block, jets), outputs) in blocks.zip(jets.chunks(form.inputs.len())).zip(outputs) {
            outputs.fill(Block::default());
            let sets = form.factors.at(block).as_chunks::<{ JET_PAIRS.len() }>().0;
            for group in &form.groups {
                let (factors, b) = (&sets[group.factors], &jets[group.b]);
                for row in 0..ROWS {
                    for lane in vectors::<S>() {
                        let mut sums = [0.0_f64.splat(simd); 5];
                        macro_rules! add {
                            ($($pair:literal)*) => {$(
                                let (i, j) = const { JET_PAIRS[$pair] };
                                let factor = factors[$pair][row].load(simd, lane);
                                sums[i] = factor.mul_add(b[j][row].load(simd, lane), sums[i]);
                            )*};
                        }
                        add!(0 1 2 3 4 5 6 7 8 9 10 11 12);
                        for (half, sum) in halves.iter_mut().zip(sums) {
                            half[row].store::<S>(lane, sum);
                        }
                    }
                }
                for &(a, output, weight) in &group.terms {
                    let (a, output, weight) = (&jets[a], &mut outputs[output], weight.splat(simd));
                    for row in 0..ROWS {
                        for lane in vectors::<S>() {
                            let mut sum =
                                a[0][row].load(simd, lane) * halves[0][row].load(simd, lane);
                            for i in 1..5 {
                                sum = a[i][row]
                                    .load(simd, lane)
                                    .mul_add(halves[i][row].load(simd, lane), sum);
                            }
                            let total = sum.mul_add(weight, output[row].load(simd, lane));
                            output[row].store::<S>(lane, total);
                        }
                    }
                }
            }
        }
    }
}

//! The parts of a stage that need no neighbours: the gauge fields' rates, and the terms that
//! changing coefficients add.
//!
//! Stage k of the Taylor step needs Σ_j L[j] u[k−j]. The stencils supply the term with j = 0. Each
//! stage adds its L[j] u[k] to what is *pending* for stage k + j, so no earlier stage is kept.

use pulp::Simd;

use super::MAX_ORDER;
use super::blend::Blended;
use super::block::{Block, Packing, ROWS, Row, Triple, V, Y, Z, vectors};
use super::lanes::{Number, Vector};

/// What the rates of the gauge fields g are linear in: Z, y, v, the differences of y and v, g, and
/// the differences of g.
pub const GAUGE_INPUTS: usize = 11;

/// The differences of y and v, and of the three gauge fields.
pub type Differences<T> = [Block<T>; 5];

/// One stage's work on one block, in vectors of `S`.
pub struct Products<T, S> {
    pub simd: S,
    pub stage: usize,
    /// The Taylor terms of a coefficient after the first: one fewer than the stages.
    pub later_terms: usize,
    /// The stage's factor of L.
    pub weight: T,
}

impl<T: Number, S: Simd> Products<T, S> {
    /// sum += term.
    #[inline(always)]
    pub fn accumulate(&self, term: &Triple<T>, sum: &mut Triple<T>) {
        for (row, sum) in sum.as_flattened_mut().iter_mut().enumerate() {
            let term = &term.as_flattened()[row];
            for lane in vectors::<S>() {
                sum.store::<S>(lane, sum.load(self.simd, lane) + term.load(self.simd, lane));
            }
        }
    }

    /// Adds what is pending for this stage to a vector of its output.
    #[inline(always)]
    fn settle(&self, pending: &Blended<T>, output: &mut Row<T>, lane: usize) {
        let simd = self.simd;
        if let Some(slot) = self.stage.checked_sub(1) {
            let due = pending[slot].load(simd, lane);
            output.store::<S>(lane, due.mul_add(self.weight.splat(simd), output.load(simd, lane)));
        }
    }

    /// What is pending so far in a slot that this stage adds to.
    #[inline(always)]
    fn so_far(&self, pending: &Row<T>, lane: usize) -> T::Vector<S> {
        if self.stage == 0 { T::of(0.0).splat(self.simd) } else { pending.load(self.simd, lane) }
    }

    /// The terms of ∂t v from the later Taylor terms of the profiles a₁ to a₄, and of a₅.
    #[inline(always)]
    pub fn wave_changes(
        &self,
        packing: Packing,
        (input, [dy, dv, ..]): (&Triple<T>, &Differences<T>),
        (shared, own): (&[Blended<T>], &[Blended<T>]),
        pending: &mut [Blended<T>],
        output: &mut Block<T>,
    ) {
        let (simd, stage, end) = (self.simd, self.stage, self.later_terms.min(MAX_ORDER));
        let shared = &shared.as_chunks::<4>().0[..packing.profile_rows()];
        let (own, pending) = (&own[..ROWS], &mut pending[..ROWS]);
        for row in 0..ROWS {
            let (pending, [a1, a2, a3, a4]) = (&mut pending[row], &shared[row % shared.len()]);
            for lane in vectors::<S>() {
                self.settle(pending, &mut output[row], lane);
                let (dv, dy) = (dv[row].load(simd, lane), dy[row].load(simd, lane));
                let z = input[Z][row].load(simd, lane);
                let (y, v) = (input[Y][row].load(simd, lane), input[V][row].load(simd, lane));
                for (j, pending) in pending[stage..end].iter_mut().enumerate() {
                    let so_far = self.so_far(pending, lane);
                    let mut sum = z.mul_add(own[row][j].load(simd, lane), so_far);
                    sum = dv.mul_add(packing.load_profile(simd, |_| &a1[j], row, lane), sum);
                    sum = dy.mul_add(packing.load_profile(simd, |_| &a2[j], row, lane), sum);
                    sum = v.mul_add(packing.load_profile(simd, |_| &a3[j], row, lane), sum);
                    sum = y.mul_add(packing.load_profile(simd, |_| &a4[j], row, lane), sum);
                    pending.store::<S>(lane, sum);
                }
            }
        }
    }

    /// output = base + weight × (the rates of the gauge fields). `coupling` has the weight of each
    /// input in each row of each field. `changes` has their later terms, unless it is empty.
    #[inline(always)]
    pub fn gauge_stage(
        &self,
        ([wave, gauge], differences): ([&Triple<T>; 2], &Differences<T>),
        (coupling, changes): (&[Row<T>], &[Blended<T>]),
        base: &Triple<T>,
        pending: &mut [Blended<T>],
        output: &mut Triple<T>,
    ) {
        let (simd, terms) = (self.simd, self.later_terms);
        let ([z, y, v], [g0, g1, g2], [dy, dv, dg0, dg1, dg2]) = (wave, gauge, differences);
        let inputs: [_; GAUGE_INPUTS] = [z, y, v, dy, dv, g0, g1, g2, dg0, dg1, dg2];
        for row in 0..ROWS {
            for lane in vectors::<S>() {
                let mut values = [T::of(0.0).splat(simd); GAUGE_INPUTS];
                for (k, value) in values.iter_mut().enumerate() {
                    *value = inputs[k][row].load(simd, lane);
                }
                for (field, output) in output.iter_mut().enumerate() {
                    let entry = field * ROWS + row;
                    let mut rate = T::of(0.0).splat(simd);
                    let weights = &coupling[entry * GAUGE_INPUTS..][..GAUGE_INPUTS];
                    for (k, value) in values.iter().enumerate() {
                        rate = value.mul_add(weights[k].load(simd, lane), rate);
                    }
                    let base = base[field][row].load(simd, lane);
                    output[row].store::<S>(lane, rate.mul_add(self.weight.splat(simd), base));
                    if changes.is_empty() {
                        continue;
                    }
                    let pending = &mut pending[entry];
                    self.settle(pending, &mut output[row], lane);
                    let changes = &changes[entry * GAUGE_INPUTS..][..GAUGE_INPUTS];
                    for (j, pending) in pending[self.stage..terms].iter_mut().enumerate() {
                        let mut sum = self.so_far(pending, lane);
                        for (k, value) in values.iter().enumerate() {
                            sum = value.mul_add(changes[k][j].load(simd, lane), sum);
                        }
                        pending.store::<S>(lane, sum);
                    }
                }
            }
        }
    }
}

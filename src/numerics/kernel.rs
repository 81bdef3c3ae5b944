//! The arithmetic of one block: a stage, a sum of stages, and the dissipation.
//!
//! Every point gets the same operations in the same order, whatever its lane, tile or rank.

use std::sync::atomic::{Ordering, compiler_fence};

use pulp::Simd;

use super::block::{BLOCK, Block, LANES, ROWS, Triple, V, Y, Z};
use super::lanes::{Number, Vector};

/// The rates of three driven fields g. Each row has the weights of Z, y, v, the differences of y
/// and v, of g, the differences of g, and last a forcing.
pub type Coupling<T> = [[Block<T>; 12]; 3];

/// A block between its two neighbours.
pub type Neighbourhood<'a, T> = [&'a Triple<T>; 3];

/// The widest stencil, that of the dissipation at order 8, reaches this many rows.
pub const WIDEST: usize = 5;

/// Adding and subtracting this (its last word, for a double) rounds values below 1e-136 to 0. The edge of a pulse would
/// otherwise sink into subnormal numbers, which are a hundred times slower.
const UNDERFLOW_GUARD: [f64; 2] = [1e-103, 1e-120];

/// A stage's β dt, and its products with the factors of a difference and of the damping.
pub struct Weights<T> {
    pub rate: T,
    pub difference: T,
    pub decay: T,
}

/// The kernel for centred differences of order 2 `H`.
pub struct Kernel<'a, T, S, const H: usize> {
    pub simd: S,
    pub difference: &'a [T; H],
    pub filter: &'a [T; WIDEST + 1],
}

/// Calls `body` for 0 to `count` − 1, at most 8. For doubles it is written out, so that a stencil
/// stays in registers; double-doubles are bound by arithmetic and would only bloat.
#[inline(always)]
fn unrolled<T: Number>(count: usize, mut body: impl FnMut(usize)) {
    macro_rules! each {
        ($($index:literal)*) => { $(if $index < count { body($index) })* };
    }
    if const { T::WORDS == 1 } {
        each!(0 1 2 3 4 5 6 7);
    } else {
        for index in 0..count {
            body(index);
        }
    }
}

impl<T: Number, S: Simd, const H: usize> Kernel<'_, T, S, H> {
    /// The rows of a field, from `lane` on, with `radius` more on each side. Row 0 is at `WIDEST`.
    ///
    /// The rows before row 0 are the last rows one lane earlier, and those after row 7 the first
    /// rows one lane later.
    #[inline(always)]
    fn rows(
        &self,
        around: Neighbourhood<T>,
        field: usize,
        lane: usize,
        radius: usize,
    ) -> [T::Vector<S>; ROWS + 2 * WIDEST] {
        let (simd, width) = (self.simd, S::F64_LANES);
        let [before, own, after] = [&around[0][field], &around[1][field], &around[2][field]];
        let mut rows = [T::of(0.0).splat(simd); ROWS + 2 * WIDEST];
        unrolled::<T>(
            ROWS,
            #[inline(always)]
            |row| rows[WIDEST + row] = own.load(simd, row * LANES + lane),
        );
        unrolled::<T>(
            radius,
            #[inline(always)]
            |k| {
                let (early, late) = ((ROWS - 1 - k) * LANES + lane, k * LANES + lane);
                rows[WIDEST - 1 - k] = if lane > 0 {
                    own.load(simd, early - 1)
                } else {
                    self.splice(
                        before.load(simd, early + LANES - width),
                        own.load(simd, early),
                        width - 1,
                    )
                };
                rows[WIDEST + ROWS + k] = if lane + width < LANES {
                    own.load(simd, late + 1)
                } else {
                    self.splice(own.load(simd, late), after.load(simd, late - lane), 1)
                };
            },
        );
        rows
    }

    /// The lanes of `first` from `start` on, and then those of `second`.
    #[inline(always)]
    fn splice(&self, first: T::Vector<S>, second: T::Vector<S>, start: usize) -> T::Vector<S> {
        Vector::from_words(
            self.simd,
            #[inline(always)]
            |word| {
                let (mut spliced, pair) =
                    ([first.word(word)], [first.word(word), second.word(word)]);
                let lanes: &[f64] = bytemuck::cast_slice(&pair);
                let targets: &mut [f64] = bytemuck::cast_slice_mut(&mut spliced);
                unrolled::<f64>(
                    S::F64_LANES,
                    #[inline(always)]
                    |lane| targets[lane] = lanes[start + lane],
                );
                spliced[0]
            },
        )
    }

    /// Calls `body` with the number, the values and the difference of each row of a field.
    #[inline(always)]
    fn with_difference(
        &self,
        around: Neighbourhood<T>,
        field: usize,
        lane: usize,
        mut body: impl FnMut(usize, T::Vector<S>, T::Vector<S>),
    ) {
        let weights = self.difference.map(
            #[inline(always)]
            |weight| weight.splat(self.simd),
        );
        let rows = self.rows(around, field, lane, H);
        unrolled::<T>(
            ROWS,
            #[inline(always)]
            |row| {
                let centre = WIDEST + row;
                let mut difference = rows[centre + 1] - rows[centre - 1];
                for k in 2..H + 1 {
                    difference =
                        (rows[centre + k] - rows[centre - k]).mul_add(weights[k - 1], difference);
                }
                body(row, rows[centre], difference);
            },
        );
        // Interleaved with the next field's, the rows would not fit in the registers.
        compiler_fence(Ordering::SeqCst);
    }

    /// output = base + weight × (the rates of Z, y and v), given a₁ to a₄ and a₅.
    #[inline(always)]
    pub fn wave_stage(
        &self,
        input: Neighbourhood<T>,
        ([a1, a2, a3, a4], a5): (&[Block<T>; 4], &Block<T>),
        (weights, base): (&Weights<T>, &Triple<T>),
        output: &mut Triple<T>,
    ) {
        let simd = self.simd;
        let (weight, of_difference, decay) =
            (weights.rate.splat(simd), weights.difference.splat(simd), weights.decay.splat(simd));
        for lane in (0..LANES / S::F64_LANES).map(|group| group * S::F64_LANES) {
            // The terms of ∂t v that do not have y in them.
            let mut rates = [weight; ROWS];
            self.with_difference(
                input,
                V,
                lane,
                #[inline(always)]
                |row, v, dv| {
                    let slot = row * LANES + lane;
                    let (z, y) = (input[1][Z].load(simd, slot), input[1][Y].load(simd, slot));
                    output[Z].store::<S>(
                        slot,
                        v.mul_add(weight, z.mul_add(decay, base[Z].load(simd, slot))),
                    );
                    output[Y].store::<S>(
                        slot,
                        dv.mul_add(of_difference, y.mul_add(decay, base[Y].load(simd, slot))),
                    );
                    rates[row] = dv.mul_add(
                        a1.load(simd, slot),
                        v.mul_add(a3.load(simd, slot), z * a5.load(simd, slot)),
                    );
                },
            );
            self.with_difference(
                input,
                Y,
                lane,
                #[inline(always)]
                |row, y, dy| {
                    let slot = row * LANES + lane;
                    let rate =
                        dy.mul_add(a2.load(simd, slot), y.mul_add(a4.load(simd, slot), rates[row]));
                    output[V].store::<S>(slot, rate.mul_add(weight, base[V].load(simd, slot)));
                },
            );
        }
    }

    /// output = base + weight × (the rates of the fields that `wave` drives).
    #[inline(always)]
    pub fn driven_stage(
        &self,
        [wave, driven]: [Neighbourhood<T>; 2],
        coupling: &Coupling<T>,
        (weight, base): (T, &Triple<T>),
        output: &mut Triple<T>,
    ) {
        let simd = self.simd;
        let mut slopes = [Block::default(); 5];
        let differentiated = [(wave, Y), (wave, V), (driven, 0), (driven, 1), (driven, 2)];
        for (slopes, (around, field)) in slopes.iter_mut().zip(differentiated) {
            for lane in (0..LANES).step_by(S::F64_LANES) {
                self.with_difference(
                    around,
                    field,
                    lane,
                    #[inline(always)]
                    |row, _, difference| slopes.store::<S>(row * LANES + lane, difference),
                );
            }
        }
        let values = wave[1].iter().chain(&slopes[..2]).chain(driven[1]).chain(&slopes[2..]);
        for (field, weights) in coupling.iter().enumerate() {
            for slot in (0..BLOCK).step_by(S::F64_LANES) {
                let mut rate = weights[11].load(simd, slot);
                for (value, factor) in values.clone().zip(weights) {
                    rate = value.load(simd, slot).mul_add(factor.load(simd, slot), rate);
                }
                let next = rate.mul_add(weight.splat(simd), base[field].load(simd, slot));
                output[field].store::<S>(slot, next);
            }
        }
    }

    /// sum = Σ `weights[j]` `terms[j]`.
    #[inline(always)]
    pub fn combine(&self, weights: &[T], terms: &[&Triple<T>], sum: &mut Triple<T>) {
        let (simd, width) = (self.simd, S::F64_LANES);
        for (field, sum) in sum.iter_mut().enumerate() {
            for first in (0..BLOCK).step_by(ROWS * width) {
                let mut sums = [T::of(0.0).splat(simd); ROWS];
                for (weight, term) in weights.iter().zip(terms) {
                    unrolled::<T>(
                        ROWS,
                        #[inline(always)]
                        |k| {
                            sums[k] = term[field]
                                .load(simd, first + k * width)
                                .mul_add(weight.splat(simd), sums[k]);
                        },
                    );
                }
                unrolled::<T>(
                    ROWS,
                    #[inline(always)]
                    |k| sum.store::<S>(first + k * width, sums[k]),
                );
            }
        }
    }

    /// output = input + its Kreiss-Oliger dissipation over one step.
    #[inline(always)]
    pub fn dissipate(&self, input: Neighbourhood<T>, output: &mut Triple<T>) {
        let simd = self.simd;
        let guard = T::from_words(|word| UNDERFLOW_GUARD[2 + word - T::WORDS]).splat(simd);
        let weights = self.filter.map(
            #[inline(always)]
            |weight| weight.splat(simd),
        );
        for (field, output) in output.iter_mut().enumerate() {
            for lane in (0..LANES / S::F64_LANES).map(|group| group * S::F64_LANES) {
                let rows = self.rows(input, field, lane, H + 1);
                unrolled::<T>(
                    ROWS,
                    #[inline(always)]
                    |row| {
                        let centre = WIDEST + row;
                        let mut change = rows[centre].mul_add(weights[0], guard);
                        for k in 1..H + 2 {
                            change =
                                (rows[centre + k] + rows[centre - k]).mul_add(weights[k], change);
                        }
                        output.store::<S>(row * LANES + lane, rows[centre] + change - guard);
                    },
                );
            }
            compiler_fence(Ordering::SeqCst);
        }
    }
}

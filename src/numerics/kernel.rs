//! The arithmetic of one block: a stage, a sum of stages, and the dissipation.
//!
//! Every point gets the same operations in the same order, whatever its lane, tile or rank.

use std::sync::atomic::{Ordering, compiler_fence};

use pulp::Simd;

use super::block::{BLOCK, Block, LANES, ROWS, Triple, V, Y, Z};
use super::lanes::{Number, Vector};

/// The rates of three driven fields g. Each row has the weights of Z, y, v, y', v', of g, of g',
/// and last a forcing.
pub type Coupling<T> = [[Block<T>; 12]; 3];

/// Room for y', v', and the derivatives of the driven fields.
pub type Slopes<T> = [Block<T>; 5];

/// A block between its two neighbours.
pub type Neighbourhood<'a, T> = [&'a Triple<T>; 3];

/// The widest stencil, that of the dissipation at order 8, reaches this many rows.
const WIDEST: usize = 5;

/// Adding and subtracting this rounds values below 1e-136 to 0. The edge of a pulse would
/// otherwise sink into subnormal numbers, which are a hundred times slower.
const UNDERFLOW_GUARD: f64 = 1e-120;

/// The kernel for centred differences of order 2 `H`.
pub struct Kernel<'a, T, S, const H: usize> {
    pub simd: S,
    pub derivative: &'a [T; H],
    pub filter: &'a [T],
    pub damping: T,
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

    /// The derivative of a field.
    #[inline(always)]
    fn differentiate(&self, around: Neighbourhood<T>, field: usize, slope: &mut Block<T>) {
        let weights = self.derivative.map(
            #[inline(always)]
            |weight| weight.splat(self.simd),
        );
        for lane in (0..LANES / S::F64_LANES).map(|group| group * S::F64_LANES) {
            let rows = self.rows(around, field, lane, H);
            unrolled::<T>(
                ROWS,
                #[inline(always)]
                |row| {
                    let centre = WIDEST + row;
                    let mut sum = (rows[centre + H] - rows[centre - H]) * weights[H - 1];
                    for k in (1..H).rev() {
                        sum = (rows[centre + k] - rows[centre - k]).mul_add(weights[k - 1], sum);
                    }
                    slope.store::<S>(row * LANES + lane, sum);
                },
            );
        }
        // Interleaved with what follows, the stencil would not fit in the registers.
        compiler_fence(Ordering::SeqCst);
    }

    /// output = base + weight × (the rates of Z, y and v), given a₁ to a₄ and a₅.
    #[inline(always)]
    pub fn wave_stage(
        &self,
        input: Neighbourhood<T>,
        (shared, own): (&[Block<T>; 4], &Block<T>),
        (weight, base): (T, &Triple<T>),
        slopes: &mut Slopes<T>,
        output: &mut Triple<T>,
    ) {
        let simd = self.simd;
        self.differentiate(input, Y, &mut slopes[0]);
        self.differentiate(input, V, &mut slopes[1]);
        let (weight, minus_damping) = (weight.splat(simd), (-self.damping).splat(simd));
        for slot in (0..BLOCK / S::F64_LANES).map(|vector| vector * S::F64_LANES) {
            let (z, y, v) = (
                input[1][Z].load(simd, slot),
                input[1][Y].load(simd, slot),
                input[1][V].load(simd, slot),
            );
            let (y_x, v_x) = (slopes[0].load(simd, slot), slopes[1].load(simd, slot));
            let mut v_t = z * own.load(simd, slot);
            v_t = y.mul_add(shared[3].load(simd, slot), v_t);
            v_t = v.mul_add(shared[2].load(simd, slot), v_t);
            v_t = y_x.mul_add(shared[1].load(simd, slot), v_t);
            v_t = v_x.mul_add(shared[0].load(simd, slot), v_t);
            let (z_t, y_t) = (z.mul_add(minus_damping, v), y.mul_add(minus_damping, v_x));
            output[Z].store::<S>(slot, z_t.mul_add(weight, base[Z].load(simd, slot)));
            output[Y].store::<S>(slot, y_t.mul_add(weight, base[Y].load(simd, slot)));
            output[V].store::<S>(slot, v_t.mul_add(weight, base[V].load(simd, slot)));
        }
    }

    /// output = base + weight × (the rates of the driven fields), right after the
    /// [`wave_stage`](Self::wave_stage) of `wave`.
    #[inline(always)]
    pub fn driven_stage(
        &self,
        (wave, driven): (&Triple<T>, Neighbourhood<T>),
        coupling: &Coupling<T>,
        (weight, base): (T, &Triple<T>),
        slopes: &mut Slopes<T>,
        output: &mut Triple<T>,
    ) {
        let simd = self.simd;
        for (field, slope) in slopes[2..].iter_mut().enumerate() {
            self.differentiate(driven, field, slope);
        }
        let values = wave.iter().chain(&slopes[..2]).chain(driven[1]).chain(&slopes[2..]);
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
        let (weights, guard) = (&self.filter[..H + 2], UNDERFLOW_GUARD.splat(simd));
        for (field, output) in output.iter_mut().enumerate() {
            for lane in (0..LANES / S::F64_LANES).map(|group| group * S::F64_LANES) {
                let rows = self.rows(input, field, lane, H + 1);
                unrolled::<T>(
                    ROWS,
                    #[inline(always)]
                    |row| {
                        let centre = WIDEST + row;
                        let mut change = rows[centre] * weights[0].splat(simd);
                        for k in 1..H + 2 {
                            change = (rows[centre + k] + rows[centre - k])
                                .mul_add(weights[k].splat(simd), change);
                        }
                        let filtered = rows[centre] + change;
                        let guarded = Vector::from_words(
                            simd,
                            #[inline(always)]
                            |word| {
                                simd.sub_f64s(
                                    simd.add_f64s(filtered.word(word), guard.word(0)),
                                    guard.word(0),
                                )
                            },
                        );
                        output.store::<S>(row * LANES + lane, guarded);
                    },
                );
            }
            compiler_fence(Ordering::SeqCst);
        }
    }
}

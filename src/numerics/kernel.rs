//! The arithmetic of one block: a stage, a sum of stages, and the dissipation.
//!
//! Every point gets the same operations in the same order, whatever its lane, tile or rank.
//! Everything here is inlined, closures too, because only then is it compiled for the vector
//! instructions that its caller chose.

use std::sync::atomic::{Ordering, compiler_fence};

use pulp::Simd;

use super::block::{BLOCK, Block, LANES, ROWS, Triple, V, Y, Z};
use super::lanes::{Number, Vector};

/// The rates of three gauge fields g. Each row has the weights of Z, y, v, the differences of y
/// and v, of g, the differences of g, and last a forcing.
pub type Coupling<T> = [[Block<T>; 12]; 3];

/// A block between its two neighbours.
pub type Neighbourhood<'a, T> = [&'a Triple<T>; 3];

/// The widest stencil, that of the dissipation at order 8, reaches this many rows.
pub const WIDEST: usize = 5;

/// Adding and subtracting this (its last word, for a double) rounds values below 1e-136 to 0. The
/// edge of a pulse would otherwise sink into subnormal numbers, which are a hundred times slower.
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

/// A loop of at most 8 turns. For doubles it is written out, so that a stencil stays in registers;
/// double-doubles are bound by arithmetic, and unrolling would only enlarge the code.
macro_rules! unroll {
    ($number:ty, for $index:ident in 0..$count:expr => $body:expr) => {
        if const { <$number>::WORDS == 1 } {
            unroll!(@ $index, $count, $body, 0 1 2 3 4 5 6 7)
        } else {
            for $index in 0..$count { $body }
        }
    };
    (@ $index:ident, $count:expr, $body:expr, $($turn:literal)*) => {{
        // `identity` hides the number from lints, which would fault the turns that are skipped.
        $(let $index: usize = std::convert::identity($turn); if $index < $count { $body })*
    }};
}

/// The first lane of each vector in a row.
#[inline(always)]
fn vectors<S: Simd>() -> impl Iterator<Item = usize> {
    (0..LANES / S::F64_LANES).map(|vector| vector * S::F64_LANES)
}

/// Stops the compiler from interleaving two fields, whose rows would not fit in registers together.
#[inline(always)]
fn release_registers() {
    compiler_fence(Ordering::SeqCst);
}

/// The rows of a field around one vector of lanes. Row 0 is at `WIDEST`.
type StencilRows<T, S> = [<T as Number>::Vector<S>; ROWS + 2 * WIDEST];

impl<T: Number, S: Simd, const H: usize> Kernel<'_, T, S, H> {
    /// The rows of a field from `lane` on, with `radius` more on each side. Those before row 0 are
    /// the last rows one lane earlier, and those after row 7 the first rows one lane later.
    #[inline(always)]
    fn window(
        &self,
        around: Neighbourhood<T>,
        field: usize,
        lane: usize,
        radius: usize,
    ) -> StencilRows<T, S> {
        let (simd, width) = (self.simd, S::F64_LANES);
        let [before, own, after] = [&around[0][field], &around[1][field], &around[2][field]];
        let mut rows = [T::of(0.0).splat(simd); ROWS + 2 * WIDEST];
        unroll!(T, for row in 0..ROWS => rows[WIDEST + row] = own.load(simd, row * LANES + lane));
        unroll!(T, for k in 0..radius => {
            let (early, late) = ((ROWS - 1 - k) * LANES + lane, k * LANES + lane);
            rows[WIDEST - 1 - k] = if lane > 0 {
                own.load(simd, early - 1)
            } else {
                let last_of_before = before.load(simd, early + LANES - width);
                self.splice(last_of_before, own.load(simd, early), width - 1)
            };
            rows[WIDEST + ROWS + k] = if lane + width < LANES {
                own.load(simd, late + 1)
            } else {
                self.splice(own.load(simd, late), after.load(simd, late - lane), 1)
            };
        });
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
                unroll!(f64, for lane in 0..S::F64_LANES => targets[lane] = lanes[start + lane]);
                spliced[0]
            },
        )
    }

    /// Puts weights in registers. Loading one for each use cost a tenth of the kernel's speed.
    #[inline(always)]
    fn splat<const N: usize>(&self, weights: &[T; N]) -> [T::Vector<S>; N] {
        let mut vectors = [weights[0].splat(self.simd); N];
        unroll!(f64, for k in 0..N => vectors[k] = weights[k].splat(self.simd));
        vectors
    }

    /// The centred difference in one row of a window.
    #[inline(always)]
    fn difference(
        weights: &[T::Vector<S>; H],
        rows: &StencilRows<T, S>,
        row: usize,
    ) -> T::Vector<S> {
        let centre = WIDEST + row;
        let mut sum = rows[centre + 1] - rows[centre - 1];
        for k in 2..H + 1 {
            sum = (rows[centre + k] - rows[centre - k]).mul_add(weights[k - 1], sum);
        }
        sum
    }

    /// output = base + β dt × (the rates of Z, y and v), given a₁ to a₄ and a₅.
    #[inline(always)]
    pub fn wave_stage(
        &self,
        input: Neighbourhood<T>,
        ([a1, a2, a3, a4], a5): (&[Block<T>; 4], &Block<T>),
        (weights, base): (&Weights<T>, &Triple<T>),
        output: &mut Triple<T>,
    ) {
        let simd = self.simd;
        let (of_rate, decay) = (weights.rate.splat(simd), weights.decay.splat(simd));
        let (of_difference, stencil) =
            (weights.difference.splat(simd), self.splat(self.difference));
        for lane in vectors::<S>() {
            // The terms of ∂t v that have no y in them.
            let mut v_rates = [of_rate; ROWS];
            let rows = self.window(input, V, lane, H);
            unroll!(T, for row in 0..ROWS => {
                let slot = row * LANES + lane;
                let (v, dv) = (rows[WIDEST + row], Self::difference(&stencil, &rows, row));
                let (z, y) = (input[1][Z].load(simd, slot), input[1][Y].load(simd, slot));
                let damped_z = z.mul_add(decay, base[Z].load(simd, slot));
                output[Z].store::<S>(slot, v.mul_add(of_rate, damped_z));
                let damped_y = y.mul_add(decay, base[Y].load(simd, slot));
                output[Y].store::<S>(slot, dv.mul_add(of_difference, damped_y));
                let rate = v.mul_add(a3.load(simd, slot), z * a5.load(simd, slot));
                v_rates[row] = dv.mul_add(a1.load(simd, slot), rate);
            });
            release_registers();

            let rows = self.window(input, Y, lane, H);
            unroll!(T, for row in 0..ROWS => {
                let slot = row * LANES + lane;
                let (y, dy) = (rows[WIDEST + row], Self::difference(&stencil, &rows, row));
                let rate = y.mul_add(a4.load(simd, slot), v_rates[row]);
                let rate = dy.mul_add(a2.load(simd, slot), rate);
                output[V].store::<S>(slot, rate.mul_add(of_rate, base[V].load(simd, slot)));
            });
            release_registers();
        }
    }

    /// output = base + β dt × (the rates of the fields that `wave` drives).
    #[inline(always)]
    pub fn gauge_stage(
        &self,
        [wave, gauge]: [Neighbourhood<T>; 2],
        coupling: &Coupling<T>,
        (weight, base): (T, &Triple<T>),
        output: &mut Triple<T>,
    ) {
        let simd = self.simd;
        let stencil = self.splat(self.difference);
        let mut differences = [Block::<T>::default(); 5];
        let differenced = [(wave, Y), (wave, V), (gauge, 0), (gauge, 1), (gauge, 2)];
        for (difference, (around, field)) in differences.iter_mut().zip(differenced) {
            for lane in vectors::<S>() {
                let rows = self.window(around, field, lane, H);
                for row in 0..ROWS {
                    difference
                        .store::<S>(row * LANES + lane, Self::difference(&stencil, &rows, row));
                }
            }
        }
        let (of_wave, of_gauge) = differences.split_at(2);
        let values = wave[1].iter().chain(of_wave).chain(gauge[1]).chain(of_gauge);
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
        let simd = self.simd;
        for (field, sum) in sum.iter_mut().enumerate() {
            for lane in vectors::<S>() {
                let mut sums = [T::of(0.0).splat(simd); ROWS];
                for (weight, term) in weights.iter().zip(terms) {
                    unroll!(T, for row in 0..ROWS => {
                        let value = term[field].load(simd, row * LANES + lane);
                        sums[row] = value.mul_add(weight.splat(simd), sums[row]);
                    });
                }
                unroll!(T, for row in 0..ROWS => sum.store::<S>(row * LANES + lane, sums[row]));
            }
        }
    }

    /// output = input + its Kreiss-Oliger dissipation over one step.
    #[inline(always)]
    pub fn dissipate(&self, input: Neighbourhood<T>, output: &mut Triple<T>) {
        let simd = self.simd;
        let filter = self.splat(self.filter);
        let guard = T::from_words(|word| UNDERFLOW_GUARD[2 + word - T::WORDS]).splat(simd);
        for (field, output) in output.iter_mut().enumerate() {
            for lane in vectors::<S>() {
                let rows = self.window(input, field, lane, H + 1);
                unroll!(T, for row in 0..ROWS => {
                    let centre = WIDEST + row;
                    let mut change = rows[centre].mul_add(filter[0], guard);
                    for k in 1..H + 2 {
                        let pair = rows[centre + k] + rows[centre - k];
                        change = pair.mul_add(filter[k], change);
                    }
                    output.store::<S>(row * LANES + lane, rows[centre] + change - guard);
                });
            }
            release_registers();
        }
    }
}

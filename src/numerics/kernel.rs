//! The stencils of one block: a stage, plain differences, and the dissipation.
//!
//! Every point gets the same operations in the same order, whatever its packing, lane, tile or
//! rank. Everything here is inlined, closures too, because only then is it compiled for the vector
//! instructions that its caller chose.

use std::sync::atomic::{Ordering, compiler_fence};

use pulp::Simd;

use super::block::{Block, LANES, Packing, ROWS, Row, Triple, V, Y, Z, vectors};
use super::lanes::{Number, Vector, splice};

/// A block between its two neighbours.
pub type Neighbourhood<'a, T> = [&'a Triple<T>; 3];

/// The widest stencil, that of the dissipation at order 8, reaches this many rows.
pub const WIDEST: usize = 5;

/// Adding and subtracting this (its last word, for a double) rounds values below 1e-136 to 0. The
/// edge of a pulse would otherwise sink into subnormal numbers, which are a hundred times slower.
const UNDERFLOW_GUARD: [f64; 2] = [1e-103, 1e-120];

/// A stage's factor of L, and its products with the factors of a difference and of the damping.
pub struct Weights<T> {
    pub rate: T,
    pub difference: T,
    pub decay: T,
}

/// The kernel for centred differences of order 2 `H`, and for `N` functions in a block.
pub struct Kernel<'a, T, S, const H: usize, const N: usize> {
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
        $(if const { $turn < $count } { let $index: usize = std::convert::identity($turn); $body })*
    }};
}

/// Stops the compiler from interleaving two fields, whose rows would not fit in registers together.
#[inline(always)]
fn release_registers() {
    compiler_fence(Ordering::SeqCst);
}

/// The rows of a field around one vector of lanes.
struct Window<'a, T: Number, S: Simd> {
    field: FieldAround<'a, T>,
    lane: usize,
    /// If the kernel reloads, how many trailing rows fit in registers beside the pass's weights.
    kept: usize,
    /// Row 0 is at `WIDEST`.
    rows: [T::Vector<S>; ROWS + 2 * WIDEST],
}

/// One field in a block and in its two neighbours.
type FieldAround<'a, T> = [&'a Block<T>; 3];

#[inline(always)]
fn field_of<'a, T>(around: Neighbourhood<'a, T>, field: usize) -> FieldAround<'a, T> {
    [&around[0][field], &around[1][field], &around[2][field]]
}

impl<T: Number, S: Simd, const H: usize, const N: usize> Kernel<'_, T, S, H, N> {
    /// With 16 registers, rows are made strictly in turn, and a stage parks its partial sums in its
    /// output. Double-doubles do not, since storing one rounds it.
    const FEW_REGISTERS: bool = S::REGISTER_COUNT < 32 && T::WORDS == 1;

    /// Whether a stencil also loads its trailing rows again, which is a tenth quicker than spilling
    /// them. Spliced rows cost too much to load twice.
    const RELOADS: bool = Self::FEW_REGISTERS && N > 1;

    /// The points that lie 8 before those of a row: the same lanes of the block before, or with
    /// one function in a block, the lanes one earlier.
    #[inline(always)]
    fn earlier(&self, [before, own, _]: FieldAround<T>, row: usize, lane: usize) -> T::Vector<S> {
        let (simd, width) = (self.simd, S::F64_LANES);
        if const { N > 1 } {
            before[row].load(simd, lane)
        } else if lane > 0 {
            own[row].load(simd, lane - 1)
        } else {
            self.splice(before[row].load(simd, LANES - width), own[row].load(simd, 0), width - 1)
        }
    }

    /// Likewise the points that lie 8 after them.
    #[inline(always)]
    fn later(&self, [_, own, after]: FieldAround<T>, row: usize, lane: usize) -> T::Vector<S> {
        let simd = self.simd;
        if const { N > 1 } {
            after[row].load(simd, lane)
        } else if lane + S::F64_LANES < LANES {
            own[row].load(simd, lane + 1)
        } else {
            self.splice(own[row].load(simd, lane), after[row].load(simd, 0), 1)
        }
    }

    /// The lanes of `first` from `start` on, and then those of `second`.
    #[inline(always)]
    fn splice(&self, first: T::Vector<S>, second: T::Vector<S>, start: usize) -> T::Vector<S> {
        Vector::from_words(
            self.simd,
            #[inline(always)]
            |word| splice(self.simd, [first.word(word), second.word(word)], start),
        )
    }

    /// Begins the window of a stencil that reaches `H` + `MORE` rows, up to the last that row 0 needs.
    #[inline(always)]
    fn window<'f, const MORE: usize>(
        &self,
        field: FieldAround<'f, T>,
        lane: usize,
        kept: usize,
    ) -> Window<'f, T, S> {
        let mut rows = [T::of(0.0).splat(self.simd); ROWS + 2 * WIDEST];
        unroll!(T, for k in 0..H + MORE => {
            rows[WIDEST - 1 - k] = self.earlier(field, ROWS - 1 - k, lane);
            rows[WIDEST + k] = field[1][k].load(self.simd, lane);
        });
        Window { field, lane, kept, rows }
    }

    /// Adds a row to a window. Loading it only when it is needed spares registers.
    #[inline(always)]
    fn slide(&self, Window { field, lane, rows, .. }: &mut Window<T, S>, row: usize) {
        if Self::FEW_REGISTERS {
            release_registers();
        }
        rows[WIDEST + row] = match row.checked_sub(ROWS) {
            None => field[1][row].load(self.simd, *lane),
            Some(row) => self.later(*field, row, *lane),
        };
    }

    /// The rows that lie `k` after and `k` before a row of a window.
    #[inline(always)]
    fn pair(&self, window: &Window<T, S>, row: usize, k: usize) -> [T::Vector<S>; 2] {
        let (Window { field, lane, kept, rows }, behind) = (window, ROWS + row - k);
        let behind = match Self::RELOADS && k > *kept {
            true => field[behind / ROWS][behind % ROWS].load(self.simd, *lane),
            false => rows[WIDEST + row - k],
        };
        [rows[WIDEST + row + k], behind]
    }

    /// Puts weights in registers. Loading one for each use cost a tenth of the kernel's speed.
    #[inline(always)]
    fn splat<const K: usize>(&self, weights: &[T; K]) -> [T::Vector<S>; K] {
        let mut vectors = [weights[0].splat(self.simd); K];
        unroll!(f64, for k in 0..K => vectors[k] = weights[k].splat(self.simd));
        vectors
    }

    /// The centred difference in one row of a window.
    #[inline(always)]
    fn difference(
        &self,
        weights: &[T::Vector<S>; H],
        window: &Window<T, S>,
        row: usize,
    ) -> T::Vector<S> {
        let [ahead, behind] = self.pair(window, row, 1);
        let mut sum = ahead - behind;
        for k in 2..H + 1 {
            let [ahead, behind] = self.pair(window, row, k);
            sum = (ahead - behind).mul_add(weights[k - 1], sum);
        }
        sum
    }

    /// output = base + weight × (the rates of Z, y and v), given the profiles a₁ to a₄, and a₅.
    /// It makes the first `R` rows of the block.
    #[inline(always)]
    pub fn wave_stage<const R: usize>(
        &self,
        input: Neighbourhood<T>,
        (shared, a5): (&[[Row<T>; 4]], &Block<T>),
        (weights, base): (&Weights<T>, &Triple<T>),
        output: &mut Triple<T>,
    ) {
        let (simd, packing) = (self.simd, Packing::holding(N));
        let shared = &shared[..packing.profile_rows()];
        let (of_rate, decay) = (weights.rate.splat(simd), weights.decay.splat(simd));
        let (of_difference, stencil) =
            (weights.difference.splat(simd), self.splat(self.difference));
        for lane in vectors::<S>() {
            macro_rules! a {
                ($k:literal, $row:ident) => {
                    packing.load_profile(simd, |row| &shared[row][$k - 1], $row, lane)
                };
            }
            // The terms of ∂t v that have no y in them.
            let mut v_rates = [of_rate; ROWS];
            let field = field_of(input, V);
            let mut window = self.window::<0>(field, lane, 2);
            unroll!(T, for row in 0..R => {
                self.slide(&mut window, row + H);
                let (v, dv) = (window.rows[WIDEST + row], self.difference(&stencil, &window, row));
                let (z, y) = (input[1][Z][row].load(simd, lane), input[1][Y][row].load(simd, lane));
                let damped_z = z.mul_add(decay, base[Z][row].load(simd, lane));
                output[Z][row].store::<S>(lane, v.mul_add(of_rate, damped_z));
                let damped_y = y.mul_add(decay, base[Y][row].load(simd, lane));
                output[Y][row].store::<S>(lane, dv.mul_add(of_difference, damped_y));
                let rate = v.mul_add(a!(3, row), z * a5[row].load(simd, lane));
                v_rates[row] = dv.mul_add(a!(1, row), rate);
                if Self::FEW_REGISTERS {
                    output[V][row].store::<S>(lane, v_rates[row]);
                }
            });
            release_registers();

            let field = field_of(input, Y);
            let mut window = self.window::<0>(field, lane, H);
            unroll!(T, for row in 0..R => {
                self.slide(&mut window, row + H);
                let (y, dy) = (window.rows[WIDEST + row], self.difference(&stencil, &window, row));
                let rate = match Self::FEW_REGISTERS {
                    true => output[V][row].load(simd, lane),
                    false => v_rates[row],
                };
                let rate = dy.mul_add(a!(2, row), y.mul_add(a!(4, row), rate));
                let next = rate.mul_add(of_rate, base[V][row].load(simd, lane));
                output[V][row].store::<S>(lane, next);
            });
            release_registers();
        }
    }

    /// The centred differences of one field.
    #[inline(always)]
    pub fn differences(&self, input: Neighbourhood<T>, field: usize, output: &mut Block<T>) {
        let (field, stencil) = (field_of(input, field), self.splat(self.difference));
        for lane in vectors::<S>() {
            let mut window = self.window::<0>(field, lane, H);
            unroll!(T, for row in 0..ROWS => {
                self.slide(&mut window, row + H);
                output[row].store::<S>(lane, self.difference(&stencil, &window, row));
            });
        }
    }

    /// output = input + its Kreiss-Oliger dissipation over one step.
    #[inline(always)]
    pub fn dissipate(&self, input: Neighbourhood<T>, output: &mut Triple<T>) {
        let simd = self.simd;
        let filter = self.splat(self.filter);
        let guard = T::from_words(|word| UNDERFLOW_GUARD[2 + word - T::WORDS]).splat(simd);
        for (field, output) in output.iter_mut().enumerate() {
            let field = field_of(input, field);
            for lane in vectors::<S>() {
                let mut window = self.window::<1>(field, lane, 1);
                unroll!(T, for row in 0..ROWS => {
                    self.slide(&mut window, row + H + 1);
                    let centre = window.rows[WIDEST + row];
                    let mut change = centre.mul_add(filter[0], guard);
                    for k in 0..H + 1 {
                        let [ahead, behind] = self.pair(&window, row, k + 1);
                        change = (ahead + behind).mul_add(filter[k + 1], change);
                    }
                    output[row].store::<S>(lane, centre + change - guard);
                });
            }
            release_registers();
        }
    }
}

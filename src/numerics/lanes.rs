//! Vectors of doubles or of double-doubles, on any instruction set.
//!
//! Every operation is correctly rounded in each lane, so results do not depend on the width.

use std::ops::{Add, Mul, Sub};

use bytemuck::Pod;
use pulp::Simd;

use crate::math::{DoubleDouble, Real};

/// A precision that the kernel runs in.
pub trait Number: Real + Pod + Default {
    /// How many doubles make one number.
    const WORDS: usize;
    type Vector<S: Simd>: Vector<S>;

    fn word(self, index: usize) -> f64;
    fn from_words(word: impl Fn(usize) -> f64) -> Self;

    /// The same number as a double-double.
    fn widened(self) -> DoubleDouble {
        DoubleDouble { hi: self.word(0), lo: if Self::WORDS > 1 { self.word(1) } else { 0.0 } }
    }

    #[inline(always)]
    fn splat<S: Simd>(self, simd: S) -> Self::Vector<S> {
        Vector::from_words(
            simd,
            #[inline(always)]
            |index| simd.splat_f64s(self.word(index)),
        )
    }
}

/// As many numbers as a register has lanes, with one register for each word.
pub trait Vector<S: Simd>:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn word(self, index: usize) -> S::f64s;
    fn from_words(simd: S, word: impl Fn(usize) -> S::f64s) -> Self;
    /// self × factor + term.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// The same numbers, in the form that is stored.
    #[inline(always)]
    fn normalised(self) -> Self {
        self
    }
}

impl Number for f64 {
    const WORDS: usize = 1;
    type Vector<S: Simd> = Doubles<S>;

    #[inline(always)]
    fn word(self, _: usize) -> f64 {
        self
    }
    #[inline(always)]
    fn from_words(word: impl Fn(usize) -> f64) -> Self {
        word(0)
    }
}

impl Number for DoubleDouble {
    const WORDS: usize = 2;
    type Vector<S: Simd> = DoubleDoubles<S>;

    #[inline(always)]
    fn word(self, index: usize) -> f64 {
        [self.hi, self.lo][index]
    }
    #[inline(always)]
    fn from_words(word: impl Fn(usize) -> f64) -> Self {
        Self { hi: word(0), lo: word(1) }
    }
}

#[derive(Clone, Copy)]
pub struct Doubles<S: Simd>(S, S::f64s);

#[derive(Clone, Copy)]
pub struct DoubleDoubles<S: Simd> {
    hi: Doubles<S>,
    lo: Doubles<S>,
}

macro_rules! operator {
    ($type:ident: $trait:ident::$method:ident($a:ident, $b:ident) => $body:expr) => {
        impl<S: Simd> $trait for $type<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }
    };
}

operator!(Doubles: Add::add(a, b) => Self(a.0, a.0.add_f64s(a.1, b.1)));
operator!(Doubles: Sub::sub(a, b) => Self(a.0, a.0.sub_f64s(a.1, b.1)));
operator!(Doubles: Mul::mul(a, b) => Self(a.0, a.0.mul_f64s(a.1, b.1)));

impl<S: Simd> Vector<S> for Doubles<S> {
    #[inline(always)]
    fn word(self, _: usize) -> S::f64s {
        self.1
    }
    #[inline(always)]
    fn from_words(simd: S, word: impl Fn(usize) -> S::f64s) -> Self {
        Self(simd, word(0))
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0, self.0.mul_add_f64s(self.1, factor.1, term.1))
    }
}

// Results are good to 2⁻¹⁰⁴ of the larger operand, not of the result, and are normalised only when
// they are stored. That is all a stencil needs, at less than half the cost.
operator!(DoubleDoubles: Add::add(a, b) => {
    let hi = a.hi + b.hi;
    let b_part = hi - a.hi;
    Self { hi, lo: (a.hi - (hi - b_part)) + (b.hi - b_part) + (a.lo + b.lo) }
});
operator!(DoubleDoubles: Sub::sub(a, b) => {
    let hi = a.hi - b.hi;
    let b_part = a.hi - hi;
    Self { hi, lo: (a.hi - (hi + b_part)) + (b_part - b.hi) + (a.lo - b.lo) }
});
operator!(DoubleDoubles: Mul::mul(a, b) => {
    let (simd, hi) = (a.hi.0, a.hi * b.hi);
    let rounding = a.hi.mul_add(b.hi, Doubles(simd, simd.neg_f64s(hi.1)));
    Self { hi, lo: a.hi.mul_add(b.lo, a.lo.mul_add(b.hi, rounding)) }
});

impl<S: Simd> Vector<S> for DoubleDoubles<S> {
    #[inline(always)]
    fn word(self, index: usize) -> S::f64s {
        [self.hi.1, self.lo.1][index]
    }
    #[inline(always)]
    fn from_words(simd: S, word: impl Fn(usize) -> S::f64s) -> Self {
        Self { hi: Doubles(simd, word(0)), lo: Doubles(simd, word(1)) }
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }
    #[inline(always)]
    fn normalised(self) -> Self {
        let hi = self.hi + self.lo;
        Self { hi, lo: self.lo - (hi - self.hi) }
    }
}

/// The lanes of the first vector from `start` on, and then those of the second. `start` is the
/// second lane or the last.
#[inline(always)]
pub fn splice<S: Simd>(simd: S, pair: [S::f64s; 2], start: usize) -> S::f64s {
    // On x86 the compiler turns the plain copy at the end into as many as six instructions.
    #[cfg(target_arch = "x86_64")]
    {
        use bytemuck::cast;
        let simd: &dyn std::any::Any = &simd;
        if let Some(pulp::x86::V4 { avx512f, .. }) = simd.downcast_ref() {
            let [first, second] = cast(pair);
            return cast(match start {
                1 => avx512f._mm512_alignr_epi64::<1>(second, first),
                _ => avx512f._mm512_alignr_epi64::<7>(second, first),
            });
        }
        if let Some(pulp::x86::V3 { avx, .. }) = simd.downcast_ref() {
            let [first, second] = cast(pair);
            let middle = avx._mm256_permute2f128_pd::<0x21>(first, second);
            return cast(match start {
                1 => avx._mm256_shuffle_pd::<0b0101>(first, middle),
                _ => avx._mm256_shuffle_pd::<0b0101>(middle, second),
            });
        }
    }
    let mut spliced = [simd.splat_f64s(0.0)];
    let lanes: &[f64] = bytemuck::cast_slice(&pair);
    bytemuck::cast_slice_mut(&mut spliced).copy_from_slice(&lanes[start..][..S::F64_LANES]);
    spliced[0]
}

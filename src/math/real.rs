//! The arithmetic that formulas are written in.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex64;

use super::DoubleDouble;

/// What a linear map with real coefficients can act on.
pub trait Linear:
    Copy
    + Default
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
}

impl Linear for f64 {}
impl Linear for Complex64 {}

/// A real number: `f64`, [`DoubleDouble`], or a [`Dual`](super::Dual) over either.
///
/// An `f64` may stand on the right of an operator. It must be exact (`x / 3.0`, not
/// `x * (1.0 / 3.0)`), or the formula loses its double-double precision.
pub trait Real:
    Copy
    + Debug
    + PartialEq
    + Send
    + Sync
    + 'static
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    fn of(value: f64) -> Self;
    /// A constant, rounded to this type's precision.
    fn of_wide(value: DoubleDouble) -> Self;
    /// The nearest `f64`, without derivatives.
    fn value(self) -> f64;

    fn sqrt(self) -> Self;
    fn exp(self) -> Self;
    fn ln(self) -> Self;
    fn sin(self) -> Self;
    fn cos(self) -> Self;
    fn tanh(self) -> Self;
    fn atan(self) -> Self;

    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }

    #[inline(always)]
    fn recip(self) -> Self {
        Self::of(1.0) / self
    }

    fn powi(self, exponent: i32) -> Self {
        let (mut power, mut base, mut bits) = (Self::of(1.0), self, exponent.unsigned_abs());
        while bits > 0 {
            if bits & 1 == 1 {
                power = power * base;
            }
            base = base.squared();
            bits >>= 1;
        }
        if exponent < 0 { power.recip() } else { power }
    }
}

/// Functions come from the `libm` crate, whose bits do not depend on the node's C library.
impl Real for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn of_wide(value: DoubleDouble) -> Self {
        value.hi
    }
    #[inline(always)]
    fn value(self) -> f64 {
        self
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    fn exp(self) -> Self {
        libm::exp(self)
    }
    fn ln(self) -> Self {
        libm::log(self)
    }
    fn sin(self) -> Self {
        libm::sin(self)
    }
    fn cos(self) -> Self {
        libm::cos(self)
    }
    fn tanh(self) -> Self {
        libm::tanh(self)
    }
    fn atan(self) -> Self {
        libm::atan(self)
    }
}

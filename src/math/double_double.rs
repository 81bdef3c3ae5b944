//! Numbers of about 31 digits, as the unevaluated sum of two doubles (Dekker 1971).

use std::ops::{Add, Div, Mul, Neg, Sub};

use bytemuck::{Pod, Zeroable};

use super::Real;

/// `hi + lo`, where `hi` is the nearest double to the sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Pod, Zeroable)]
#[repr(C)]
pub struct DoubleDouble {
    pub hi: f64,
    pub lo: f64,
}

impl DoubleDouble {
    pub const PI: Self = Self { hi: std::f64::consts::PI, lo: 1.2246467991473532e-16 };
    const LN_2: Self = Self { hi: std::f64::consts::LN_2, lo: 2.3190468138462996e-17 };

    /// a + b, exactly.
    #[inline]
    fn sum(a: f64, b: f64) -> Self {
        let hi = a + b;
        let b_part = hi - a;
        Self { hi, lo: (a - (hi - b_part)) + (b - b_part) }
    }

    /// a + b, exactly, for |a| ≥ |b|.
    #[inline]
    fn ordered_sum(a: f64, b: f64) -> Self {
        let hi = a + b;
        Self { hi, lo: b - (hi - a) }
    }

    /// Σ term_n, where term_0 = `first` and term_n = term_(n−1) `ratio(n)`.
    fn series(first: Self, ratio: impl Fn(f64) -> Self) -> Self {
        let (mut sum, mut term) = (first, first);
        for n in 1..60 {
            term = term * ratio(f64::from(n));
            sum = sum + term;
            if term.hi.abs() <= 1e-34 * sum.hi.abs() {
                break;
            }
        }
        sum
    }

    /// exp(self) − 1, for |self| below about 1.
    fn exp_minus_one(self) -> Self {
        Self::series(self, |n| self / (n + 1.0))
    }

    /// sin(self + `quarters` π/2).
    fn shifted_sine(self, quarters: f64) -> Self {
        let turns = (self.hi / std::f64::consts::FRAC_PI_2).round();
        let rest = self - Self::PI * (0.5 * turns);
        let quadrant = (turns + quarters).rem_euclid(4.0);
        let (first, power) = if quadrant % 2.0 == 0.0 { (rest, 1.0) } else { (Self::of(1.0), 0.0) };
        let square = -rest.squared();
        let size = Self::series(first, |n| square / ((2.0 * n + power) * (2.0 * n + power - 1.0)));
        if quadrant < 2.0 { size } else { -size }
    }
}

// Inlined into nested duals, these operators would swell the formulas a hundredfold.
impl Add for DoubleDouble {
    type Output = Self;
    #[inline(never)]
    fn add(self, other: Self) -> Self {
        let (high, low) = (Self::sum(self.hi, other.hi), Self::sum(self.lo, other.lo));
        let partial = Self::ordered_sum(high.hi, high.lo + low.hi);
        Self::ordered_sum(partial.hi, partial.lo + low.lo)
    }
}

impl Sub for DoubleDouble {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for DoubleDouble {
    type Output = Self;
    #[inline(never)]
    fn mul(self, other: Self) -> Self {
        let hi = self.hi * other.hi;
        let cross = self.hi * other.lo + self.lo * other.hi;
        Self::ordered_sum(hi, self.hi.mul_add(other.hi, -hi) + cross)
    }
}

impl Div for DoubleDouble {
    type Output = Self;
    #[inline(never)]
    fn div(self, other: Self) -> Self {
        let first = self.hi / other.hi;
        let rest = self - other * first;
        let second = rest.hi / other.hi;
        Self::ordered_sum(first, second) + (rest - other * second).hi / other.hi
    }
}

impl Neg for DoubleDouble {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { hi: -self.hi, lo: -self.lo }
    }
}

macro_rules! with_double_on_the_right {
    ($($trait:ident::$method:ident),*) => {$(
        impl $trait<f64> for DoubleDouble {
            type Output = Self;
            #[inline]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::of(other))
            }
        }
    )*};
}
with_double_on_the_right!(Add::add, Sub::sub, Mul::mul, Div::div);

impl Real for DoubleDouble {
    #[inline]
    fn of(hi: f64) -> Self {
        Self { hi, lo: 0.0 }
    }
    #[inline]
    fn of_wide(value: Self) -> Self {
        value
    }
    #[inline]
    fn value(self) -> f64 {
        self.hi
    }

    // Inverse functions are one Newton step from the double result.
    fn sqrt(self) -> Self {
        let root = Self::of(self.hi.sqrt());
        if root.hi == 0.0 { root } else { root + (self - root.squared()) / (2.0 * root.hi) }
    }
    fn ln(self) -> Self {
        let guess = Self::of(libm::log(self.hi));
        let excess = self * (-guess).exp() - 1.0;
        guess + excess - 0.5 * excess.hi.squared()
    }
    fn atan(self) -> Self {
        let guess = Self::of(libm::atan(self.hi));
        let (sin, cos) = (guess.sin(), guess.cos());
        guess + (self * cos - sin) / (cos + self * sin)
    }

    fn exp(self) -> Self {
        if self.hi.abs() > 700.0 {
            return Self::of(libm::exp(self.hi));
        }
        let doublings = (self.hi / Self::LN_2.hi).round();
        ((self - Self::LN_2 * doublings).exp_minus_one() + 1.0) * libm::exp2(doublings)
    }
    fn sin(self) -> Self {
        self.shifted_sine(0.0)
    }
    fn cos(self) -> Self {
        self.shifted_sine(1.0)
    }
    fn tanh(self) -> Self {
        let twice = self * -2.0f64.copysign(self.hi);
        let excess = if twice.hi > -1.0 { twice.exp_minus_one() } else { twice.exp() - 1.0 };
        excess / (excess + 2.0) * -1.0f64.copysign(self.hi)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(a: DoubleDouble, b: DoubleDouble) {
        assert!((a - b).hi.abs() <= 1e-30 * b.hi.abs(), "{a:?} is not {b:?}");
    }

    #[test]
    fn functions_meet_exact_values_to_thirty_digits() {
        let of = DoubleDouble::of;
        assert_close(
            of(1.0).exp(),
            DoubleDouble { hi: std::f64::consts::E, lo: 1.4456468917292502e-16 },
        );
        assert_close(of(1.0).atan() * 4.0, DoubleDouble::PI);
        assert_close((DoubleDouble::PI * 7.0 / 6.0).sin(), of(-0.5));
        assert_close((DoubleDouble::PI * -3.0 / 4.0).cos(), -of(0.5).sqrt());
        assert_close((of(3.0).ln() / -2.0).tanh(), of(-0.5));
        assert_close((of(1.5).ln() / 2.0).tanh(), of(1.0) / 5.0);
        assert_close(of(1234.5).ln().exp(), of(1234.5));
    }
}

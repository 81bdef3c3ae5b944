//! Forward automatic differentiation in two variables.
//!
//! The dual-number crates need a primitive float underneath; this one also runs on double-double.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{DoubleDouble, Real};

/// A function of (t, x) with its two first derivatives. Nest it for higher ones: in a
/// `Dual<Dual<T>>`, `f.t.x` is ∂t ∂x f.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dual<T> {
    pub value: T,
    pub t: T,
    pub x: T,
}

impl<T: Real> Dual<T> {
    #[inline(always)]
    pub fn constant(value: T) -> Self {
        Self { value, t: T::of(0.0), x: T::of(0.0) }
    }

    /// The coordinates t and x, as functions of themselves.
    #[inline(always)]
    pub fn coordinates(t: T, x: T) -> (Self, Self) {
        let one = T::of(1.0);
        (Self { t: one, ..Self::constant(t) }, Self { x: one, ..Self::constant(x) })
    }

    /// The chain rule: f(self), given f and f' at `self.value`.
    #[inline(always)]
    pub fn chain(self, value: T, slope: T) -> Self {
        Self { value, t: self.t * slope, x: self.x * slope }
    }

    #[inline(always)]
    fn map(self, f: impl Fn(T) -> T) -> Self {
        Self { value: f(self.value), t: f(self.t), x: f(self.x) }
    }
}

macro_rules! operator {
    ($trait:ident::$method:ident($a:ident, $b:ident: $right:ty) => $body:expr) => {
        impl<T: Real> $trait<$right> for Dual<T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: $right) -> Self {
                let $a = self;
                $body
            }
        }
    };
}

operator!(Add::add(a, b: Self) => Self { value: a.value + b.value, t: a.t + b.t, x: a.x + b.x });
operator!(Sub::sub(a, b: Self) => Self { value: a.value - b.value, t: a.t - b.t, x: a.x - b.x });
operator!(Mul::mul(a, b: Self) => Self {
    value: a.value * b.value,
    t: a.t * b.value + a.value * b.t,
    x: a.x * b.value + a.value * b.x,
});
operator!(Div::div(a, b: Self) => {
    let (value, inverse) = (a.value / b.value, b.value.recip());
    Self { value, t: (a.t - value * b.t) * inverse, x: (a.x - value * b.x) * inverse }
});
operator!(Add::add(a, b: f64) => Self { value: a.value + b, ..a });
operator!(Sub::sub(a, b: f64) => Self { value: a.value - b, ..a });
operator!(Mul::mul(a, b: f64) => a.map(|part| part * b));
operator!(Div::div(a, b: f64) => a.map(|part| part / b));

impl<T: Real> Neg for Dual<T> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.map(T::neg)
    }
}

impl<T: Real> Real for Dual<T> {
    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::constant(T::of(value))
    }
    #[inline(always)]
    fn of_wide(value: DoubleDouble) -> Self {
        Self::constant(T::of_wide(value))
    }
    #[inline(always)]
    fn value(self) -> f64 {
        self.value.value()
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, T::of(0.5) / root)
    }
    fn exp(self) -> Self {
        let power = self.value.exp();
        self.chain(power, power)
    }
    fn ln(self) -> Self {
        self.chain(self.value.ln(), self.value.recip())
    }
    fn sin(self) -> Self {
        self.chain(self.value.sin(), self.value.cos())
    }
    fn cos(self) -> Self {
        self.chain(self.value.cos(), -self.value.sin())
    }
    fn tanh(self) -> Self {
        let tanh = self.value.tanh();
        self.chain(tanh, -tanh.squared() + 1.0)
    }
    fn atan(self) -> Self {
        self.chain(self.value.atan(), (self.value.squared() + 1.0).recip())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nested_duals_give_mixed_derivatives() {
        let (t, x) = Dual::coordinates(0.3, 1.7);
        let (t, x) = Dual::coordinates(t, x);
        let f = (t * x).sin() / x;
        // ∂t f = cos(t x), so ∂t ∂x f = −t sin(t x).
        assert!((f.t.x + 0.3 * f64::sin(0.51)).abs() < 1e-15);
        assert!((f.x.t - f.t.x).abs() < 1e-15);
        let identity = (x.ln() * 0.5).exp() / x.sqrt();
        assert!(identity.x.value.abs() < 1e-15 && identity.x.x.abs() < 1e-15);
    }
}

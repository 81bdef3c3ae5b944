//! A linear form, on which the pointwise maps yield their own coefficients.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::physics::perturbation::Linear;

/// Where the coefficients of (Z, Z', ∂t Z, Z'', ∂t Z'), g, g' and the prescribed values begin.
pub const MASTER: usize = 0;
pub const VALUE: usize = 5;
pub const SLOPE: usize = 8;
pub const GIVEN: usize = 11;

#[derive(Clone, Copy, Default)]
pub struct LinearForm([f64; GIVEN + 3]);

impl LinearForm {
    pub fn unit(index: usize) -> Self {
        Self(from_fn(|i| f64::from(i == index)))
    }

    pub fn part<const N: usize>(&self, start: usize) -> [f64; N] {
        from_fn(|i| self.0[start + i])
    }
}

impl Linear for LinearForm {}

impl Add for LinearForm {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Sub for LinearForm {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] - other.0[i]))
    }
}

impl Neg for LinearForm {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Mul<f64> for LinearForm {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(from_fn(|i| self.0[i] * factor))
    }
}

impl Div<f64> for LinearForm {
    type Output = Self;
    fn div(self, divisor: f64) -> Self {
        self.mul(divisor.recip())
    }
}

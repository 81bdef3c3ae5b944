//! Power series in one variable, cut after the eighth power.

use std::array::from_fn;
use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use super::Linear;

pub const TERMS: usize = 9;

/// 1, `base`, `base`², …
#[inline]
pub fn powers<const N: usize>(base: f64) -> [f64; N] {
    let mut powers = [1.0; N];
    (1..N).for_each(|k| powers[k] = powers[k - 1] * base);
    powers
}

/// The coefficients, from the constant on.
#[derive(Clone, Copy, Debug, Default)]
pub struct PowerSeries<V = f64>(pub [V; TERMS]);

impl<V: Linear> PowerSeries<V> {
    /// Its last term is unknown, and is left 0.
    pub fn derivative(self) -> Self {
        Self(from_fn(|k| self.0.get(k + 1).map_or(V::default(), |&term| term * (k + 1) as f64)))
    }
}

impl PowerSeries {
    pub fn recip(self) -> Self {
        let mut terms = [self.0[0].recip(); TERMS];
        for k in 1..TERMS {
            terms[k] = -terms[0] * (1..=k).map(|j| self.0[j] * terms[k - j]).sum::<f64>();
        }
        Self(terms)
    }

    /// exp(i `self`).
    pub fn cis(self) -> PowerSeries<Complex64> {
        let (sine, cosine) = libm::sincos(self.0[0]);
        let (mut terms, rate) = ([Complex64::new(cosine, sine); TERMS], self.derivative().0);
        for k in 1..TERMS {
            let sum: Complex64 = (0..k).map(|j| terms[k - 1 - j] * rate[j]).sum();
            terms[k] = Complex64::new(-sum.im, sum.re) / k as f64;
        }
        PowerSeries(terms)
    }

    /// `self` + i `imaginary`.
    pub fn with_imaginary(self, imaginary: Self) -> PowerSeries<Complex64> {
        PowerSeries(from_fn(|k| Complex64::new(self.0[k], imaginary.0[k])))
    }
}

impl<V: Linear> Add for PowerSeries<V> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] + other.0[k]))
    }
}

impl<V: Linear> Sub for PowerSeries<V> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] - other.0[k]))
    }
}

impl<V: Linear> Neg for PowerSeries<V> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.map(|term| -term))
    }
}

impl Add<f64> for PowerSeries {
    type Output = Self;

    fn add(mut self, constant: f64) -> Self {
        self.0[0] += constant;
        self
    }
}

impl<V: Linear> Mul<f64> for PowerSeries<V> {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|term| term * factor))
    }
}

impl<V: Linear + Mul<W, Output = V>, W: Copy> Mul<PowerSeries<W>> for PowerSeries<V> {
    type Output = Self;

    fn mul(self, other: PowerSeries<W>) -> Self {
        let mut terms = [V::default(); TERMS];
        for (j, &factor) in other.0.iter().enumerate() {
            for (sum, &term) in terms[j..].iter_mut().zip(&self.0) {
                *sum = *sum + term * factor;
            }
        }
        Self(terms)
    }
}

//! Values that can be added and scaled.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex64;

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

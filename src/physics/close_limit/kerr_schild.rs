//! Superposed Kerr-Schild holes, after Bishop, Isaacson, Maharaj and Winicour (1998).
//!
//! The metric is η + 2H k k with H = 1/r + Q v(r) P₂ and Q = Σ_holes m z². The constraints leave
//! v = 2/3 − 4/3r + 2/r² + 2/r³ + (C I₄(y) − 8 K₄(y))/r², where y = √(24/r) and C is free.

use crate::math::Real;

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
/// Enough for full precision down to r = 0.1.
const TERMS: u32 = 40;

/// r³ v and −r⁴ v'. The poles of K₄ cancel the powers of r in v, so the series omits both:
/// r³ v = 6 + 36u Σ z^k (C + 4 ln z − 4ψ(k + 1) − 4ψ(k + 5))/(k! (k + 4)!), with z = 6u
/// and ψ the digamma function.
pub(super) fn potential<T: Real>(free_constant: f64, u: T) -> (T, T) {
    let z = u * 6.0;
    let mut term = u * 1.5;
    let mut bracket = (z.ln() + (2.0 * EULER_GAMMA - 25.0 / 12.0)) * 4.0 + free_constant;
    let (mut value, mut slope) = (T::of(6.0), T::of(18.0));
    for k in (0..TERMS).map(f64::from) {
        value = value + term * bracket;
        slope = slope + term * (bracket * (k + 4.0) + 4.0);
        term = term * z / ((k + 1.0) * (k + 5.0));
        bracket = bracket - (4.0 / (k + 1.0) + 4.0 / (k + 5.0));
    }
    (value, slope)
}

/// Ψ and r² ∂t Ψ, as factors of Q P₂, for u > 0: Ψ = −(r² v/3 + 2/r)/(2r + 3), and
/// ∂t Ψ = (r² (r − 2) v'/6 + r (2r − 1) v/3 − (r − 1)/r²)/(2r + 3).
pub fn kerr_schild_profiles<T: Real>(free_constant: f64, u: T) -> (T, T) {
    let (value, slope) = potential(free_constant, u);
    let factor = T::of(-0.5) / (u * 3.0 + 2.0);
    let rate = ((u * -2.0 + 1.0) * slope + (u - 2.0) * value * 2.0) / 3.0 - (u - 1.0) * 2.0;
    (u.squared() * (value * 2.0 / 3.0 + 4.0) * factor, rate * factor)
}

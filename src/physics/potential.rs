//! The potentials of the master equation ∇^a ∇_a Z = V Z.

use super::{Mode, Parity};
use crate::math::Real;

/// r² V as a function of u = M/r, which is finite at null infinity:
///
/// - Regge-Wheeler: L − 6u
/// - Zerilli: (λ² (L + 6u) + 36u² (λ + 2u))/(λ + 6u)²
#[inline(always)]
pub fn scaled_potential<T: Real>(mode: Mode, u: T) -> T {
    let (angular, lambda) = (mode.angular(), mode.lambda());
    let six_u = u * 6.0;
    match mode.parity {
        Parity::Odd => -six_u + angular,
        Parity::Even => {
            ((six_u + angular) * lambda * lambda + six_u.squared() * (u * 2.0 + lambda))
                / (six_u + lambda).squared()
        }
    }
}

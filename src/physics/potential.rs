//! The potentials of the master equation ∇^a ∇_a Z = V Z (Sarbach and Tiglio, Eq. (34)).

use super::{Mode, Parity};
use crate::math::Real;

/// r² V, which is finite at null infinity, with u = M/r, L = l (l + 1) and λ = L − 2:
///
/// - Regge-Wheeler, Eq. (8): L − 6u
/// - Zerilli, Eq. (29): (λ² (L + 6u) + 36u² (λ + 2u))/(λ + 6u)²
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

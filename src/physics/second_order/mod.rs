//! Second-order vacuum perturbations: (∇^a ∇_a − V) Z₂ = S, with S quadratic in the first order.
//!
//! First-order modes are *parents*, and second-order ones *children*. With the parents' five
//! [jets](NullFrame) Z_i, and with f = 1 for even parity and f = i for odd,
//!
//! ```text
//! r² S = ½ Σ_a Σ_b (f_a f_b/f_c) G/4σ² Σ_ij C_ij(r) Z_i(a) Z_j(b)
//! F    = Σ_a Σ_b g₂ f_a conj(f_b) Ż(a) Ż(b)
//! ```
//!
//! a and b run over both signs of m. F is a harmonic of |r ḣ|², whose integral is the memory.

mod angular;
mod jets;
mod products;
mod radial;
#[cfg(test)]
mod tests;

pub use angular::{HIGHEST_PARENT_L, SignedMode, driving_pairs};
pub use jets::NullFrame;
pub use products::{QuadraticTerms, RealProduct};
pub use radial::RadialFactors;

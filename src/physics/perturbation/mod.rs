//! The perturbed geometry at a point: from master functions to ADM amplitudes and Weyl scalars,
//! and back (sections II to IV of Sarbach and Tiglio).
//!
//! K_ij = +½ Lie_n g_ij, the opposite of most codes' sign. Every map is linear, and is a method of
//! [`BackgroundFrame`]. None divides by 1 − 2M/r, and none holds at null infinity.

mod constraints;
mod even;
mod frame;
mod gauge;
mod jet;
mod low_multipoles;
mod odd;
#[cfg(test)]
mod tests;
mod weyl;

pub use constraints::Constraint;
pub use even::{Even, EvenGauge, EvenInvariants};
pub use frame::BackgroundFrame;
pub use gauge::{Prescription, Shift};
pub use jet::{Amplitude, Field, Jet, Linear};
pub use odd::{Odd, OddInvariants};
pub use weyl::{Tetrad, Weyl};

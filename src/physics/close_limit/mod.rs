//! Two black holes so close that they are one perturbed hole.
//!
//! Everything here has M = 1, and is a function of u = 1/r that is finite at null infinity.
//! The data are not in the paper. Their Ψ is what `BackgroundFrame::even_master` makes of the ADM
//! amplitudes, and the tests check that.

mod conformal;
mod kerr_schild;
mod painleve_gullstrand;

pub use conformal::{Pair, conformal_profile, momentum_profile};
pub use kerr_schild::kerr_schild_profiles;
pub use painleve_gullstrand::{FlatPair, flat_pair_profiles};

#[cfg(test)]
mod tests;

//! Waves far from the hole: their angular pattern, what they carry, and the hole's own tones.

mod flux;
mod harmonics;
mod quasinormal;

pub use flux::{angular_momentum_flux, energy_flux, momentum_flux, strain_of_mode};
pub use harmonics::{spin_harmonic, spin_harmonic_profiles};
pub use quasinormal::quasinormal_frequency;

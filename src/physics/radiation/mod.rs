//! Radiation: spin-weighted harmonics, strain and fluxes, and quasinormal frequencies.

mod eigenfunction;
mod flux;
mod harmonics;
mod ingoing;
mod massive;
mod quasinormal;

pub use eigenfunction::Eigenfunction;
pub use flux::{angular_momentum_flux, energy_flux, momentum_flux, strain_of_mode};
pub use harmonics::{spin_harmonic, spin_harmonic_profiles};
pub use ingoing::ingoing_growth;
pub use massive::massive_frequency;
pub use quasinormal::quasinormal_frequency;

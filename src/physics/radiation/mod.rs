//! Harmonics, strain, fluxes and quasinormal frequencies.

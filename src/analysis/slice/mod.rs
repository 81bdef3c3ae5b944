//! Reconstruction and extraction on a slice.

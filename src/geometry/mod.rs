//! The geometry layer.

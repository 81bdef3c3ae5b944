//! The numerics layer.

//! What the parts of a problem have in common.

mod modes;

pub use modes::{All, Indices, ModesInput};

//! The maps against reference values and against each other.

mod properties;
mod reference;

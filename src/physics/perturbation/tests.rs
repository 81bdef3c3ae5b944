//! The maps against reference values and against each other.

//! A point mass: its worldline and its source.

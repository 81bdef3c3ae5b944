//! A point mass on the grid.

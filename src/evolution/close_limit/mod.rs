//! Close-limit data on the grid.

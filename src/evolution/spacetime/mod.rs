//! From the input to a checked background and its grid.

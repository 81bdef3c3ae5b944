//! Results of a run with a point mass.

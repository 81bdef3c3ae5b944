//! Initial data from files.

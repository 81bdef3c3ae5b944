//! An exterior solution that a host code steps.

//! Shared by the analyses.

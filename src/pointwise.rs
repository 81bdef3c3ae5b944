//! Maps between master functions and ADM data at one point.

//! Gauge functions evolved beside the master function.

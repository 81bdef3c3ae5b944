//! Extraction from worldtubes, runs that they drive, and two-way matching.

mod bounds;
pub mod cce_file;
mod extraction;
mod matching;
mod quarter_step_host;
mod runs;
pub mod solution;

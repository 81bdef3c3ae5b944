//! Extraction from worldtubes, runs that they drive, and two-way matching.

mod cce_file;
mod extraction;
mod runs;
mod solution;

//! Extraction from worldtubes, runs that they drive, and two-way matching.

mod cce_file;
mod extraction;
mod matching;
mod runs;
mod solution;

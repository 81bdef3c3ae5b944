//! The worldtube files of 3D codes, and the file of what is extracted from one.

mod athena;
mod cce;
mod extraction;

pub use athena::AthenaFile;
pub use cce::{CceFile, is_cce, reverse_m};
pub use extraction::ExtractionWriter;

/// Whether a time lies before that of a restart, which may repeat it only up to round-off.
pub fn is_before(time: f64, restart: f64) -> bool {
    time + 1e-12 * time.abs() < restart
}

/// The rows that remain when each restart replaces what was written from its first time on.
fn latest_rows(times: &[f64]) -> Vec<usize> {
    let mut earliest = f64::INFINITY;
    let mut rows: Vec<usize> = (0..times.len()).rev().collect();
    rows.retain(|&row| {
        let kept = is_before(times[row], earliest);
        earliest = earliest.min(times[row]);
        kept
    });
    rows.reverse();
    rows
}

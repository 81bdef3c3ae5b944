//! Waveforms in other tools' formats.

mod csv;
mod triples;

pub use csv::write_csv;
pub use triples::{ExportedWaveform, write_multipole, write_sxs};

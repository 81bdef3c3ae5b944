//! Files of derived waveforms: other tools' formats, and a study's extrapolation.

mod csv;
mod extrapolation;
mod triples;

pub use csv::write_csv;
pub use extrapolation::{Extrapolation, write_extrapolation};
pub use triples::{Harmonics, write_multipole, write_sxs};

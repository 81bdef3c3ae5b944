//! The Einstein Toolkit's Multipole files: Ψ4 = +ḧ, the opposite of rwz's, and not times r.

use std::path::Path;

use super::{ExportFile, ExportFormat, harmonics, wave_observers};
use crate::analysis::record::RecordedRun;
use crate::error::Result;
use crate::formats::export::write_multipole;
use crate::solver::series::PSI4;

pub const FORMAT: ExportFormat = ExportFormat {
    name: "multipole",
    help: "Ψ4 as the Einstein Toolkit's Multipole writes it, for kuibit",
    files,
};

/// Null infinity is r Ψ4 under the radius 1. It has a folder of its own, so that no tool takes it
/// for one of the radii to extrapolate from.
fn files<'a>(record: &'a RecordedRun) -> Result<Vec<ExportFile<'a>>> {
    let name = |radius: Option<f64>| format!("{:.2}", radius.unwrap_or(1.0));
    let zones = wave_observers(record, PSI4, ["infinity", "finite-radii"], name)?;
    let files = zones.into_iter().map(|(folder, observers)| {
        let write = move |path: &Path| {
            let radii = observers.iter().map(|at| {
                // Readers multiply by the radius in the name, which is rounded.
                let radius: f64 = at.name.parse().unwrap_or(1.0);
                let times = record.schwarzschild_time(at.observer);
                let times = times.unwrap_or_else(|| at.observer.clock.clone());
                harmonics(record, at, PSI4, -1.0 / radius, times)
            });
            write_multipole(path, &record.labels.input_text, &radii.collect::<Result<Vec<_>>>()?)
        };
        ExportFile { name: format!("{folder}/mp_psi4.h5"), write: Box::new(write) }
    });
    Ok(files.collect())
}

//! SXS files: r h/M and r M Ψ4 against u/M. Their signs are rwz's.

use std::path::Path;

use super::{ExportFile, ExportFormat, harmonics, recorded_rows, wave_observers};
use crate::analysis::record::{RecordedObserver, RecordedRun};
use crate::error::Result;
use crate::formats::export::{ExportedWaveform, ExtractionSphere, write_sxs};
use crate::solver::series::{PSI4, STRAIN};

pub const FORMAT: ExportFormat = ExportFormat {
    name: "sxs",
    help: "r h/M and r M Ψ4 in the NRAR layout, for the packages sxs and scri",
    files,
};

fn files<'a>(record: &'a RecordedRun) -> Result<Vec<ExportFile<'a>>> {
    let has_mass = record.labels.input.mass > 0.0;
    let mass = if has_mass { record.labels.input.mass } else { 1.0 };
    // Loaders look for null infinity under the name of SXS's usual extrapolation.
    let group = |radius: Option<f64>| match radius {
        None => "Extrapolated_N2.dir".into(),
        Some(radius) => format!("R{radius:04}.dir"),
    };
    let mut files = Vec::new();
    for (zone, observers) in wave_observers(record, STRAIN, ["Asymptotic", "FiniteRadii"], group)? {
        for (quantity, prefix, factor) in [(STRAIN, "rhOverM", 1.0 / mass), (PSI4, "rMPsi4", mass)]
        {
            // An added potential leaves only the strain.
            if !record.has(observers[0].observer, quantity) {
                continue;
            }
            let observers = observers.clone();
            let write = move |path: &Path| {
                let groups = observers.iter().map(|at| {
                    let times = at.observer.clock.iter().map(|u| u / mass).collect();
                    let waveform = harmonics(record, at, quantity, factor, times)?;
                    Ok(ExportedWaveform { sphere: sphere(record, at.observer, mass), ..waveform })
                });
                let groups = groups.collect::<Result<Vec<_>>>()?;
                write_sxs(path, &record.labels.input_text, quantity == STRAIN, has_mass, &groups)
            };
            let name = format!("{prefix}_{zone}_GeometricUnits.h5");
            files.push(ExportFile { name, write: Box::new(write) });
        }
    }
    Ok(files)
}

fn sphere(
    record: &RecordedRun,
    observer: &RecordedObserver,
    unit: f64,
) -> Option<ExtractionSphere> {
    Some(ExtractionSphere {
        mass: record.labels.input.mass / unit,
        radius: observer.radius()? / unit,
        times: recorded_rows(observer, record.schwarzschild_time(observer)?)
            .iter()
            .map(|time| time / unit)
            .collect(),
    })
}

//! A run's waveforms in other tools' formats, each with that tool's units and signs.

mod csv;
mod multipole;
mod sxs;

use std::path::{Path, PathBuf};

use crate::analysis::record::{RecordedObserver, RecordedRun};
use crate::error::{Context, Error, Result};
use crate::formats::disk::cannot_write;
use crate::formats::export::ExportedWaveform;
use crate::job::study::finest_run;
use crate::solver::series::PSI4;
use crate::storage::recorded;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// r h/M and r M Ψ4 in the NRAR layout, for the packages sxs and scri
    Sxs,
    /// Ψ4 as the Einstein Toolkit's Multipole writes it, for kuibit
    Multipole,
    /// Every series as text, in rwz's own conventions
    Csv,
}

/// A file to write, named relative to the output folder.
struct ExportFile<'a> {
    name: String,
    write: Writer<'a>,
}

type Writer<'a> = Box<dyn Fn(&Path) -> Result<()> + 'a>;

/// Exports a run, or the finest level of a study, and returns the files.
pub fn export(
    directory: &Path,
    format: Format,
    output: &Path,
    overwrite: bool,
) -> Result<Vec<PathBuf>> {
    let record = recorded::open(&finest_run(directory))?;
    let jobs = match format {
        Format::Sxs => sxs::jobs(&record)?,
        Format::Multipole => multipole::jobs(&record)?,
        Format::Csv => csv::jobs(&record)?,
    };
    let paths: Vec<PathBuf> = jobs.iter().map(|job| output.join(&job.name)).collect();
    if output.exists() && !output.is_dir() {
        return Err(Error::input("this is a file, but -o names a folder").at(output.display()));
    }
    if let Some(path) = paths.iter().find(|path| path.exists() && !overwrite) {
        return Err(
            Error::input("it exists; choose another folder, or --overwrite").at(path.display())
        );
    }
    if record.labels.status.as_ref().is_some_and(|status| status != "finished") {
        log::warn!("the run has not finished; the export ends at its last row so far");
    }
    for (job, path) in jobs.iter().zip(&paths) {
        std::fs::create_dir_all(path.parent().unwrap_or(output)).context(cannot_write(path))?;
        (job.write)(path)?;
    }
    Ok(paths)
}

/// The observers outside the horizon: null infinity, and the finite radii. Each comes with its
/// `name` in the format, which must tell it from the others.
fn wave_observers<'a>(
    record: &'a RecordedRun,
    name: impl Fn(Option<f64>) -> String,
) -> Result<[Vec<(&'a RecordedObserver, String)>; 2]> {
    let outside = |observer: &&RecordedObserver| {
        record.has(observer, PSI4)
            && observer.radius().is_none_or(|r| r > 2.0 * record.labels.input.mass)
    };
    let named = record.observers.iter().filter(outside).map(|at| (at, name(at.radius())));
    let (infinity, radii): (Vec<_>, Vec<_>) = named.partition(|(at, _)| at.radius().is_none());
    if infinity.is_empty() && radii.is_empty() {
        let problem = "this format needs an observer outside the horizon; --format csv takes any";
        return Err(Error::input(problem));
    }
    if let Some([(a, name), (b, _)]) = radii.windows(2).find(|pair| pair[0].1 == pair[1].1) {
        let (a, b) = (&a.name, &b.name);
        return Err(Error::input(format!("{a} and {b} would both be {name}; use --format csv")));
    }
    Ok([infinity, radii])
}

/// `factor` times a quantity's harmonics.
fn harmonics(
    record: &RecordedRun,
    (observer, name): &(&RecordedObserver, String),
    quantity: &str,
    factor: f64,
    times: Vec<f64>,
) -> Result<ExportedWaveform> {
    let mut series = record.series(observer, quantity)?;
    series.iter_mut().flatten().for_each(|value| *value *= factor);
    let series = record.labels.harmonics.iter().copied().zip(series).collect();
    Ok(ExportedWaveform { name: name.clone(), times, series })
}

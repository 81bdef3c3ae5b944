//! A run's waveforms in other tools' formats, each with that tool's units and signs.

mod csv;
mod multipole;
mod orders;
mod sxs;

use std::path::{Path, PathBuf};

use crate::analysis::record::{RecordedObserver, RecordedRun};
use crate::error::{Context, Error, Result};
use crate::formats::disk::cannot_write;
use crate::formats::export::ExportedWaveform;
use crate::job::study::finest_run;
use crate::storage::recorded;
use crate::warning::Warnings;
pub use orders::ExportedOrder;

pub const FORMATS: [ExportFormat; 3] = [sxs::FORMAT, multipole::FORMAT, csv::FORMAT];

#[derive(Clone, Copy)]
pub struct ExportFormat {
    /// The value of `--format`.
    pub name: &'static str,
    pub help: &'static str,
    /// Lists the files of a run, without writing any.
    files: for<'a> fn(&'a RecordedRun) -> Result<Vec<ExportFile<'a>>>,
}

/// A file to write, named relative to the output folder.
struct ExportFile<'a> {
    name: String,
    write: FileWriter<'a>,
}

type FileWriter<'a> = Box<dyn Fn(&Path) -> Result<()> + 'a>;

/// Exports a run, or the finest level of a study, and returns the files.
pub fn export(
    directory: &Path,
    (format, order): (ExportFormat, Option<ExportedOrder>),
    output: &Path,
    overwrite: bool,
    warnings: &mut Warnings,
) -> Result<Vec<PathBuf>> {
    let record = recorded::open_with_gaps(&finest_run(directory))?;
    if order.is_none() && record.second_order.is_some() {
        warnings.push("this export holds the first order alone; --order sum adds the second");
    }
    let record = order.unwrap_or(ExportedOrder::First).of(record);
    let record = record.map_err(|error| error.at(directory.display()))?;
    let files = (format.files)(&record).map_err(|error| error.at(directory.display()))?;
    let paths: Vec<PathBuf> = files.iter().map(|file| output.join(&file.name)).collect();
    if output.exists() && !output.is_dir() {
        return Err(Error::input("this is a file, but -o names a folder").at(output.display()));
    }
    if let Some(path) = paths.iter().find(|path| path.exists() && !overwrite) {
        let problem = "it exists; choose another folder, or --overwrite";
        return Err(Error::input(problem).at(path.display()));
    }
    if record.labels.status.as_ref().is_some_and(|status| status != "finished") {
        warnings.push("the run has not finished; the export ends at its last row so far");
    }
    for (file, path) in files.iter().zip(&paths) {
        std::fs::create_dir_all(path.parent().unwrap_or(output)).context(cannot_write(path))?;
        (file.write)(path)?;
    }
    Ok(paths)
}

/// An observer outside the horizon, with its name in a format.
#[derive(Clone)]
struct NamedObserver<'a> {
    observer: &'a RecordedObserver,
    name: String,
}

/// The observers at null infinity, and those at finite radii outside the horizon, each group under
/// its name in `zones` unless it is empty. `name` is given the radius, and must tell them apart.
/// The format needs their series `quantity`.
fn wave_observers<'a>(
    record: &'a RecordedRun,
    quantity: &str,
    zones: [&'static str; 2],
    name: impl Fn(Option<f64>) -> String,
) -> Result<Vec<(&'static str, Vec<NamedObserver<'a>>)>> {
    let has_it = record.observers.iter().any(|observer| record.has(observer, quantity));
    if let Some(reason) = record.labels.input.lacks_metric().filter(|_| !has_it) {
        let problem =
            format!("{reason}, and the run has no {quantity} for this format; use --format csv");
        return Err(Error::input(problem));
    }
    let outside = |observer: &&RecordedObserver| {
        record.has(observer, quantity)
            && observer.radius().is_none_or(|r| r > 2.0 * record.labels.input.mass)
    };
    let observers = record.observers.iter().filter(outside);
    let named = observers.map(|observer| NamedObserver { observer, name: name(observer.radius()) });
    let (infinity, radii): (Vec<_>, Vec<_>) = named.partition(|at| at.observer.radius().is_none());
    if infinity.is_empty() && radii.is_empty() {
        let problem = "this format needs an observer outside the horizon; --format csv takes any";
        return Err(Error::input(problem));
    }
    if let Some([a, b]) = radii.windows(2).find(|pair| pair[0].name == pair[1].name) {
        let (name, a, b) = (&a.name, &a.observer.name, &b.observer.name);
        return Err(Error::input(format!("{a} and {b} would both be {name}; use --format csv")));
    }
    Ok(zones.into_iter().zip([infinity, radii]).filter(|(_, group)| !group.is_empty()).collect())
}

/// `factor` times a quantity's harmonics.
fn harmonics(
    record: &RecordedRun,
    at: &NamedObserver,
    quantity: &str,
    factor: f64,
    times: Vec<f64>,
) -> Result<ExportedWaveform> {
    let mut series = record.series(at.observer, quantity)?;
    series.iter_mut().flatten().for_each(|value| *value *= factor);
    let series = series.into_iter().map(|column| recorded_rows(at.observer, column));
    let series = record.labels.harmonics.iter().copied().zip(series).collect();
    let times = recorded_rows(at.observer, times);
    Ok(ExportedWaveform { name: at.name.clone(), times, series, sphere: None })
}

/// Without the rows in which an observer, which a restart added or dropped, recorded nothing.
fn recorded_rows<T>(observer: &RecordedObserver, mut column: Vec<T>) -> Vec<T> {
    let mut clock = observer.clock.iter();
    column.retain(|_| clock.next().is_some_and(|time| !time.is_nan()));
    column
}

//! A run's folder, opened for analysis.

use std::path::Path;

use serde_json::Value;

use super::names::{SUMMARY, WAVEFORMS};
use super::waveforms::{self, WaveformFile};
use crate::analysis::record::{RecordedRun, RunLabels};
use crate::error::{Error, Result};
use crate::problem::Input;

/// It leaves out the observers that a restart has added or dropped, whose series have gaps.
pub fn open(run: &Path) -> Result<RecordedRun<'static>> {
    let mut record = open_with_gaps(run)?;
    record.observers.retain(|observer| !observer.clock.iter().any(|time| time.is_nan()));
    let names: Vec<_> = record.observers.iter().map(|observer| &observer.name).collect();
    record.labels.observers.retain(|name| names.contains(&name));
    Ok(record)
}

/// An observer's clock and series are NaN in the rows that it did not record.
pub fn open_with_gaps(run: &Path) -> Result<RecordedRun<'static>> {
    if !waveforms::path(run).exists() {
        let problem =
            format!("no {WAVEFORMS} here; give the folder of a run that has written rows");
        return Err(Error::input(problem).at(run.display()));
    }
    let summary = read_json(&run.join(SUMMARY));
    let file = WaveformFile::open(run)?;
    let name = format!("the input in {}", waveforms::path(run).display());
    let (input, _) = Input::parse(&file.input, &name, run, &[])?;
    let labels = RunLabels {
        sampling_error: summary["sampling_error"].as_f64().or(input.sampling_error()),
        last_monitors: serde_json::from_value(summary["last_monitors"].clone()).ok(),
        accuracy: serde_json::from_value(summary["accuracy"].clone()).ok(),
        input,
        input_text: file.input.clone(),
        modes: file.modes.clone(),
        harmonics: file.harmonics.clone(),
        children: file.children.clone(),
        observers: file.observers.clone(),
        status: summary["status"].as_str().map(Into::into),
        warnings: serde_json::from_value(summary["warnings"].clone()).unwrap_or_default(),
    };
    RecordedRun::new(file, labels)
}

/// The `status` in a run's summary.
pub fn status(run: &Path) -> Option<String> {
    read_json(&run.join(SUMMARY))["status"].as_str().map(Into::into)
}

/// A file that is missing or damaged reads as `null`.
pub fn read_json(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap_or_default()).unwrap_or_default()
}

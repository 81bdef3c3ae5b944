//! Text: a file for each quantity of each observer, and one for the monitors.

use std::path::Path;

use super::{ExportFile, ExportFormat, recorded_rows};
use crate::analysis::record::{RecordedObserver, RecordedRun, RunLabels};
use crate::error::Result;
use crate::formats::export::write_csv;
use crate::formats::slice::group_name;
use crate::solver::series::{BY_HARMONIC, BY_MODE, MONITORS, TIME, WORLDTUBE_TIME, low_words};

pub const FORMAT: ExportFormat =
    ExportFormat { name: "csv", help: "Every series as text, in rwz's own conventions", files };

fn files<'a>(record: &'a RecordedRun) -> Result<Vec<ExportFile<'a>>> {
    let mut files = Vec::new();
    for observer in record.observers.iter().chain(&record.own_observers) {
        let by_mode = BY_MODE.into_iter().flat_map(|name| [name.into(), low_words(name)]);
        let quantities = by_mode.chain(BY_HARMONIC.map(String::from));
        for quantity in quantities.filter(|quantity| record.has(observer, quantity)) {
            let name = format!("{}_{quantity}.csv", observer.name);
            let write = move |path: &Path| write_csv(path, &columns(record, observer, &quantity)?);
            files.push(ExportFile { name, write: Box::new(write) });
        }
    }
    if record.monitor(TIME)?.is_some() {
        let write = |path: &Path| {
            let mut columns = Vec::new();
            for name in MONITORS {
                columns.extend(record.monitor(name)?.map(|values| (name.into(), values)));
            }
            write_csv(path, &columns)
        };
        files.push(ExportFile { name: "monitors.csv".into(), write: Box::new(write) });
    }
    Ok(files)
}

fn columns(
    record: &RecordedRun,
    observer: &RecordedObserver,
    quantity: &str,
) -> Result<Vec<(String, Vec<f64>)>> {
    // Names have no minus sign, which NumPy would drop.
    let RunLabels { modes, harmonics, .. } = &record.labels;
    let names: Vec<String> = if BY_HARMONIC.contains(&quantity) {
        harmonics.iter().map(|(l, m)| format!("l{l}_m{m}").replace('-', "neg")).collect()
    } else {
        modes.iter().copied().map(group_name).collect()
    };
    let mut columns = vec![
        (TIME.into(), record.time.clone()),
        (observer.clock_name.into(), observer.clock.clone()),
    ];
    for (name, series) in names.into_iter().zip(record.series(observer, quantity)?) {
        columns.push((format!("{name}_re"), series.iter().map(|value| value.re).collect()));
        columns.push((format!("{name}_im"), series.iter().map(|value| value.im).collect()));
    }
    columns.extend(record.worldtube_time(observer)?.map(|times| (WORLDTUBE_TIME.into(), times)));
    Ok(columns.into_iter().map(|(name, column)| (name, recorded_rows(observer, column))).collect())
}

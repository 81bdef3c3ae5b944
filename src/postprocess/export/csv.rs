//! Text: a file for each quantity of each observer, and one for the monitors.

use std::path::Path;

use super::ExportFile;
use crate::analysis::record::{RecordedObserver, RecordedRun};
use crate::error::Result;
use crate::formats::export::write_csv;
use crate::solver::series::{MONITORS, TIME};

const QUANTITIES: [&str; 7] =
    ["master", "master_low", "master_dot", "master_dot_low", "strain", "psi4", "psi0"];

pub fn jobs<'a>(record: &'a RecordedRun) -> Result<Vec<ExportFile<'a>>> {
    let mut jobs = Vec::new();
    for observer in &record.observers {
        for quantity in QUANTITIES.into_iter().filter(|quantity| record.has(observer, quantity)) {
            jobs.push(ExportFile {
                name: format!("{}_{quantity}.csv", observer.name),
                write: Box::new(move |path| write_csv(path, &columns(record, observer, quantity)?)),
            });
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
        jobs.push(ExportFile { name: "monitors.csv".into(), write: Box::new(write) });
    }
    Ok(jobs)
}

fn columns(
    record: &RecordedRun,
    observer: &RecordedObserver,
    quantity: &str,
) -> Result<Vec<(String, Vec<f64>)>> {
    // Names have no minus sign, which NumPy would drop.
    let names: Vec<String> = if quantity.starts_with("master") {
        record
            .labels
            .modes
            .iter()
            .map(|mode| format!("l{}_m{}_{}", mode.l, mode.m, mode.parity))
            .collect()
    } else {
        record
            .labels
            .harmonics
            .iter()
            .map(|(l, m)| format!("l{l}_m{m}").replace('-', "neg"))
            .collect()
    };
    let mut columns = vec![
        (TIME.into(), record.time.clone()),
        (observer.clock_name.into(), observer.clock.clone()),
    ];
    for (name, series) in names.into_iter().zip(record.series(observer, quantity)?) {
        columns.push((format!("{name}_re"), series.iter().map(|value| value.re).collect()));
        columns.push((format!("{name}_im"), series.iter().map(|value| value.im).collect()));
    }
    Ok(columns)
}

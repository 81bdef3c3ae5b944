//! The rows of a run of format 1, which are read once and copied into a file of today's format.
//!
//! Its checkpoints know them by the CRC-32 of whole rows. While a job ran, and after it was killed,
//! they stood in journals, and the waveform file may have lagged behind.

use std::fs::File;
use std::io::Read;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use super::Panels;
use super::placement::NUMBER;
use super::stored::{PanelReader, RowRecord, RowSource, StoredRows, pieces, read_dataset, spread};
use crate::error::{Context, Result};
use crate::formats::disk::{Fingerprint, cannot_read};
use crate::formats::hdf;
use crate::parallel::World;
use crate::solver::series::{RETARDED_TIME, SeriesSpec, WORLDTUBE_TIME, placed, row_width};
use crate::solver::{Observer, System};
use crate::storage::checkpoint::Verified;
use crate::storage::{names, waveforms};

/// The journals of the waveforms and of the monitors in a run's folder.
pub fn journals(run: &Path) -> [PathBuf; 2] {
    [names::WAVEFORM_JOURNAL, names::MONITOR_JOURNAL].map(|name| run.join(name))
}

#[derive(Clone)]
pub struct Format1Rows {
    /// The series of a row of each table, in its order.
    tables: [Vec<SeriesSpec>; 2],
    /// Whether each table's rows are in its journal, or else in the waveform file.
    in_journal: [bool; 2],
    worldtube_offset: f64,
}

impl StoredRows {
    /// Collective. Finds the rows of these observers that have the fingerprints `expected`.
    pub fn find_in_format_1(
        world: &World,
        (system, observers): (&System, &[Observer]),
        run: &Path,
        expected: [Fingerprint; 2],
    ) -> Verified<Self> {
        let series = system.tables_of(observers).both().map(Vec::clone);
        // A worldtube's time was no part of a row.
        let tables = series.clone().map(|mut table| {
            table.retain(|series| !series.path.ends_with(WORLDTUBE_TIME));
            table
        });
        let counts = [0, 1].map(|k| expected[k].bytes as usize / (NUMBER * row_width(&tables[k])));
        let journals = journals(run);
        let is_in_journal = |k: usize| {
            let read = |file: File| Fingerprint::of_stream(file.take(expected[k].bytes));
            if File::open(&journals[k]).and_then(read).is_ok_and(|found| found == expected[k]) {
                return Some(true);
            }
            (fingerprint(run, &tables[k], counts[k])? == expected[k]).then_some(false)
        };
        Self::or_blame(world, &[&journals[..], &[waveforms::path(run)]].concat(), || {
            let look = || Some([is_in_journal(0)?, is_in_journal(1)?]);
            let in_journal = world.broadcast(world.is_root().then(look))?;
            let worldtube_offset = system.worldtube_offset.unwrap_or_default();
            let rows = Format1Rows { tables: tables.clone(), in_journal, worldtube_offset };
            let record = RowRecord { counts, series: series.clone(), checksum: 0 };
            Some(Self { run: run.into(), record, source: RowSource::Format1(rows) })
        })
    }
}

/// That of a table's first rows in the waveform file.
fn fingerprint(run: &Path, table: &[SeriesSpec], count: usize) -> Option<Fingerprint> {
    let (file, mut fingerprint) = (hdf::open(&waveforms::path(run)).ok()?, Fingerprint::default());
    for rows in pieces(count, NUMBER * row_width(table)) {
        let read =
            |series: &SeriesSpec| read_dataset(&file, series, rows.clone(), 0..series.width());
        let parts = table.iter().map(read).collect::<hdf5::Result<Vec<_>>>().ok()?;
        for row in 0..rows.len() {
            for (series, part) in table.iter().zip(&parts) {
                let numbers = &part[row * series.width()..][..series.width()];
                fingerprint.extend(bytemuck::cast_slice(numbers));
            }
        }
    }
    Some(fingerprint)
}

impl Format1Rows {
    pub(super) fn reader(&self, run: &Path, panels: Panels) -> Result<PanelReader<'_>> {
        let open = |k: usize| {
            let path = &journals(run)[k];
            self.in_journal[k].then(|| File::open(path).context(cannot_read(path))).transpose()
        };
        let (journals, file) = ([open(0)?, open(1)?], hdf::open(&waveforms::path(run)));
        Ok(Box::new(move |table, at, values| {
            let path = at.series.path.replace(WORLDTUBE_TIME, RETARDED_TIME);
            let found = placed(&self.tables[table]).find(|(series, _)| series.path == path);
            let (series, in_row) = found.expect("the table was made from these series");
            let places = panels.numbers(series, at.panel);
            let mut numbers = vec![0.0; at.rows.len() * places.len()];
            if let Some(journal) = &journals[table] {
                let width = row_width(&self.tables[table]);
                for (row, part) in at.rows.clone().zip(numbers.chunks_mut(places.len())) {
                    let start = NUMBER * (row * width + in_row.start + places.start);
                    let read = journal.read_exact_at(bytemuck::cast_slice_mut(part), start as u64);
                    read.map_err(|error| error.to_string())?;
                }
            } else {
                let file = file.as_ref().map_err(ToString::to_string)?;
                numbers = read_dataset(file, series, at.rows.clone(), places)?;
            }
            if path != at.series.path {
                numbers.iter_mut().for_each(|time| *time += self.worldtube_offset);
            }
            spread(&numbers, at.rows.len(), values);
            Ok(())
        }))
    }
}

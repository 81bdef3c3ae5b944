//! The rows of a table as they come, in a plain file that only grows.
//!
//! A crash can ruin an HDF5 file that is being extended, but no earlier byte of this one.

use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use super::{names, waveforms};
use crate::error::{Context, Error, Result};
use crate::formats::disk::{self, Durability, Fingerprint, cannot_write};
use crate::formats::hdf;
use crate::solver::series::{SeriesSpec, row_width};
use crate::solver::{System, Tables};

/// The most rows that are held in memory while a table is copied, in bytes.
const PIECE_BYTES: usize = 1 << 20;

/// The journals of the waveforms and of the monitors in a run's folder.
pub fn paths(run: &Path) -> [PathBuf; 2] {
    [names::WAVEFORM_JOURNAL, names::MONITOR_JOURNAL].map(|name| run.join(name))
}

pub struct Journal {
    path: PathBuf,
    file: File,
    pub(super) table: Vec<SeriesSpec>,
    written: Fingerprint,
}

impl Journal {
    fn open(path: &Path, table: Vec<SeriesSpec>, kept: Fingerprint) -> Result<Self> {
        let file = File::options().read(true).append(true).create(true).open(path);
        let file = file.context(cannot_write(path))?;
        file.set_len(kept.bytes).context(cannot_write(path))?;
        Ok(Self { path: path.into(), file, table, written: kept })
    }

    pub fn fingerprint(&self) -> Fingerprint {
        self.written
    }

    pub fn rows(&self) -> usize {
        rows_in(&self.table, self.written)
    }

    pub fn append(&mut self, rows: &[f64]) -> Result<()> {
        let bytes = bytemuck::cast_slice(rows);
        self.file.write_all(bytes).context(cannot_write(&self.path))?;
        self.written.extend(bytes);
        Ok(())
    }

    pub fn sync(&self) -> Result<()> {
        self.file.sync_data().context(cannot_write(&self.path))
    }

    pub(super) fn read(&self, rows: Range<usize>) -> io::Result<Vec<f64>> {
        let mut values = vec![0.0; rows.len() * row_width(&self.table)];
        let start = rows.start * row_bytes(&self.table);
        self.file.read_exact_at(bytemuck::cast_slice_mut(&mut values), start as u64)?;
        Ok(values)
    }
}

/// Opens or creates a run's journals, and cuts them to the rows that have the fingerprints `kept`.
pub fn open(run: &Path, system: &System, kept: [Fingerprint; 2]) -> Result<[Journal; 2]> {
    let (Tables { waveforms, monitors }, paths) = (system.tables(), paths(run));
    let waveforms = Journal::open(&paths[0], waveforms, kept[0])?;
    Ok([waveforms, Journal::open(&paths[1], monitors, kept[1])?])
}

/// Makes sure that a run's journals begin with the `expected` rows, taking them from its waveform
/// file where they do not. `Ok(false)` means that neither has them.
pub fn recover(run: &Path, system: &System, expected: [Fingerprint; 2]) -> Result<bool> {
    let (Tables { waveforms, monitors }, paths) = (system.tables(), paths(run));
    Ok(recover_table(run, &paths[0], &waveforms, expected[0])?
        && recover_table(run, &paths[1], &monitors, expected[1])?)
}

fn recover_table(
    run: &Path,
    path: &Path,
    table: &[SeriesSpec],
    expected: Fingerprint,
) -> Result<bool> {
    let found = File::open(path).and_then(|file| Fingerprint::of_stream(file.take(expected.bytes)));
    if found.is_ok_and(|found| found == expected) {
        return Ok(true);
    }
    let Ok(file) = hdf::open(&waveforms::path(run)) else { return Ok(false) };
    let mut is_sound = true;
    let copied = disk::replace(path, Durability::Synced, |partial| {
        let mut copy = Journal::open(partial, table.to_vec(), Fingerprint::default())?;
        for rows in pieces(table, rows_in(table, expected)) {
            let Ok(values) = waveforms::read_rows(&file, table, rows) else { break };
            copy.append(&values)?;
        }
        is_sound = copy.written == expected;
        if is_sound { Ok(()) } else { Err(Error::failure("other rows")) }
    });
    if is_sound { copied.map(|()| true) } else { Ok(false) }
}

/// The first `rows` rows, as many at a time as should be held in memory.
pub(super) fn pieces(table: &[SeriesSpec], rows: usize) -> impl Iterator<Item = Range<usize>> {
    let most = (PIECE_BYTES / row_bytes(table)).max(1);
    (0..rows).step_by(most).map(move |start| start..rows.min(start + most))
}

fn row_bytes(table: &[SeriesSpec]) -> usize {
    (row_width(table) * size_of::<f64>()).max(1)
}

fn rows_in(table: &[SeriesSpec], content: Fingerprint) -> usize {
    content.bytes as usize / row_bytes(table)
}

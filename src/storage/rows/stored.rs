//! The rows that a checkpoint relies on: finding them, checking them and reading them.

use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use ndarray::ArrayD;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::Panels;
use super::catalogue::Catalogue;
use super::format_1::Format1Rows;
use super::placement::NUMBER;
use crate::error::{Context, Error, Result};
use crate::formats::disk::{Fingerprint, cannot_read};
use crate::formats::hdf;
use crate::parallel::World;
use crate::solver::System;
use crate::solver::series::SeriesSpec;
use crate::storage::checkpoint::{Unusable, Verified};
use crate::storage::checksum::term;
use crate::storage::{check_is_shared, waveforms};

/// The most that a rank reads at a time.
pub const PIECE_BYTES: usize = 1 << 20;

/// What a checkpoint says of the rows up to its step.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct RowRecord {
    /// Of each table.
    pub counts: [usize; 2],
    pub series: [Vec<SeriesSpec>; 2],
    /// The wrapping sum of the [`checksum`] of all of them.
    pub checksum: i64,
}

/// The checksum of some rows of a panel, from `first_row` on. A NaN marks a number that was not
/// recorded, and counts as little as one that has no room in the file.
pub fn checksum(panels: Panels, at: PanelRows, values: &[f64]) -> i64 {
    let PanelRows { series, panel, rows } = at;
    let name = u64::from(crc32fast::hash(series.path.as_bytes())) << 32;
    let mut sum = 0_i64;
    for (row, values) in rows.zip(values.chunks(panels.width(series))) {
        let first = name.wrapping_add((row * series.width()) as u64);
        for (place, &value) in panels.numbers(series, panel).zip(values) {
            if !value.is_nan() {
                sum = sum.wrapping_add(term(first.wrapping_add(place as u64), value));
            }
        }
    }
    sum
}

/// Some rows of one panel of one series.
#[derive(Clone)]
pub struct PanelRows<'a> {
    pub series: &'a SeriesSpec,
    pub panel: usize,
    pub rows: Range<usize>,
}

/// How the rows are read.
#[derive(Clone)]
pub(super) enum RowSource {
    /// From the places that this version gave them.
    Placed {
        catalogue: Catalogue,
        end: u64,
    },
    /// Through the HDF5 library, because another program has written the file anew.
    Library,
    Format1(Format1Rows),
}

/// Rows that have been checked.
pub struct StoredRows {
    pub(super) run: PathBuf,
    pub(super) record: RowRecord,
    pub(super) source: RowSource,
}

impl StoredRows {
    /// Collective. Finds the rows of `record` in a run's folder. Each rank checks those that it
    /// will go on writing.
    pub fn find(world: &World, system: &System, run: &Path, record: &RowRecord) -> Verified<Self> {
        let (path, panels) = (waveforms::path(run), Panels::of(system));
        if world.broadcast(Some(path.exists())) {
            check_is_shared(world, &path).map_err(Unusable::unreadable)?;
        }
        Self::or_blame(world, std::slice::from_ref(&path), || {
            let read = File::open(&path).ok().filter(|_| world.is_root());
            let read = world.broadcast(Some(read.as_ref().and_then(Catalogue::read)));
            let placed = read.filter(|(catalogue, _)| catalogue.tables[0].panels == panels);
            let placed = placed.map(|(catalogue, end)| RowSource::Placed { catalogue, end });
            let mut sources = placed.into_iter().chain([RowSource::Library]);
            sources.find_map(|source| {
                let stored = Self { run: run.into(), record: record.clone(), source };
                let mut sum = [0_i64];
                let read = stored.read(world, panels, |_, at, values| {
                    sum[0] = sum[0].wrapping_add(checksum(panels, at, values));
                    Ok(())
                });
                world.sum(&mut sum);
                (!world.any(read.is_err()) && sum[0] == record.checksum).then_some(stored)
            })
        })
    }

    /// Collective. The rows count as damaged only if the system gives all bytes of those `files`
    /// that exist, and `find` then fails once more.
    pub(super) fn or_blame(
        world: &World,
        files: &[PathBuf],
        find: impl Fn() -> Option<Self>,
    ) -> Verified<Self> {
        if let Some(found) = find() {
            return Ok(found);
        }
        let read = |path: &PathBuf| Fingerprint::of_file(path).context(cannot_read(path)).map(drop);
        let mut present = files.iter().filter(|path| path.symlink_metadata().is_ok());
        world.on_root(|| present.try_for_each(read)).map_err(Unusable::unreadable)?;
        let problem = "the rows of waveforms.h5 that it relies on are missing or damaged";
        find().ok_or_else(|| Unusable::Damaged(Error::failure(problem)))
    }

    /// Gives `visit` all rows of this rank's panels, a piece at a time, with the number of their
    /// table. Each row has the panel's full width.
    pub(super) fn read(
        &self,
        world: &World,
        panels: Panels,
        mut visit: impl FnMut(usize, PanelRows, &[f64]) -> Result<()>,
    ) -> Result<()> {
        if panels.own(world).is_empty() {
            return Ok(());
        }
        let path = waveforms::path(&self.run);
        let read: PanelReader = match &self.source {
            RowSource::Placed { catalogue, .. } => {
                let file = File::open(&path).context(cannot_read(&path))?;
                Box::new(move |table, at, values| {
                    let placed = &catalogue.tables[table];
                    let series = placed.find(at.series).ok_or("a series is missing")?;
                    let width = panels.width(at.series);
                    for (rows, address) in placed.locate(series, at.panel, at.rows.clone()) {
                        let run = &mut values[(rows.start - at.rows.start) * width..];
                        let run = bytemuck::cast_slice_mut(&mut run[..rows.len() * width]);
                        file.read_exact_at(run, address).map_err(|error| error.to_string())?;
                    }
                    Ok(())
                })
            }
            RowSource::Library => {
                let file = hdf::open(&path)?;
                Box::new(move |_, at, values| {
                    let places = panels.numbers(at.series, at.panel);
                    let numbers = read_dataset(&file, at.series, at.rows.clone(), places)?;
                    spread(&numbers, at.rows.len(), values);
                    Ok(())
                })
            }
            RowSource::Format1(rows) => rows.reader(&self.run, panels)?,
        };
        let mut values = Vec::new();
        for (table, (list, &count)) in
            self.record.series.iter().zip(&self.record.counts).enumerate()
        {
            for series in list {
                let width = panels.width(series);
                for panel in panels.own_in(series, world) {
                    for rows in pieces(count, NUMBER * width) {
                        values.clear();
                        values.resize(rows.len() * width, f64::NAN);
                        let at = PanelRows { series, panel, rows };
                        read(table, &at, &mut values).context(cannot_read(&path))?;
                        visit(table, at, &values)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// Reads some rows of a panel of the table of this number.
pub(super) type PanelReader<'a> =
    Box<dyn Fn(usize, &PanelRows, &mut [f64]) -> hdf5::Result<()> + 'a>;

/// The first `count` rows, as many at a time as should be held in memory.
pub(super) fn pieces(count: usize, row_bytes: usize) -> impl Iterator<Item = Range<usize>> {
    let most = (PIECE_BYTES / row_bytes).max(1);
    (0..count).step_by(most).map(move |start| start..count.min(start + most))
}

/// Copies so many rows to the start of as many wider ones.
pub(super) fn spread(numbers: &[f64], rows: usize, wider: &mut [f64]) {
    let width = wider.len() / rows;
    for (row, wider) in numbers.chunks(numbers.len() / rows).zip(wider.chunks_mut(width)) {
        wider[..row.len()].copy_from_slice(row);
    }
}

/// The numbers at some `places` in some rows of a series.
pub(super) fn read_dataset(
    file: &hdf5::File,
    series: &SeriesSpec,
    rows: Range<usize>,
    places: Range<usize>,
) -> hdf5::Result<Vec<f64>> {
    let (dataset, parts) = (file.dataset(&series.path)?, 1 + usize::from(series.complex));
    let part: hdf5::Selection = match series.columns {
        Some(_) => (rows, places.start / parts..places.end / parts).into(),
        None => rows.into(),
    };
    if series.complex {
        let numbers: ArrayD<Complex64> = dataset.read_slice(part)?;
        return Ok(numbers.iter().flat_map(|number| [number.re, number.im]).collect());
    }
    let numbers: ArrayD<f64> = dataset.read_slice(part)?;
    Ok(numbers.into_iter().collect())
}

//! Writes `waveforms.h5` as its rows come, from many ranks at once.
//!
//! Each number is written once, to a place that no reader looks at yet. To *publish* the rows, the
//! ranks put them on disk, and the root adds a description of them and then points the file's first
//! bytes to it. So the file is whole at every moment, and a reader keeps the rows that it opened.

mod catalogue;
mod format_1;
mod opening;
mod panels;
mod placement;
mod stored;

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::sync::Arc;

pub use format_1::journals;
pub use panels::Panels;
pub use stored::{RowRecord, StoredRows};

use crate::error::{Context, Result};
use crate::formats::disk::{self, Durability, cannot_write};
use crate::formats::hdf_image::Appendix;
use crate::parallel::{Message, World};
use crate::problem::Problem;
use crate::solver::series::{SeriesSpec, row_width};
use crate::solver::{EMPTY_SUM, Output, RowPart, RowParts, Rows};
use catalogue::Catalogue;
use placement::NUMBER;
use stored::PanelRows;

/// A description takes a few kB. It is worth them for this many new bytes of rows, or for this share.
const WORTH_PUBLISHING: (usize, f64) = (256 << 10, 0.1);

/// A run's waveform file, on each of its ranks.
pub struct RowFile {
    world: World,
    problem: Arc<Problem>,
    path: PathBuf,
    /// Open on the ranks that write a panel, of which the root is one.
    disk: Option<File>,
    catalogue: Catalogue,
    /// Where the next thing goes.
    end: u64,
    /// The series that this job records. The file may have others, of observers that were dropped.
    tables: [Vec<SeriesSpec>; 2],
    /// The rows of each table: now, and at the end of the run.
    counts: [usize; 2],
    planned: [usize; 2],
    /// This rank's term of the rows' checksum.
    checksum: i64,
    /// The rows that readers see, and whether they are sure to be on disk.
    published: Option<([usize; 2], Durability)>,
    /// By this rank.
    pub bytes_written: u64,
}

impl RowFile {
    fn panels(&self) -> Panels {
        self.catalogue.tables[0].panels
    }

    /// The size of the rows that readers do not see yet.
    pub fn unpublished_bytes(&self) -> u64 {
        let seen = self.published.map_or(0, |(counts, _)| counts[0]);
        ((self.counts[0] - seen) * NUMBER * row_width(&self.tables[0])) as u64
    }

    pub fn is_worth_publishing(&self) -> bool {
        let (bytes, share) = WORTH_PUBLISHING;
        let all = (self.counts[0] * NUMBER * row_width(&self.tables[0])) as f64;
        self.unpublished_bytes() >= (bytes as u64).min((share * all).ceil() as u64)
    }

    /// Collective. Shows all rows to readers. Once a checkpoint relies on the file, this must be
    /// `Synced`, or a loss of power could leave it pointing to nothing.
    pub fn publish(&mut self, durability: Durability) -> Result<()> {
        if self.published.is_some_and(|(seen, was)| seen == self.counts && was >= durability) {
            return Ok(());
        }
        let sync = |disk: &File| match durability {
            Durability::Synced => disk.sync_data(),
            Durability::Cached => Ok(()),
        };
        // A write that fails leaves the catalogue as it was.
        let (mut catalogue, mut out) = (self.catalogue.clone(), Appendix::at(self.end));
        let describe = || catalogue.describe(&self.problem, self.counts, &mut out);
        let front = self.world.is_root().then(describe).unwrap_or_default();
        let written = self.disk.as_ref().map_or(Ok(()), |disk| {
            disk.write_all_at(out.bytes(), self.end).and_then(|()| sync(disk))
        });
        self.world.all_ok(written.context(cannot_write(&self.path)))?;
        (self.catalogue, self.end) = (catalogue, self.world.max(out.end() as usize) as u64);
        self.on_root(|disk| disk.write_all_at(&front, 0).and_then(|()| sync(disk)))?;
        if self.world.is_root() && self.published.is_some_and(|(_, was)| was < durability) {
            disk::sync_name(&self.path);
        }
        self.bytes_written += (out.bytes().len() + front.len()) as u64;
        self.published = Some((self.counts, durability));
        Ok(())
    }

    /// Collective. Puts the rows on disk, and gives what a checkpoint must know of them.
    pub fn sync(&mut self) -> Result<RowRecord> {
        self.publish(Durability::Synced)?;
        let mut sum = [self.checksum];
        self.world.sum(&mut sum);
        let tables = self.catalogue.tables.each_ref();
        let series = tables.map(|table| table.series.iter().map(|s| s.spec.clone()).collect());
        Ok(RowRecord { counts: self.counts, series, checksum: sum[0] })
    }

    fn on_root(&self, action: impl FnOnce(&File) -> io::Result<()>) -> Result<()> {
        let done = self.disk.as_ref().filter(|_| self.world.is_root()).map_or(Ok(()), action);
        self.world.all_ok(done.context(cannot_write(&self.path)))
    }

    /// Writes those of some rows of a panel that have room, and gives their checksum.
    fn write(
        &mut self,
        table: usize,
        series: usize,
        panel: usize,
        rows: Range<usize>,
        values: &[f64],
    ) -> Result<i64> {
        let (placed, panels) = (&self.catalogue.tables[table], self.panels());
        let (spec, disk) =
            (&placed.series[series].spec, self.disk.as_ref().expect("it has a panel"));
        let width = panels.width(spec);
        for (run, address) in placed.locate(series, panel, rows.clone()) {
            let numbers = &values[(run.start - rows.start) * width..][..run.len() * width];
            let written = disk.write_all_at(bytemuck::cast_slice(numbers), address);
            written.context(cannot_write(&self.path))?;
            self.bytes_written += size_of_val(numbers) as u64;
        }
        Ok(stored::checksum(panels, PanelRows { series: spec, panel, rows }, values))
    }

    /// Collective. Sends each part to the writers of its panels, and gives those that this rank
    /// gets, each within one panel.
    fn route(&self, table: usize, parts: &RowParts) -> Vec<RowParts> {
        let (panels, mut by_writer) = (self.panels(), BTreeMap::<usize, RowParts>::new());
        for part in parts.iter() {
            let width = panels.width(&self.tables[table][part.series]);
            let (mut start, mut rest) = (part.start, part.numbers);
            while !rest.is_empty() {
                let (numbers, later) = rest.split_at(rest.len().min(width - start % width));
                let writer = by_writer.entry(panels.writer(start / width, &self.world));
                writer.or_default().push(RowPart { start, numbers, ..part });
                (start, rest) = (start + numbers.len(), later);
            }
        }
        let sends =
            by_writer.into_iter().map(|(rank, parts)| Message { rank, values: parts.packed });
        let received = self.world.deliver(sends.collect()).into_iter();
        received.map(|message| RowParts { count: parts.count, packed: message.values }).collect()
    }

    /// Writes this rank's panels of `count` new rows, and gives their checksum.
    fn write_rows(&mut self, table: usize, count: usize, parts: &[RowParts]) -> Result<i64> {
        let (panels, first) = (self.panels(), self.counts[table]);
        let (placed, rows) = (&mut self.catalogue.tables[table], first..first + count);
        let recorded: Vec<usize> = self.tables[table].iter().map(|s| placed.include(s)).collect();
        let begun = placed.make_room(&recorded, rows.clone(), self.planned[table], &mut self.end);
        let earlier = first - first % placed.band_rows..first;
        let specs: Vec<SeriesSpec> = placed.series.iter().map(|s| s.spec.clone()).collect();

        // By series, and then by panel, row and place. What is not recorded is NaN.
        let own: Vec<_> = specs.iter().map(|spec| panels.own_in(spec, &self.world)).collect();
        let empty = |(series, spec): (usize, &SeriesSpec)| {
            let value = if recorded.contains(&series) { EMPTY_SUM } else { f64::NAN };
            vec![value; own[series].len() * count * panels.width(spec)]
        };
        let mut sums: Vec<Vec<f64>> = specs.iter().enumerate().map(empty).collect();
        for part in parts.iter().flat_map(RowParts::iter) {
            let series = recorded[part.series];
            let width = panels.width(&specs[series]);
            let row = (part.start / width - own[series].start) * count + part.row;
            part.add_to(&mut sums[series][row * width + part.start % width..]);
        }

        let mut checksum = 0_i64;
        for (series, (spec, sums)) in specs.iter().zip(&sums).enumerate() {
            let width = panels.width(spec);
            for (panel, values) in own[series].clone().zip(sums.chunks(count * width)) {
                if begun.contains(&series) {
                    let gap = vec![f64::NAN; earlier.len() * width];
                    self.write(table, series, panel, earlier.clone(), &gap)?;
                }
                let term = self.write(table, series, panel, rows.clone(), values)?;
                checksum = checksum.wrapping_add(term);
            }
        }
        Ok(checksum)
    }
}

impl Output for RowFile {
    /// The rows count only once all ranks have written them.
    fn append(&mut self, rows: &Rows) -> Result<()> {
        for (table, parts) in rows.both().into_iter().enumerate().filter(|(_, p)| p.count > 0) {
            let received = self.route(table, parts);
            let written = self.write_rows(table, parts.count, &received);
            self.checksum = self.checksum.wrapping_add(self.world.all_ok(written)?);
            self.counts[table] += parts.count;
        }
        Ok(())
    }
}

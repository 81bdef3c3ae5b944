//! Where each number of a table lies in the waveform file. None ever moves.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Panels;
use crate::solver::series::{SeriesSpec, row_width};

pub const NUMBER: usize = size_of::<f64>();
/// Two writers never share a page, which the caches of a network file system could mix up.
const PAGE: u64 = 4096;
/// A table grows by a quarter, or by about this many bytes if that is more.
const LEAST_GROWTH: usize = 1 << 20;

/// A table's rows come in bands of equal height. One band of one panel of a series is a chunk.
#[derive(Clone, Serialize, Deserialize)]
pub struct PlacedTable {
    pub panels: Panels,
    pub band_rows: usize,
    pub series: Vec<PlacedSeries>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PlacedSeries {
    pub spec: SeriesSpec,
    /// In the order of their bands. Rows outside them are NaN.
    pub stretches: Vec<Stretch>,
    /// The address of the tree that lists these chunks, once the root has written it.
    pub index: Option<u64>,
}

/// Room for some bands of a series. Each panel has its rows one after another.
#[derive(Clone, Serialize, Deserialize)]
pub struct Stretch {
    pub bands: Range<usize>,
    /// That of the first panel, and the bytes from each to the next.
    pub address: u64,
    pub stride: u64,
}

/// The height of the bands of a table that is to have this many rows. They divide these evenly,
/// and are at least eight, so that little room is left over also if the run is then extended.
pub fn band_rows(table: &[SeriesSpec], rows: usize) -> usize {
    let most = (LEAST_GROWTH / (NUMBER * row_width(table))).clamp(256, 4096);
    rows.div_ceil(rows.div_ceil(most).max(8))
}

impl PlacedSeries {
    fn end_band(&self) -> usize {
        self.stretches.last().map_or(0, |stretch| stretch.bands.end)
    }
}

impl PlacedTable {
    pub fn find(&self, spec: &SeriesSpec) -> Option<usize> {
        self.series.iter().position(|series| series.spec == *spec)
    }

    /// The place of a series, which is added if it is new.
    pub fn include(&mut self, spec: &SeriesSpec) -> usize {
        self.find(spec).unwrap_or_else(|| {
            let (stretches, index) = (Vec::new(), None);
            self.series.push(PlacedSeries { spec: spec.clone(), stretches, index });
            self.series.len() - 1
        })
    }

    /// Returns to the time when it had these series and this many rows. Room that was made since is
    /// used again, unless it follows a gap.
    pub fn go_back(&mut self, kept: &[SeriesSpec], rows: usize) {
        self.series.retain(|series| kept.contains(&series.spec));
        for PlacedSeries { stretches, index, .. } in &mut self.series {
            let is_late_gap = |pair: &[Stretch]| {
                pair[0].bands.end < pair[1].bands.start
                    && pair[1].bands.start * self.band_rows >= rows
            };
            if let Some(last) = stretches.windows(2).position(is_late_gap) {
                stretches.truncate(last + 1);
                *index = None;
            }
        }
    }

    /// Those of some rows of a series that have room, in runs, each with its address in a panel.
    pub fn locate(
        &self,
        series: usize,
        panel: usize,
        rows: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, u64)> {
        let PlacedSeries { spec, stretches, .. } = &self.series[series];
        let row_bytes = NUMBER * self.panels.width(spec);
        stretches.iter().filter_map(move |Stretch { bands, address, stride }| {
            let first = bands.start * self.band_rows;
            let run = rows.start.max(first)..rows.end.min(bands.end * self.band_rows);
            let offset = panel as u64 * stride + ((run.start - first) * row_bytes) as u64;
            (!run.is_empty()).then_some((run, address + offset))
        })
    }

    /// Gives the `wanted` series room for these rows at the file's `end`, and for some more, up to
    /// the `planned` number. Returns the series whose new room begins before the rows.
    pub fn make_room(
        &mut self,
        wanted: &[usize],
        rows: Range<usize>,
        planned: usize,
        end: &mut u64,
    ) -> Vec<usize> {
        let [needed, planned] = [rows.end, planned].map(|rows| rows.div_ceil(self.band_rows));
        let mut by_first_band = BTreeMap::<usize, Vec<usize>>::new();
        for &series in wanted.iter().filter(|&&series| self.series[series].end_band() < needed) {
            let first = self.series[series].end_band().max(rows.start / self.band_rows);
            by_first_band.entry(first).or_default().push(series);
        }
        if rows.is_empty() || by_first_band.is_empty() {
            return Vec::new();
        }
        let mut last = self.series.iter().map(PlacedSeries::end_band).max().unwrap_or(0);
        if last < needed {
            let width: usize = wanted.iter().map(|&series| self.series[series].spec.width()).sum();
            let growth = (last / 4).max(LEAST_GROWTH / (NUMBER * width * self.band_rows));
            last = (last + growth).min(planned).max(needed);
        }
        for (&first, group) in &by_first_band {
            self.allocate(group, first..last, end);
        }
        let early =
            by_first_band.into_iter().filter(|(band, _)| band * self.band_rows < rows.start);
        early.flat_map(|(_, group)| group).collect()
    }

    /// Puts each panel of all these series together, so that its writer has one part of the file.
    fn allocate(&mut self, group: &[usize], bands: Range<usize>, end: &mut u64) {
        let (panels, rows) = (self.panels, bands.len() * self.band_rows);
        let specs = || group.iter().map(|&series| &self.series[series].spec);
        let sizes: Vec<u64> = specs().map(|s| (NUMBER * rows * panels.width(s)) as u64).collect();
        let used = specs().map(|spec| panels.used_by(spec)).max().unwrap_or(0) as u64;
        let alignment = if used > 1 { PAGE } else { NUMBER as u64 };
        let stride = sizes.iter().sum::<u64>().next_multiple_of(alignment);
        let mut address = end.next_multiple_of(alignment);
        *end = address + used * stride;
        for (&series, size) in group.iter().zip(sizes) {
            self.series[series].stretches.push(Stretch { bands: bands.clone(), address, stride });
            self.series[series].index = None;
            address += size;
        }
    }
}

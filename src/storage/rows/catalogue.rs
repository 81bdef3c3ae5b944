//! What tells a reader of the waveform file which rows it has, and where. Only the root writes it.
//!
//! The file begins with HDF5's superblock, and with a pointer to the same facts as JSON, from which
//! a later job goes on. One small write replaces both.

use std::fs::File;
use std::os::unix::fs::FileExt;

use serde::{Deserialize, Serialize};

use super::placement::{NUMBER, PlacedSeries, PlacedTable};
use crate::formats::hdf;
use crate::formats::hdf_image::{
    Appendix, Attribute, ChunkPlace, DataLayout, Element, HeapText, SUPERBLOCK_BYTES, superblock,
};
use crate::problem::Problem;
use crate::storage::waveforms::KIND;

/// The superblock, a [`CataloguePointer`], and the CRC-32 of both.
pub const FRONT_BYTES: usize = SUPERBLOCK_BYTES + size_of::<CataloguePointer>() + 4;

#[derive(Clone, Serialize, Deserialize)]
pub struct Catalogue {
    pub tables: [PlacedTable; 2],
    /// The paths and addresses of the datasets that name the columns.
    labels: Vec<(String, u64)>,
    /// The CRC-32 of the attributes' texts, and the address of their heap.
    texts: Option<(u32, u64)>,
    /// The address, the length and the CRC-32 of its latest JSON.
    #[serde(skip)]
    stored: [u64; 3],
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct CataloguePointer {
    stored: [u64; 3],
    /// Of all that the file's readers use.
    end: u64,
}

impl Catalogue {
    pub fn new(tables: [PlacedTable; 2]) -> Self {
        Self { tables, labels: Vec::new(), texts: None, stored: [0; 3] }
    }

    /// A file's catalogue and its end, unless another program has written it or changed it.
    pub fn read(file: &File) -> Option<(Self, u64)> {
        let mut front = [0; FRONT_BYTES];
        file.read_exact_at(&mut front, 0).ok()?;
        let (checked, crc) = front.split_last_chunk::<4>()?;
        let CataloguePointer { stored, end } =
            bytemuck::pod_read_unaligned(&checked[SUPERBLOCK_BYTES..]);
        if crc32fast::hash(checked).to_ne_bytes() != *crc || file.metadata().ok()?.len() < end {
            return None;
        }
        let mut json = vec![0; stored[1] as usize];
        file.read_exact_at(&mut json, stored[0]).ok()?;
        let catalogue = serde_json::from_slice(&json).ok();
        let catalogue = catalogue.filter(|_| u64::from(crc32fast::hash(&json)) == stored[2])?;
        Some((Self { stored, ..catalogue }, end))
    }

    /// Describes a file with these many rows in each table. Returns the front that makes it count.
    pub fn describe(&mut self, problem: &Problem, rows: [usize; 2], out: &mut Appendix) -> Vec<u8> {
        if self.labels.is_empty() {
            for labels in problem.system.column_labels() {
                let layout = DataLayout::Contiguous(out.raw(bytemuck::cast_slice(&labels.numbers)));
                let shape = [labels.numbers.len() / labels.width, labels.width].map(|n| n as u64);
                self.labels
                    .push((labels.path.into(), out.dataset(Element::Integer, &shape, &layout)));
            }
        }
        let attributes = self.attributes(problem, out);
        let mut members = self.labels.clone();
        for (table, rows) in self.tables.iter_mut().zip(rows) {
            for series in 0..table.series.len() {
                let address = describe_series(table, series, rows, out);
                members.push((table.series[series].spec.path.clone(), address));
            }
        }
        let members: Vec<_> = members.iter().map(|(path, address)| (&**path, *address)).collect();
        let root = out.group(&members, &attributes);

        let json = serde_json::to_vec(self).expect("it holds numbers and texts");
        let content = [json.len() as u64, crc32fast::hash(&json).into()];
        if self.stored[1..] != content {
            self.stored = [out.raw(&json), content[0], content[1]];
        }
        let pointer = CataloguePointer { stored: self.stored, end: out.end() };
        let mut front = superblock(root, out.end());
        front.extend(bytemuck::bytes_of(&pointer));
        front.extend(crc32fast::hash(&front).to_ne_bytes());
        front
    }

    fn attributes(
        &mut self,
        problem: &Problem,
        out: &mut Appendix,
    ) -> Vec<(&'static str, Attribute)> {
        let input = problem.resolved.to_yaml();
        let named = hdf::standard_texts(KIND, &input);
        let texts = named.map(|(_, text)| text);
        let crc = crc32fast::hash(texts.concat().as_bytes());
        let heap =
            self.texts.filter(|old| old.0 == crc).map_or_else(|| out.heap(&texts), |old| old.1);
        self.texts = Some((crc, heap));
        let text = |(number, (name, text)): (u32, (&'static str, &str))| {
            (name, Attribute::Text(HeapText { heap, number, bytes: text.len() }))
        };
        let format = ("rwz_format", Attribute::Integer(hdf::FORMAT));
        [format].into_iter().chain((1..).zip(named).map(text)).collect()
    }
}

/// The dataset of a series' first rows.
fn describe_series(table: &mut PlacedTable, series: usize, rows: usize, out: &mut Appendix) -> u64 {
    let (panels, band_rows) = (table.panels, table.band_rows);
    let PlacedSeries { spec, stretches, index } = &mut table.series[series];
    let element = if spec.complex { Element::Complex } else { Element::Real };
    let sides = |rows: usize, columns: Option<usize>| -> Vec<u64> {
        [rows].into_iter().chain(columns).map(|side| side as u64).collect()
    };
    let used = panels.used_by(spec);
    let layout = match &stretches[..] {
        [only] if used == 1 && only.bands.start == 0 && rows <= only.bands.end * band_rows => {
            DataLayout::Contiguous(only.address)
        }
        _ => {
            let columns = panels.width(spec) / (1 + usize::from(spec.complex));
            let chunk = sides(band_rows, spec.columns.map(|_| columns));
            let chunk_bytes = (NUMBER * band_rows * panels.width(spec)) as u64;
            let index = *index.get_or_insert_with(|| {
                let mut chunks = Vec::new();
                for stretch in stretches.iter() {
                    for (before, band) in (0..).zip(stretch.bands.clone()) {
                        let first = stretch.address + before * chunk_bytes;
                        chunks.extend((0..used).map(|panel| ChunkPlace {
                            corner: [band * band_rows, panel * columns].map(|n| n as u64),
                            address: first + panel as u64 * stretch.stride,
                        }));
                    }
                }
                out.chunk_index(element, &chunk, chunks)
            });
            DataLayout::Chunked { index, chunk }
        }
    };
    out.dataset(element, &sides(rows, spec.columns), &layout)
}

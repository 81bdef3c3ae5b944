//! HDF5's metadata as plain bytes, after its File Format Specification 3.0. Version 1.8 of the
//! library and all later ones read them.
//!
//! The library changes metadata where they lie, so a reader or a crash may find them half done.
//! These are only ever added to a file's end, and count once the [`superblock`] points to them.

mod checksum;
mod chunk_index;
mod messages;

pub use chunk_index::ChunkPlace;
pub use messages::{Attribute, DataLayout, Element, HeapText};

use checksum::with_checksum;
use messages::HeaderMessage;

/// The address of nothing.
const UNDEFINED: u64 = u64::MAX;

pub const SUPERBLOCK_BYTES: usize = 48;

/// The first bytes of a file that has this root group, and ends at `end`.
pub fn superblock(root: u64, end: u64) -> Vec<u8> {
    // Version 2, with addresses and lengths of 8 bytes, and no flags.
    let start = b"\x89HDF\r\n\x1a\n\x02\x08\x08\x00";
    with_checksum([&start[..], &words([0, UNDEFINED, end, root])].concat())
}

fn words(values: impl IntoIterator<Item = u64>) -> Vec<u8> {
    values.into_iter().flat_map(u64::to_le_bytes).collect()
}

/// Bytes that are to follow a file's end. Each method adds one thing, and gives its address.
pub struct Appendix {
    start: u64,
    bytes: Vec<u8>,
}

impl Appendix {
    pub fn at(start: u64) -> Self {
        Self { start, bytes: Vec::new() }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    pub fn raw(&mut self, bytes: &[u8]) -> u64 {
        let address = self.end();
        self.bytes.extend(bytes);
        address
    }

    /// A global heap, which holds the texts of attributes. They are numbered from 1.
    pub fn heap(&mut self, texts: &[&str]) -> u64 {
        const HEADER: usize = 16;
        const LEAST: usize = 4096;
        let mut objects = Vec::new();
        for (number, text) in (1..).zip(texts) {
            objects.extend(words([number, text.len() as u64]));
            objects.extend(text.as_bytes());
            objects.resize(objects.len().next_multiple_of(8), 0);
        }
        // Object 0 is the free space.
        let size = (2 * HEADER + objects.len()).max(LEAST);
        objects.extend(words([0, (size - HEADER - objects.len()) as u64]));
        objects.resize(size - HEADER, 0);
        self.raw(&[&b"GCOL\x01\0\0\0"[..], &words([size as u64]), &objects].concat())
    }

    pub fn dataset(&mut self, element: Element, shape: &[u64], layout: &DataLayout) -> u64 {
        self.object(&messages::dataset(element, shape, layout))
    }

    /// A group with the objects at these addresses. Their paths may lead through further groups.
    pub fn group(&mut self, members: &[(&str, u64)], attributes: &[(&str, Attribute)]) -> u64 {
        let mut links = Vec::new();
        let mut inner = std::collections::BTreeMap::<&str, Vec<_>>::new();
        for &(path, address) in members {
            match path.split_once('/') {
                Some((name, rest)) => inner.entry(name).or_default().push((rest, address)),
                None => links.push((path, address)),
            }
        }
        links.extend(inner.iter().map(|(&name, members)| (name, self.group(members, &[]))));
        self.object(&messages::group(&links, attributes))
    }

    /// An object header of version 2, whose size takes 4 bytes.
    fn object(&mut self, messages: &[HeaderMessage]) -> u64 {
        let mut body = Vec::new();
        for HeaderMessage { kind, data } in messages {
            let size = u16::try_from(data.len()).expect("names are short");
            body.extend([&[*kind as u8][..], &size.to_le_bytes(), &[0], data].concat());
        }
        let size = (body.len() as u32).to_le_bytes();
        self.raw(&with_checksum([&b"OHDR\x02\x02"[..], &size, &body].concat()))
    }
}

//! The messages in the header of a dataset or of a group.

use super::{UNDEFINED, words};

#[derive(Clone, Copy)]
pub enum MessageKind {
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    FillValue = 5,
    Link = 6,
    Layout = 8,
    GroupInfo = 10,
    Attribute = 12,
    AttributeInfo = 21,
}

pub struct HeaderMessage {
    pub kind: MessageKind,
    pub data: Vec<u8>,
}

fn message(kind: MessageKind, parts: &[&[u8]]) -> HeaderMessage {
    HeaderMessage { kind, data: parts.concat() }
}

/// The type of a dataset's numbers, which are in this machine's byte order.
#[derive(Clone, Copy, PartialEq)]
pub enum Element {
    Integer,
    Real,
    /// The pair `r`, `i`, which h5py reads as complex.
    Complex,
}

impl Element {
    pub(super) fn bytes(self) -> u64 {
        if self == Self::Complex { 16 } else { 8 }
    }

    /// Its version and class, three bytes of flags, its size, and then what the class needs.
    fn datatype(self) -> Vec<u8> {
        let order = u8::from(cfg!(target_endian = "big"));
        let integer = [0x10, 8 | order, 0, 0, 8, 0, 0, 0, 0, 0, 64, 0];
        // The sign is bit 63, the exponent has 11 bits from 52 and the bias 1023.
        let real = [0x11, 32 | order, 63, 0, 8, 0, 0, 0, 0, 0, 64, 0, 52, 11, 0, 52, 255, 3, 0, 0];
        match self {
            Self::Integer => integer.into(),
            Self::Real => real.into(),
            Self::Complex => {
                [&[0x36, 2, 0, 0, 16, 0, 0, 0][..], b"r\0\0", &real, b"i\0\x08", &real].concat()
            }
        }
    }
}

/// Where a dataset's numbers are.
pub enum DataLayout {
    /// All in order, from this address.
    Contiguous(u64),
    /// In chunks of this shape, which the tree at `index` lists. A missing chunk reads as NaN.
    Chunked { index: u64, chunk: Vec<u64> },
}

/// A text in the global heap at the address `heap`.
pub struct HeapText {
    pub heap: u64,
    pub number: u32,
    pub bytes: usize,
}

pub enum Attribute {
    Integer(i64),
    Text(HeapText),
}

pub fn dataset(element: Element, shape: &[u64], layout: &DataLayout) -> Vec<HeaderMessage> {
    let mut most = shape.to_vec();
    let (fill, layout) = match layout {
        DataLayout::Contiguous(address) => {
            let bytes = shape.iter().product::<u64>() * element.bytes();
            (vec![3, 0x0a], [&[3, 1][..], &words([*address, bytes])].concat())
        }
        DataLayout::Chunked { index, chunk } => {
            most[0] = UNDEFINED;
            let nan = f64::NAN.to_ne_bytes().repeat(element.bytes() as usize / 8);
            let fill = [&[3, 0x2b][..], &(nan.len() as u32).to_le_bytes(), &nan].concat();
            let sides = chunk.iter().copied().chain([element.bytes()]);
            let sides: Vec<u8> = sides.flat_map(|side| (side as u32).to_le_bytes()).collect();
            (fill, [&[3, 2, chunk.len() as u8 + 1][..], &words([*index]), &sides].concat())
        }
    };
    let sides = words(shape.iter().copied().chain(most));
    vec![
        message(MessageKind::Dataspace, &[&[2, shape.len() as u8, 1, 1], &sides]),
        message(MessageKind::Datatype, &[&element.datatype()]),
        message(MessageKind::FillValue, &[&fill]),
        message(MessageKind::Layout, &[&layout]),
    ]
}

pub fn group(links: &[(&str, u64)], attributes: &[(&str, Attribute)]) -> Vec<HeaderMessage> {
    // Links and attributes all stand in the header, with no heap and no index of their own.
    let compact = [&[0, 0][..], &words([UNDEFINED; 2])].concat();
    let mut messages = vec![
        message(MessageKind::LinkInfo, &[&compact]),
        message(MessageKind::GroupInfo, &[&[0, 0]]),
    ];
    for &(name, address) in links {
        let parts = [&[1, 1][..], &short(name.len()), name.as_bytes(), &words([address])];
        messages.push(message(MessageKind::Link, &parts));
    }
    if !attributes.is_empty() {
        messages.push(message(MessageKind::AttributeInfo, &[&compact]));
    }
    messages.extend(attributes.iter().map(|(name, value)| attribute(name, value)));
    messages
}

fn attribute(name: &str, value: &Attribute) -> HeaderMessage {
    const SCALAR: [u8; 4] = [2, 0, 0, 0];
    /// A UTF-8 string of any length, made of bytes.
    const TEXT: [u8; 20] = [0x19, 1, 1, 0, 16, 0, 0, 0, 0x10, 0, 0, 0, 1, 0, 0, 0, 0, 0, 8, 0];
    let (datatype, data) = match *value {
        Attribute::Integer(value) => (Element::Integer.datatype(), value.to_ne_bytes().into()),
        Attribute::Text(HeapText { heap, number, bytes }) => {
            let place = [&(bytes as u32).to_le_bytes()[..], &words([heap]), &number.to_le_bytes()];
            (TEXT.into(), place.concat())
        }
    };
    let sizes = [name.len() + 1, datatype.len(), SCALAR.len()].map(short).concat();
    let parts = [&[3, 0][..], &sizes, &[0], name.as_bytes(), &[0], &datatype, &SCALAR, &data];
    message(MessageKind::Attribute, &parts)
}

fn short(count: usize) -> [u8; 2] {
    (count as u16).to_le_bytes()
}

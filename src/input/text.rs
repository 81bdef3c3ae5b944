//! Text files in whatever encoding they were saved.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits::MAX_TABLE_BYTES;
use super::spelling::byte_count;
use crate::error::{Error, Result};

/// The text of a data file, with `\n` for line ends.
pub fn read_text(path: &Path) -> Result<String> {
    read_at_most(path, MAX_TABLE_BYTES)
}

pub(super) fn read_at_most(path: &Path, limit: u64) -> Result<String> {
    read_bytes(path, limit).and_then(|bytes| decode(&bytes)).map_err(|e| e.at(path.display()))
}

fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let unreadable = |cause| Error::input(format!("cannot read the file: {cause}"));
    let too_large =
        || Error::input(format!("the file is larger than the limit of {}", byte_count(limit)));
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > limit {
        return Err(too_large());
    }
    // A pipe does not tell its length.
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

pub(super) fn decode(bytes: &[u8]) -> Result<String> {
    const SIGNATURES: [(&[u8], &str); 5] = [
        (b"\x89HDF\r\n", "an HDF5 file"),
        (b"\x1f\x8b", "a gzip archive"),
        (b"PK\x03\x04", "a zip archive or a spreadsheet"),
        (b"\xff\xfe\0\0", "UTF-32"),
        (b"\0\0\xfe\xff", "UTF-32"),
    ];
    let not_text =
        |what| Error::input(format!("this is {what}, where text in UTF-8 or UTF-16 is expected"));
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(not_text(*kind));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let body = &bytes[mark..];
    let text = match encoding.decode_without_bom_handling_and_without_replacement(body) {
        Some(text) => text,
        None if encoding == UTF_8 => {
            body.split_inclusive(|&byte| byte == b'\n').map(decode_line).collect::<String>().into()
        }
        None => return Err(not_text("damaged UTF-16 or binary data")),
    };
    if text.contains('\0') {
        return Err(not_text("binary data"));
    }
    // Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a').replace('\u{feff}', "");
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// A line that is not UTF-8 is taken as Latin-1. Keys and numbers are ASCII in every code page, so
/// a wrong guess changes no number.
fn decode_line(line: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(line).map(Cow::from).unwrap_or_else(|_| {
        let text = WINDOWS_1252.decode_without_bom_handling(line).0;
        text.replace(|c| ('\u{80}'..='\u{9f}').contains(&c), "\u{fffd}").into()
    })
}

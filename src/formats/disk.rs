//! Plain files, replaced so that a crash leaves either the old one or the new one.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::{Context, Result};

/// Whether a file must survive the loss of power, and not just the end of the process.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Durability {
    Cached,
    Synced,
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

pub fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The name of a file while it is being written.
pub fn partial(path: &Path) -> PathBuf {
    with_suffix(path, ".partial")
}

/// Lets `write` make a file under another name, and then puts it in place.
pub fn replace(
    path: &Path,
    durability: Durability,
    write: impl FnOnce(&Path) -> Result<()>,
) -> Result<()> {
    let result = write(&partial(path)).and_then(|()| put_in_place(path, durability));
    result.inspect_err(|_| discard_partial(path))
}

pub fn replace_text(path: &Path, text: &str, durability: Durability) -> Result<()> {
    replace(path, durability, |partial| fs::write(partial, text).context(cannot_write(path)))
}

/// Writes over an existing file, in the blocks that it already has.
pub fn overwrite(path: &Path, text: &str) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    file.write_all(text.as_bytes())?;
    file.set_len(text.len() as u64)
}

pub fn put_in_place(path: &Path, durability: Durability) -> Result<()> {
    let partial = partial(path);
    if durability == Durability::Synced {
        let file = File::options().write(true).open(&partial);
        file.and_then(|file| file.sync_data()).context(cannot_write(path))?;
    }
    fs::rename(&partial, path).context(cannot_write(path))?;
    if durability == Durability::Synced {
        sync_name(path);
    }
    Ok(())
}

/// Gives back the space of a failed write, even if HDF5 still holds the file open.
pub fn discard_partial(path: &Path) {
    let partial = partial(path);
    File::options().write(true).truncate(true).open(&partial).ok();
    fs::remove_file(partial).ok();
}

/// Makes a file's entry in its folder durable, on the file systems that can sync a folder.
pub fn sync_name(path: &Path) {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    File::open(folder.unwrap_or(Path::new("."))).and_then(|folder| folder.sync_all()).ok();
}

/// Removes a file if it is there.
pub fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        other => other.context(format_args!("cannot remove {}", path.display())),
    }
}

/// The length and the CRC-32 of some bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Fingerprint {
    pub bytes: u64,
    pub crc: u32,
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} bytes with CRC-32 {:08x}", self.bytes, self.crc)
    }
}

impl Fingerprint {
    pub fn of_file(path: &Path) -> io::Result<Self> {
        Self::of_stream(File::open(path)?)
    }

    pub fn of_stream(stream: impl io::Read) -> io::Result<Self> {
        let mut fingerprint = Self::default();
        let mut reader = BufReader::with_capacity(1 << 16, stream);
        while let piece @ [_, ..] = reader.fill_buf()? {
            fingerprint.extend(piece);
            let length = piece.len();
            reader.consume(length);
        }
        Ok(fingerprint)
    }

    /// That of its bytes and then of those of `later`.
    pub fn followed_by(self, later: Self) -> Self {
        let mut hasher = crc32fast::Hasher::new_with_initial_len(self.crc, self.bytes);
        hasher.combine(&crc32fast::Hasher::new_with_initial_len(later.crc, later.bytes));
        Self { bytes: self.bytes + later.bytes, crc: hasher.finalize() }
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.crc);
        hasher.update(bytes);
        *self = Self { bytes: self.bytes + bytes.len() as u64, crc: hasher.finalize() };
    }
}

//! What all HDF5 files have in common: opening, the standard attributes, and clear errors.

use std::fmt::Display;
use std::io::{self, Read};
use std::mem::ManuallyDrop;
use std::path::Path;

use hdf5::types::{FixedAscii, TypeDescriptor, VarLenAscii, VarLenUnicode};
use hdf5::{Dataset, File, FileBuilder, Group, H5Type, Location};
use ndarray::{Array, Array2, ArrayView, Dimension};

use super::disk::{self, Durability, cannot_write};
use crate::error::{Error, Result};
use crate::physics::{Mode, Parity};

/// The newest layout of files that this version reads, and the one that it writes.
pub const FORMAT: i64 = 2;

const CONVENTIONS: &str = "G = c = 1. Master functions are those of Sarbach and Tiglio, Phys. \
    Rev. D 64, 084016 (2001): Zerilli's for parity 0 (even), Regge and Wheeler's for parity 1 \
    (odd). Z(l, -m) = (-1)^m conj Z(l, m). strain is r (h+ - i hx) and psi4 is r Psi4, in \
    harmonics of spin weight -2, with Psi4 = -d^2 h / dt^2 far away. Retarded and advanced time \
    are T - r* and T + r*, with T Schwarzschild's time and r* = r + 2M ln(r/2M - 1). If \
    the input has another field, the master functions are those of rwz's docs/fields.md.";

/// Stands in for the builder's own method where HDF5 has none: before 1.10.7, and in 1.12.0.
#[allow(dead_code)]
trait LockingOfOldVersions {
    fn file_locking(&mut self, _: bool) -> &mut Self {
        self
    }
}

impl LockingOfOldVersions for hdf5::plist::file_access::FileAccessBuilder {}

/// Turns the locks off in those versions, which learn of that only from the environment.
///
/// # Safety
/// No other thread may be running.
pub unsafe fn forgo_locks() {
    let hdf5_sys::Version { major, minor, micro } = hdf5_sys::HDF5_VERSION;
    if (major, minor, micro) < (1, 10, 7) || (major, minor, micro) == (1, 12, 0) {
        // SAFETY: nothing reads the environment meanwhile.
        unsafe { std::env::set_var("HDF5_USE_FILE_LOCKING", "FALSE") };
    }
}

/// Nothing that a reader can see in a file is ever changed, so it needs no locks, which many
/// parallel file systems lack.
pub fn options() -> FileBuilder {
    let mut builder = File::with_options();
    // The format of HDF5 1.8 checksums its metadata. A small sieve keeps reading one column cheap.
    builder.with_fapl(|access| access.file_locking(false).libver_v18().sieve_buf_size(4096));
    builder
}

/// The system's own words if a system call failed; else the library's.
pub fn cause(error: &hdf5::Error) -> String {
    let system = error.stack().and_then(|stack| {
        stack.iter().find_map(|frame| {
            let (_, rest) = frame.desc().split_once("errno = ")?;
            rest.split(',').next()?.parse().ok().filter(|&number| number != 0)
        })
    });
    system.map_or_else(|| error.to_string(), |n| io::Error::from_raw_os_error(n).to_string())
}

/// The error of a failed write, after which the library may crash if it is shut down.
pub fn write_failure(path: &Path, error: &hdf5::Error) -> Error {
    Error::failure(format!("{}: {}", cannot_write(path), cause(error))).aborting_if(true)
}

/// Bad input: the file that holds `place` is not as it should be.
pub fn unfit(place: &Location, problem: impl Display) -> Error {
    Error::input(problem).at(place.filename())
}

/// Whether a file begins as HDF5 files do.
pub fn is_hdf5(path: &Path) -> bool {
    let mut start = [0; 8];
    let read = std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && &start == b"\x89HDF\r\n\x1a\n"
}

/// Opens any HDF5 file for reading.
pub fn open(path: &Path) -> Result<File> {
    let refuse = |problem: String| Error::input(problem).at(path.display());
    std::fs::File::open(path).map_err(|error| refuse(error.to_string()))?;
    options()
        .open(path)
        .map_err(|error| refuse(format!("not an HDF5 file, or a damaged one ({})", cause(&error))))
}

/// Refuses a file that rwz did not write, or that a later version did.
pub fn check_format(file: &File) -> Result<()> {
    let (format, version) = (read_attribute(file, "rwz_format")?, env!("CARGO_PKG_VERSION"));
    if (1..=FORMAT).contains(&format) {
        return Ok(());
    }
    let problem = format!("rwz_format is {format}, but rwz {version} reads formats up to {FORMAT}");
    Err(unfit(file, problem + "; use a newer rwz"))
}

/// Opens a file that rwz wrote with this `kind`.
pub fn open_own(path: &Path, kind: &str) -> Result<File> {
    let file = open(path)?;
    check_format(&file)?;
    match read_text(&file, "kind")? {
        found if found == kind => Ok(file),
        found => Err(unfit(&file, format!("this is a {found} file, not a {kind} file"))),
    }
}

/// Writes a whole file under another name, and then puts it in place.
pub fn write_file(
    path: &Path,
    durability: Durability,
    write: impl FnOnce(&File) -> hdf5::Result<()>,
) -> Result<()> {
    disk::replace(path, durability, |partial| {
        create_closed(partial, write).map_err(|error| write_failure(path, &error))
    })
}

/// A file that is being written. Its errors name it.
pub struct HdfWriter<'a> {
    pub(super) file: &'a File,
    path: &'a Path,
}

/// As `write_file`, for a `fill` that has errors of its own. Nothing is left behind if it fails.
pub fn fill_file<T>(path: &Path, fill: impl FnOnce(&HdfWriter) -> Result<T>) -> Result<T> {
    let mut outcome = None;
    let written = write_file(path, Durability::Cached, |file| {
        let filled = outcome.insert(fill(&HdfWriter { file, path }));
        filled.as_ref().map(drop).map_err(|error| error.to_string().into())
    });
    let filled = outcome.transpose()?;
    written.map(|()| filled.expect("the file was filled"))
}

impl HdfWriter<'_> {
    /// The dataset `name`, whose groups are made as needed.
    pub fn dataset<'d, T: H5Type, D: Dimension>(
        &self,
        name: &str,
        values: impl Into<ArrayView<'d, T, D>>,
    ) -> Result<()> {
        self.check(self.file.new_dataset_builder().with_data(values).create(name).map(drop))
    }

    /// The standard attributes, and the dataset `harmonics`.
    pub fn labels(&self, kind: &str, input: &str, harmonics: &[(u32, i32)]) -> Result<()> {
        self.check(write_standard_attributes(self.file, kind, input))?;
        self.check(write_harmonics(self.file, harmonics))
    }

    pub fn text(&self, name: &str, text: &str) -> Result<()> {
        self.check(write_text(self.file, name, text))
    }

    /// An attribute of an existing group.
    pub fn attribute(&self, group: &str, name: &str, value: f64) -> Result<()> {
        self.check(self.file.group(group).and_then(|group| write_attribute(&group, name, &value)))
    }

    pub(super) fn check<T>(&self, outcome: hdf5::Result<T>) -> Result<T> {
        outcome.map_err(|error| write_failure(self.path, &error))
    }
}

pub fn create_closed(
    path: &Path,
    write: impl FnOnce(&File) -> hdf5::Result<()>,
) -> hdf5::Result<()> {
    // What waits in the sieve is written when its dataset is dropped. A failure then goes unseen,
    // and makes HDF5 2 crash in the flush.
    let mut options = options();
    options.with_fapl(|access| access.sieve_buf_size(0));
    // Closing a file after a failed write can crash the library, so it is then left open.
    let file = ManuallyDrop::new(options.create(path)?);
    write(&file)?;
    file.flush()?;
    ManuallyDrop::into_inner(file).close()
}

/// The attributes that every file of rwz carries. `kind` is such as `waveforms` or `snapshot`.
pub fn write_standard_attributes(file: &File, kind: &str, input: &str) -> hdf5::Result<()> {
    write_attribute(file, "rwz_format", &FORMAT)?;
    standard_texts(kind, input).iter().try_for_each(|(name, text)| write_text(file, name, text))
}

/// The names and the values of those that are texts.
pub fn standard_texts<'a>(kind: &'a str, input: &'a str) -> [(&'static str, &'a str); 4] {
    let version = env!("CARGO_PKG_VERSION");
    [("kind", kind), ("version", version), ("input", input), ("conventions", CONVENTIONS)]
}

pub fn write_attribute<T: H5Type>(place: &Location, name: &str, value: &T) -> hdf5::Result<()> {
    place.new_attr::<T>().create(name)?.write_scalar(value)
}

pub fn write_text(place: &Location, name: &str, text: &str) -> hdf5::Result<()> {
    let text: VarLenUnicode = text.parse().map_err(|error| format!("{name}: {error}"))?;
    write_attribute(place, name, &text)
}

pub fn read_attribute<T: H5Type>(place: &Location, name: &str) -> Result<T> {
    let attribute =
        place.attr(name).map_err(|_| unfit(place, format!("it has no attribute {name}")))?;
    attribute.read_scalar().map_err(|error| unfit(place, format!("attribute {name}: {error}")))
}

/// A text attribute, in any of HDF5's kinds of string.
pub fn read_text(place: &Location, name: &str) -> Result<String> {
    let lossy = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    match place.attr(name).and_then(|attribute| attribute.dtype()?.to_descriptor()) {
        Ok(TypeDescriptor::VarLenAscii) => {
            read_attribute::<VarLenAscii>(place, name).map(|text| lossy(text.as_bytes()))
        }
        Ok(TypeDescriptor::FixedAscii(_)) => {
            read_attribute::<FixedAscii<65536>>(place, name).map(|text| lossy(text.as_bytes()))
        }
        _ => read_attribute::<VarLenUnicode>(place, name).map(|text| lossy(text.as_bytes())),
    }
}

/// A dataset that must exist and have this many dimensions.
pub fn dataset(group: &Group, name: &str, dimensions: usize) -> Result<Dataset> {
    let dataset =
        group.dataset(name).map_err(|_| unfit(group, format!("it has no dataset {name}")))?;
    if dataset.ndim() != dimensions {
        let shape = dataset.shape();
        let problem = format!("{name} has the shape {shape:?}, but needs {dimensions} dimensions");
        return Err(unfit(group, problem));
    }
    Ok(dataset)
}

/// A dataset that must exist and have this shape.
pub fn shaped_dataset(group: &Group, name: &str, shape: &[usize]) -> Result<Dataset> {
    let dataset = dataset(group, name, shape.len())?;
    if dataset.shape() != shape {
        let problem = format!("{name} has the shape {:?}, not {shape:?}", dataset.shape());
        return Err(unfit(group, problem));
    }
    Ok(dataset)
}

/// Names the dataset and its type in the error of a read.
pub fn unreadable(dataset: &Dataset, error: &hdf5::Error) -> Error {
    let kind = dataset.dtype().and_then(|kind| kind.to_descriptor());
    let kind = kind.map_or("an unknown type".into(), |kind| kind.to_string());
    unfit(dataset, format!("cannot read {}, of {kind}: {}", dataset.name(), cause(error)))
}

/// A whole dataset, refused if there is no memory for the size that it claims.
pub fn read_all<T: H5Type, D: Dimension>(dataset: &Dataset) -> Result<Array<T, D>> {
    let count = dataset.shape().iter().fold(1_usize, |count, &n| count.saturating_mul(n));
    if Vec::<T>::new().try_reserve_exact(count).is_err() {
        let problem = format!("{} is too large, at {:?}", dataset.name(), dataset.shape());
        return Err(unfit(dataset, problem));
    }
    dataset.read().map_err(|error| unreadable(dataset, &error))
}

/// The dataset `name`, which must have the dimensions of `D`.
pub fn read_array<T: H5Type, D: Dimension>(group: &Group, name: &str) -> Result<Array<T, D>> {
    read_all(&dataset(group, name, D::NDIM.expect("the dimensions are fixed"))?)
}

/// The rows of a table of integers, each of which `parse` must accept.
pub fn read_labels<T>(
    group: &Group,
    name: &str,
    parse: impl Fn(&[i64]) -> Option<T>,
) -> Result<Vec<T>> {
    let table: Array2<i64> = read_array(group, name)?;
    let label = |row: Vec<i64>| {
        parse(&row).ok_or_else(|| unfit(group, format!("{name} has the impossible row {row:?}")))
    };
    table.rows().into_iter().map(|row| label(row.to_vec())).collect()
}

/// The dataset `modes`: l, m and parity.
pub fn write_modes(group: &Group, modes: &[Mode]) -> hdf5::Result<()> {
    let label = |mode: &Mode| [mode.l.into(), mode.m.into(), mode.parity as i64];
    let table = Array2::from(modes.iter().map(label).collect::<Vec<[i64; 3]>>());
    group.new_dataset_builder().with_data(&table).create("modes").map(drop)
}

/// The dataset `harmonics`: l and m.
pub fn write_harmonics(group: &Group, harmonics: &[(u32, i32)]) -> hdf5::Result<()> {
    let rows: Vec<[i64; 2]> = harmonics.iter().map(|&(l, m)| [l.into(), m.into()]).collect();
    group.new_dataset_builder().with_data(&Array2::from(rows)).create("harmonics").map(drop)
}

pub fn read_modes(group: &Group) -> Result<Vec<Mode>> {
    read_labels(group, "modes", |row| match *row {
        [l, m, parity @ (0 | 1)] if m <= l => Some(Mode {
            l: l.try_into().ok()?,
            m: m.try_into().ok()?,
            parity: if parity == 0 { Parity::Even } else { Parity::Odd },
        }),
        _ => None,
    })
}

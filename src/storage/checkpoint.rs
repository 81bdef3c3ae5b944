//! The state of a run in one file, the same whatever the layout of ranks.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use ndarray::Array1;
use serde::{Deserialize, Serialize};

use super::StepFiles;
use super::shared::{MatrixBlock, SharedFile, allocate};
use crate::error::{Context, Error, Result, Wire};
use crate::formats::disk::{self, Fingerprint};
use crate::formats::hdf;
use crate::physics::Mode;
use crate::simulation::Simulation;

/// All but the fields on the grid.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CheckpointHeader {
    pub step: u64,
    pub time: f64,
    /// The resolved input.
    pub input: String,
    pub data_files: DataFiles,
    /// The rows of each table up to this step.
    pub rows: [Fingerprint; 2],
    /// The bits of the monitors' running sums.
    #[serde(rename = "ledger")]
    pub monitor_state: Vec<u64>,
    /// The run's warnings up to this step.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// Which set of defaults filled in the input.
    #[serde(default)]
    pub defaults_version: u32,
    /// The evolved modes if there is a source, and else none. Version 0.1.0 did not list them.
    #[serde(default)]
    pub modes: Option<Vec<Mode>>,
    /// That of the initial data, which a restart does not read. Version 0.1.0 did not estimate it.
    #[serde(default)]
    pub initial_sampling_error: Option<f64>,
}

/// The files that the input names, by their keys.
pub type DataFiles = BTreeMap<String, DataFile>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DataFile {
    pub content: Fingerprint,
    /// Its path from the run's folder.
    pub from_folder: String,
}

/// Why a checkpoint cannot be used.
#[derive(Debug, Serialize, Deserialize)]
pub enum Unusable {
    /// It fails a checksum, or is not in its format. An older checkpoint may serve.
    Damaged(#[serde(with = "Wire")] Error),
    /// No older one should be tried: a later version wrote it, it is of another problem, or it
    /// could not be read and may be sound.
    Refused(#[serde(with = "Wire")] Error),
}

pub type Verified<T> = std::result::Result<T, Unusable>;

impl Unusable {
    pub fn unreadable(error: Error) -> Self {
        let message = format!("{error}. It may be sound, so nothing was changed; try again");
        Self::Refused(Error::failure(message).aborting_if(error.needs_abort()))
    }
}

/// HDF5 does not tell a bad file from a bad read. So a file counts as damaged only if the system
/// gives all its bytes, and `read` then fails once more.
pub fn read_or_blame<T>(path: &Path, read: impl Fn() -> Result<T>) -> Verified<T> {
    read().or_else(|_| {
        let bytes = Fingerprint::of_file(path).context(disk::cannot_read(path));
        bytes.map_err(Unusable::unreadable)?;
        read().map_err(Unusable::Damaged)
    })
}

/// The shape of the whole state, and this rank's block of it.
fn matrix(Simulation { problem, ranks, .. }: &Simulation) -> ([usize; 2], MatrixBlock) {
    let (system, share) = (&problem.system, ranks.share());
    let shape = [system.planes(0..system.modes.len()).len(), system.grid.points()];
    (shape, MatrixBlock { rows: system.planes(share.modes), columns: share.points })
}

/// Collective. Writes this step's checkpoint in a run's folder. Only the root needs the header.
pub fn write(simulation: &Simulation, run: &Path, header: Option<&CheckpointHeader>) -> Result<()> {
    let (world, (shape, own)) = (&simulation.ranks.world, matrix(simulation));
    let path = StepFiles::checkpoints(run).path(simulation.solver.step());
    let define = |file: &hdf5::File| {
        let header = header.expect("the root has the header");
        let json = serde_json::to_vec(header).map_err(|error| error.to_string())?;
        hdf::write_standard_attributes(file, "checkpoint", &header.input)?;
        hdf::write_attribute(file, "step", &header.step)?;
        hdf::write_attribute(file, "time", &header.time)?;
        hdf::write_attribute(file, "header_crc32", &crc32fast::hash(&json))?;
        file.new_dataset_builder().with_data(&json).create("header")?;
        allocate::<i64>(file, "checksum", &[1])?;
        allocate::<f64>(file, "state", &shape).map(drop)
    };
    SharedFile::create(simulation, &path, define, |file| {
        let mut sum = [0_i64];
        file.write("state", &own, |row, columns, buffer| {
            simulation.solver.read_state(row, columns.clone(), buffer);
            sum[0] = sum[0].wrapping_add(checksum(row * shape[1] + columns.start, buffer));
        })?;
        world.sum(&mut sum);
        let root_only = MatrixBlock { rows: 0..1, columns: 0..usize::from(world.is_root()) };
        file.write("checksum", &root_only, |_, _, buffer| buffer[0] = sum[0])
    })
}

/// Collective. Proves that a checkpoint has room, and that what each rank writes to it comes back.
pub fn rehearse(simulation: &Simulation, run: &Path) -> Result<()> {
    const COLUMNS: usize = 64;
    let (world, (shape, own)) = (&simulation.ranks.world, matrix(simulation));
    let last =
        |range: Range<usize>, count| range.start.max(range.end.saturating_sub(count))..range.end;
    let corner = MatrixBlock { rows: last(own.rows, 1), columns: last(own.columns, COLUMNS) };
    let path = StepFiles::checkpoints(run).path(simulation.solver.step());
    let (partial, mark) =
        (disk::partial(&path), |row, column| (row * shape[1] + column + 1) as f64);
    let write = |file: &SharedFile| {
        file.write("state", &corner, |row, columns, buffer: &mut [f64]| {
            columns.zip(buffer).for_each(|(column, value)| *value = mark(row, column));
        })
    };
    let read_back = || {
        let (file, mut is_same) = (SharedFile::open(world, &simulation.problem, &partial)?, true);
        let read = file.read("state", &corner, |row, columns, buffer: &[f64]| {
            is_same &= columns.zip(buffer).all(|(column, &value)| value == mark(row, column));
        });
        file.close();
        read?;
        if world.any(!is_same) {
            let problem = "what the ranks write does not come back; try checkpoint.io: independent";
            return Err(Error::failure(problem).at(disk::cannot_write(&path)));
        }
        world.on_root(|| disk::remove(&partial))
    };
    let define = |file: &hdf5::File| allocate::<f64>(file, "state", &shape).map(drop);
    SharedFile::draft(simulation, &path, define, write, read_back)
}

/// Reads only what checksums protect: HDF5 has none for the text of attributes.
pub fn read_header(path: &Path) -> Verified<CheckpointHeader> {
    let header = read_or_blame(path, || {
        let file = hdf::open(path)?;
        hdf::read_attribute::<i64>(&file, "rwz_format")?;
        if let Err(newer) = hdf::check_format(&file) {
            return Ok(Err(newer));
        }
        let json = hdf::read_array(&file, "header").map(|json: Array1<u8>| json.to_vec())?;
        if crc32fast::hash(&json) != hdf::read_attribute::<u32>(&file, "header_crc32")? {
            return Err(hdf::unfit(&file, "its header does not match its checksum"));
        }
        Ok(serde_json::from_slice(&json).map_err(|error| hdf::unfit(&file, error)))
    });
    header?.map_err(Unusable::Refused)
}

/// Collective. Gives the solver this rank's part of the state, which an error leaves void.
pub fn read_state(simulation: &mut Simulation, path: &Path) -> Verified<()> {
    let (world, (shape, own)) = (&simulation.ranks.world, matrix(simulation));
    // The root looks first, because MPI-IO is not made for damaged files.
    let look = || {
        let file = hdf::open(path)?;
        let stored: Array1<i64> = hdf::read_all(&hdf::shaped_dataset(&file, "checksum", &[1])?)?;
        Ok((hdf::dataset(&file, "state", 2)?.shape(), stored[0]))
    };
    let (found, expected) = world.broadcast(world.is_root().then(|| read_or_blame(path, look)))?;
    if found != shape {
        let problem = format!("its state has the shape {found:?}, and this problem's {shape:?}");
        return Err(Unusable::Refused(Error::input(problem).at(path.display())));
    }
    // Some MPI libraries pass over a read that failed, so a wrong sum must come twice.
    for _ in 0..2 {
        let mut sum = [0_i64];
        let file =
            SharedFile::open(world, &simulation.problem, path).map_err(Unusable::unreadable)?;
        let read = file.read("state", &own, |row, columns, buffer| {
            sum[0] = sum[0].wrapping_add(checksum(row * shape[1] + columns.start, buffer));
            simulation.solver.write_state(row, columns, buffer);
        });
        file.close();
        read.map_err(Unusable::unreadable)?;
        world.sum(&mut sum);
        if sum[0] == expected {
            return Ok(());
        }
    }
    let problem = Error::failure("its state does not match its checksum");
    Err(Unusable::Damaged(problem.at(path.display())))
}

/// The wrapping sum of a hash of each value and its index in the matrix. A sum does not depend on
/// who holds which values, and the hash is one to one, so a change of one value always shows.
fn checksum(first_index: usize, values: &[f64]) -> i64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let hash = |(index, value): (u64, &f64)| {
        let keyed = value.to_bits() ^ (index + 1).wrapping_mul(ODD);
        let mixed = (keyed ^ (keyed >> 32)).wrapping_mul(ODD);
        mixed ^ (mixed >> 29)
    };
    (first_index as u64..).zip(values).map(hash).fold(0, u64::wrapping_add) as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_ignores_cuts_and_sees_flips_and_swaps() {
        let values = [0.0, 1.0, -2.5, 1e-300, 0.0];
        let whole = checksum(0, &values);
        assert_eq!(checksum(0, &values[..2]).wrapping_add(checksum(2, &values[2..])), whole);
        for bit in 0..5 * 64 {
            let mut flipped = values;
            flipped[bit / 64] = f64::from_bits(values[bit / 64].to_bits() ^ (1 << (bit % 64)));
            assert_ne!(checksum(0, &flipped), whole);
        }
        assert_ne!(checksum(0, &[1.0, 0.0, -2.5, 1e-300, 0.0]), whole);
    }
}

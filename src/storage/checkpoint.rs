//! The state of a run in one file, the same whatever the layout of ranks.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use ndarray::Array1;
use serde::{Deserialize, Serialize};

use super::StepFiles;
use super::checksum::checksum;
use super::rows::RowRecord;
use super::shared::{MatrixBlock, SharedFile, allocate};
use crate::error::{Context, Error, Result, Wire};
use crate::formats::disk::{self, Fingerprint};
use crate::formats::hdf;
use crate::physics::Mode;
use crate::simulation::Simulation;
use crate::solver::{CHILD_MEMORY, CHILD_PLANES, EDGE_INTEGRAL, MonitorHistory, Solver};

/// All but the fields on the grid.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CheckpointHeader {
    pub step: u64,
    pub time: f64,
    /// The resolved input.
    pub input: String,
    pub data_files: DataFiles,
    /// The rows up to this step.
    pub rows: CheckedRows,
    /// The bits of the monitors' history. In format 1 the edge integrals of all functions follow.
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
    /// The `output.interval` that the run began with, once a restart has changed what it records.
    #[serde(default)]
    pub first_interval: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum CheckedRows {
    Format1([Fingerprint; 2]),
    Record(RowRecord),
}

impl Default for CheckedRows {
    fn default() -> Self {
        Self::Record(RowRecord::default())
    }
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

/// A dataset of a checkpoint, of which each rank holds a block.
struct StoredMatrix {
    name: &'static str,
    shape: [usize; 2],
    own: MatrixBlock,
    /// These copy some columns of one row from and to the solver.
    get: fn(&Solver, usize, Range<usize>, &mut [f64]),
    set: fn(&mut Solver, usize, Range<usize>, &[f64]),
}

/// All that a checkpoint holds of the solver. The fields on the grid come first.
fn matrices(simulation: &Simulation) -> Vec<StoredMatrix> {
    first_order(simulation)
        .into_iter()
        .chain(second_order(simulation).into_iter().flatten())
        .collect()
}

fn first_order(Simulation { problem, ranks, .. }: &Simulation) -> Vec<StoredMatrix> {
    let (system, share, points) = (&problem.system, ranks.share(), problem.system.grid.points());
    let [inner, outer] = [0, points - 1].map(|edge| usize::from(share.points.contains(&edge)));
    let edges = (1 - inner) * EDGE_INTEGRAL..(1 + outer) * EDGE_INTEGRAL;
    vec![
        StoredMatrix {
            name: "state",
            shape: [system.planes(0..system.modes.len()).len(), points],
            own: MatrixBlock { rows: system.planes(share.modes.clone()), columns: share.points },
            get: Solver::read_state,
            set: Solver::write_state,
        },
        StoredMatrix {
            name: "edge_integrals",
            shape: [system.functions.count(), 2 * EDGE_INTEGRAL],
            own: MatrixBlock { rows: system.functions.of(share.modes), columns: edges },
            get: |solver, row, places, out| {
                out.copy_from_slice(&solver.edge_integrals(row)[places])
            },
            set: Solver::write_edge_integrals,
        },
    ]
}

fn second_order(
    Simulation { problem, ranks, solver, .. }: &Simulation,
) -> Option<[StoredMatrix; 2]> {
    let (count, own) =
        (problem.system.children.as_ref()?.functions(), solver.second_order()?.functions());
    let (points, owned) = (problem.system.grid.points(), ranks.share().points);
    let memory = 0..if owned.contains(&(points - 1)) { CHILD_MEMORY } else { 0 };
    Some([
        StoredMatrix {
            name: "second_order_state",
            shape: [CHILD_PLANES * count, points],
            own: MatrixBlock {
                rows: CHILD_PLANES * own.start..CHILD_PLANES * own.end,
                columns: owned,
            },
            get: |solver, row, points, out| {
                solver.second_order().expect("it has one").read_plane(row, points, out)
            },
            set: |solver, row, points, values| {
                solver.second_order_mut().expect("it has one").write_plane(row, points, values)
            },
        },
        StoredMatrix {
            name: "second_order_memory",
            shape: [count, CHILD_MEMORY],
            own: MatrixBlock { rows: own, columns: memory },
            get: |solver, row, places, out| {
                solver.second_order().expect("it has one").read_memory(row, places, out)
            },
            set: |solver, row, places, values| {
                solver.second_order_mut().expect("it has one").write_memory(row, places, values)
            },
        },
    ])
}

/// Each matrix with the index, in the checksum, of its first number.
fn indexed(matrices: &[StoredMatrix]) -> impl Iterator<Item = (usize, &StoredMatrix)> {
    let next = |end: &mut usize, [rows, columns]: [usize; 2]| {
        std::mem::replace(end, *end + rows * columns)
    };
    matrices.iter().scan(0, move |end, matrix| Some((next(end, matrix.shape), matrix)))
}

fn allocate_all(file: &hdf5::File, matrices: &[StoredMatrix]) -> hdf5::Result<()> {
    matrices
        .iter()
        .try_for_each(|matrix| allocate::<f64>(file, matrix.name, &matrix.shape).map(drop))
}

/// Collective. Writes this step's checkpoint in a run's folder. Only the root needs the header.
pub fn write(simulation: &Simulation, run: &Path, header: Option<&CheckpointHeader>) -> Result<()> {
    let (world, matrices) = (&simulation.ranks.world, matrices(simulation));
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
        allocate_all(file, &matrices)
    };
    SharedFile::create(simulation, &path, define, |file| {
        let mut sum = [0_i64];
        for (first, StoredMatrix { name, shape, own, get, .. }) in indexed(&matrices) {
            file.write(name, own, |row, columns, buffer| {
                let index = first + row * shape[1] + columns.start;
                get(&simulation.solver, row, columns, buffer);
                sum[0] = sum[0].wrapping_add(checksum(index, buffer));
            })?;
        }
        world.sum(&mut sum);
        let root_only = MatrixBlock { rows: 0..1, columns: 0..usize::from(world.is_root()) };
        file.write("checksum", &root_only, |_, _, buffer| buffer[0] = sum[0])
    })
}

/// Collective. Proves that a checkpoint has room, and that what each rank writes to it comes back.
pub fn rehearse(simulation: &Simulation, run: &Path) -> Result<()> {
    const COLUMNS: usize = 64;
    let (world, matrices) = (&simulation.ranks.world, matrices(simulation));
    let (shape, own) = (matrices[0].shape, matrices[0].own.clone());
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
    let define = |file: &hdf5::File| allocate_all(file, &matrices);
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

/// Collective. Gives the solver this rank's part of the state, which an error leaves void. Returns
/// what else it needs to resume.
pub fn read_state(
    simulation: &mut Simulation,
    path: &Path,
    header: &CheckpointHeader,
) -> Verified<MonitorHistory> {
    let (world, mut matrices) = (&simulation.ranks.world, matrices(simulation));
    let misfit = |problem: String| Unusable::Refused(Error::input(problem).at(path.display()));
    let numbers: Vec<f64> = header.monitor_state.iter().copied().map(f64::from_bits).collect();
    let other_monitors = || misfit("its monitors do not fit this problem".into());
    // Format 1 has three numbers of history, and none of a gauge.
    let mut history = MonitorHistory::default();
    let stored = if let CheckedRows::Format1(_) = header.rows { 3 } else { numbers.len() };
    let (known, integrals) = numbers.split_at_checked(stored).ok_or_else(other_monitors)?;
    history
        .get_mut(..stored)
        .filter(|_| stored >= 3)
        .ok_or_else(other_monitors)?
        .copy_from_slice(known);
    if let CheckedRows::Format1(_) = header.rows {
        // The edge integrals stand in the header, and no later matrix was stored.
        let StoredMatrix { shape, own, set, .. } = &matrices[1];
        if integrals.len() != shape[0] * shape[1] {
            return Err(other_monitors());
        }
        for row in own.rows.clone().filter(|_| !own.columns.is_empty()) {
            let values = &integrals[row * shape[1]..][own.columns.clone()];
            set(&mut simulation.solver, row, own.columns.clone(), values);
        }
        matrices.truncate(1);
    }
    // The root looks first, because MPI-IO is not made for damaged files.
    let look = || {
        let file = hdf::open(path)?;
        let stored: Array1<i64> = hdf::read_all(&hdf::shaped_dataset(&file, "checksum", &[1])?)?;
        let shapes = matrices.iter().map(|matrix| Ok(hdf::dataset(&file, matrix.name, 2)?.shape()));
        Ok((shapes.collect::<Result<Vec<_>>>()?, stored[0]))
    };
    let (shapes, expected) = world.broadcast(world.is_root().then(|| read_or_blame(path, look)))?;
    for (StoredMatrix { name, shape, .. }, found) in matrices.iter().zip(shapes) {
        if found != shape {
            return Err(misfit(format!(
                "its {name} has the shape {found:?}, and this problem's {shape:?}"
            )));
        }
    }
    // Some MPI libraries pass over a read that failed, so a wrong sum must come twice.
    for _ in 0..2 {
        let mut sum = [0_i64];
        let file =
            SharedFile::open(world, &simulation.problem, path).map_err(Unusable::unreadable)?;
        let read = indexed(&matrices).try_for_each(|(first, matrix)| {
            file.read(matrix.name, &matrix.own, |row, columns, buffer| {
                let index = first + row * matrix.shape[1] + columns.start;
                sum[0] = sum[0].wrapping_add(checksum(index, buffer));
                (matrix.set)(&mut simulation.solver, row, columns, buffer);
            })
        });
        file.close();
        read.map_err(Unusable::unreadable)?;
        world.sum(&mut sum);
        if sum[0] == expected {
            return Ok(history);
        }
    }
    let problem = Error::failure("its state does not match its checksum");
    Err(Unusable::Damaged(problem.at(path.display())))
}

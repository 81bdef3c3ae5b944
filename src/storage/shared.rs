//! One HDF5 file that all ranks write or read, each its own block, a bounded piece at a time.

use std::io;
use std::mem::ManuallyDrop;
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use hdf5::dataset::{AllocTime, FillTime};
use hdf5::{Dataset, Dataspace, Datatype, File, H5Type, Selection};
use hdf5_sys::h5d::{H5Dread, H5Dwrite};
use hdf5_sys::h5p::{self, H5FD_mpio_xfer_t};

use crate::error::{Context, Error, Result};
use crate::formats::disk::{self, Durability};
use crate::formats::hdf;
use crate::parallel::World;
use crate::problem::{CheckpointIo, Problem};
use crate::simulation::Simulation;

/// The most that a rank moves at a time.
const PIECE_BYTES: usize = 4 << 20;

/// A rectangle of a matrix. A dataset of one dimension has just row 0.
#[derive(Clone, Debug, Default)]
pub struct MatrixBlock {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl MatrixBlock {
    /// Several whole rows at a time, or else parts of one row.
    fn pieces(&self, most: usize) -> impl Iterator<Item = Self> {
        let width = self.columns.len().clamp(1, most);
        let cut = |range: Range<usize>, size: usize| {
            range.clone().step_by(size).map(move |start| start..range.end.min(start + size))
        };
        cut(self.rows.clone(), most / width).flat_map(move |rows| {
            let columns = cut(self.columns.clone(), width);
            columns.map(move |columns| Self { rows: rows.clone(), columns })
        })
    }

    /// Each row, with its part of a buffer that holds the block.
    fn rows_of<'a, T>(&self, buffer: &'a mut [T]) -> impl Iterator<Item = (usize, &'a mut [T])> {
        self.rows.clone().zip(buffer.chunks_mut(self.columns.len().max(1)))
    }

    fn len(&self) -> usize {
        self.rows.len() * self.columns.len()
    }
}

/// Sets aside a dataset's place in a file that is being created.
pub fn allocate<T: H5Type>(file: &File, name: &str, shape: &[usize]) -> hdf5::Result<Dataset> {
    let builder = file.new_dataset::<T>().alloc_time(Some(AllocTime::Early));
    builder.fill_time(FillTime::Never).shape(shape).create(name)
}

/// An open file. All its methods are collective, and all ranks get the same error.
pub struct SharedFile<'a> {
    /// Never closed after a failed write, when closing hangs or crashes.
    file: ManuallyDrop<File>,
    path: &'a Path,
    _name: PlainName,
    world: &'a World,
    /// Whether the ranks move their pieces together, or each by itself.
    collective: bool,
}

impl<'a> SharedFile<'a> {
    fn new(
        file: ManuallyDrop<File>,
        path: &'a Path,
        name: PlainName,
        world: &'a World,
        problem: &Problem,
    ) -> Self {
        let collective = problem.resolved.checkpoint.io == CheckpointIo::Collective;
        Self { file, path, _name: name, world, collective: collective && world.size() > 1 }
    }

    /// The root alone calls `define`, to write the small things and to `allocate` the large ones,
    /// and then all ranks `fill` them. The file gets its name once it is whole and on disk.
    pub fn create(
        simulation: &'a Simulation,
        path: &'a Path,
        define: impl FnOnce(&File) -> hdf5::Result<()>,
        fill: impl FnOnce(&Self) -> Result<()>,
    ) -> Result<()> {
        let keep =
            || simulation.ranks.world.on_root(|| disk::put_in_place(path, Durability::Synced));
        Self::draft(simulation, path, define, fill, keep)
    }

    /// The same, but what becomes of the whole file is left to `finish`. It has its partial name.
    pub fn draft(
        Simulation { problem, ranks, .. }: &'a Simulation,
        path: &'a Path,
        define: impl FnOnce(&File) -> hdf5::Result<()>,
        fill: impl FnOnce(&Self) -> Result<()>,
        finish: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let (world, partial) = (&ranks.world, disk::partial(path));
        let write = || {
            world.on_root(|| {
                if let Some(folder) = path.parent().filter(|folder| !folder.is_dir()) {
                    std::fs::create_dir(folder).context(disk::cannot_write(folder))?;
                    disk::sync_name(folder);
                }
                hdf::create_closed(&partial, define).map_err(|e| hdf::write_failure(path, &e))?;
                reserve_space(&partial).context(disk::cannot_write(path))
            })?;
            let name = PlainName::of(world, &partial)?;
            let opened = options(world).open_rw(&name.path).map(ManuallyDrop::new);
            let shared = Self::new(written(world, path, opened)?, path, name, world, problem);
            fill(&shared)?;
            // Under MPI this syncs the caches of all nodes.
            written(world, path, shared.file.flush())?;
            written(world, path, ManuallyDrop::into_inner(shared.file).close())?;
            finish()
        };
        write().inspect_err(|_| {
            if world.is_root() {
                disk::discard_partial(path);
            }
        })
    }

    /// Opens a file to read it. It must be [`close`](Self::close)d.
    pub fn open(world: &'a World, problem: &Problem, path: &'a Path) -> Result<Self> {
        let name = PlainName::of(world, path)?;
        let opened = options(world).open(&name.path).map(ManuallyDrop::new);
        Ok(Self::new(read_by_all(world, path, opened)?, path, name, world, problem))
    }

    pub fn close(self) {
        drop(ManuallyDrop::into_inner(self.file));
    }

    /// Writes this rank's block. `values` gives the numbers of some columns of one row.
    pub fn write<T: H5Type + Clone + Default>(
        &self,
        name: &str,
        block: &MatrixBlock,
        mut values: impl FnMut(usize, Range<usize>, &mut [T]),
    ) -> Result<()> {
        let Self { world, path, .. } = *self;
        let dataset = written(world, path, self.file.dataset(name).map(ManuallyDrop::new))?;
        self.in_rounds(block, |piece, buffer: &mut [T]| {
            for (row, part) in piece.rows_of(buffer) {
                values(row, piece.columns.clone(), part);
            }
            written(world, path, self.move_piece(&dataset, piece, buffer, TransferDirection::Write))
        })?;
        drop(ManuallyDrop::into_inner(dataset));
        Ok(())
    }

    /// Reads this rank's block. `take` gets the numbers of some columns of one row.
    pub fn read<T: H5Type + Clone + Default>(
        &self,
        name: &str,
        block: &MatrixBlock,
        mut take: impl FnMut(usize, Range<usize>, &[T]),
    ) -> Result<()> {
        let Self { world, path, .. } = *self;
        let dataset = read_by_all(world, path, self.file.dataset(name))?;
        self.in_rounds(block, |piece, buffer: &mut [T]| {
            let moved = self.move_piece(&dataset, piece, buffer, TransferDirection::Read);
            read_by_all(world, path, moved)?;
            piece.rows_of(buffer).for_each(|(row, part)| take(row, piece.columns.clone(), part));
            Ok(())
        })
    }

    /// A rank that has run out of pieces goes on with empty ones until all have.
    fn in_rounds<T: Clone + Default>(
        &self,
        block: &MatrixBlock,
        mut round: impl FnMut(&MatrixBlock, &mut [T]) -> Result<()>,
    ) -> Result<()> {
        let mut pieces = block.pieces(PIECE_BYTES / size_of::<T>()).peekable();
        let mut buffer = Vec::new();
        while self.world.any(pieces.peek().is_some()) {
            let piece = pieces.next().unwrap_or_default();
            buffer.resize(piece.len(), T::default());
            round(&piece, &mut buffer)?;
        }
        Ok(())
    }

    /// The `hdf5` crate has no collective transfer, hence the library's own calls.
    fn move_piece<T: H5Type>(
        &self,
        dataset: &Dataset,
        piece: &MatrixBlock,
        buffer: &mut [T],
        direction: TransferDirection,
    ) -> hdf5::Result<()> {
        let MatrixBlock { rows, columns } = piece.clone();
        let selection: Selection =
            if dataset.ndim() == 1 { columns.into() } else { (rows, columns).into() };
        let in_file = dataset.space()?.select(selection)?;
        let in_memory = Dataspace::try_new(buffer.len())?;
        let kind = Datatype::from_type::<T>()?;
        let ids = (dataset.id(), kind.id(), in_memory.id(), in_file.id());
        let data = buffer.as_mut_ptr().cast();
        // SAFETY: the objects behind the ids outlive the calls, the library's lock is held, and
        // the memory space and type describe exactly `buffer`, whose elements are plain numbers.
        hdf5::sync::sync(|| unsafe {
            let list = hdf5::h5check(h5p::H5Pcreate(*h5p::H5P_CLS_DATASET_XFER))?;
            if self.collective {
                hdf5::h5check(h5p::H5Pset_dxpl_mpio(list, H5FD_mpio_xfer_t::H5FD_MPIO_COLLECTIVE))?;
            }
            let moved = hdf5::h5check(match direction {
                TransferDirection::Read => H5Dread(ids.0, ids.1, ids.2, ids.3, list, data),
                TransferDirection::Write => H5Dwrite(ids.0, ids.1, ids.2, ids.3, list, data),
            });
            moved.and_then(|_| hdf5::h5check(h5p::H5Pclose(list))).map(drop)
        })
    }
}

/// A path that every MPI library can open. ROMIO takes what comes before a colon for the name of a
/// file system, and Open MPI 4.1 overruns a buffer with a path of about 230 bytes.
struct PlainName {
    path: PathBuf,
    /// The file's folder, which the path goes through.
    _folder: Option<std::fs::File>,
}

impl PlainName {
    /// Collective. MPI-IO may hang over a file that only some ranks see, so that is refused here.
    fn of(world: &World, path: &Path) -> Result<Self> {
        const SAFE_LENGTH: usize = 160;
        check_is_shared(world, path)?;
        let whole = std::path::absolute(path).unwrap_or(path.into());
        let bytes = whole.as_os_str().as_encoded_bytes();
        let through_folder = || {
            let folder = std::fs::File::open(whole.parent()?).ok()?;
            let short = Path::new("/proc/self/fd").join(folder.as_raw_fd().to_string());
            let short = short.join(path.file_name()?);
            short.exists().then_some(Self { path: short, _folder: Some(folder) })
        };
        let is_awkward = world.size() > 1 && (bytes.contains(&b':') || bytes.len() > SAFE_LENGTH);
        let plain = is_awkward.then(through_folder).flatten();
        Ok(plain.unwrap_or(Self { path: path.into(), _folder: None }))
    }
}

/// Collective. Refuses a file or a folder that some rank cannot open.
pub fn check_is_shared(world: &World, path: &Path) -> Result<()> {
    world.all_ok(std::fs::File::open(path).map(drop).context(match world.rank() {
        0 => disk::cannot_read(path),
        rank => format!(
            "the run's folder must be on a file system that all ranks share, but rank {rank} \
             cannot see {}",
            path.display()
        ),
    }))
}

enum TransferDirection {
    Read,
    Write,
}

fn options(world: &World) -> hdf5::FileBuilder {
    let mut options = hdf::options();
    if let Some(communicator) = world.raw_communicator() {
        options.with_fapl(|access| access.mpio(communicator, None));
    }
    options
}

fn written<T>(world: &World, path: &Path, result: hdf5::Result<T>) -> Result<T> {
    world.all_ok(result.map_err(|error| hdf::write_failure(path, &error)))
}

fn read_by_all<T>(world: &World, path: &Path, result: hdf5::Result<T>) -> Result<T> {
    world.all_ok(result.map_err(|error| Error::failure(hdf::cause(&error)).at(path.display())))
}

/// Claims a sparse file's blocks, so that a full disk shows before any rank writes to it.
/// Not every system and file system can do that.
fn reserve_space(path: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        let file = std::fs::File::options().write(true).open(path)?;
        let length = file.metadata()?.len() as libc::off_t;
        // SAFETY: the call takes no pointers, and the file is open.
        if unsafe { libc::fallocate(file.as_raw_fd(), 0, 0, length) } != 0 {
            let error = io::Error::last_os_error();
            if matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded) {
                return Err(error);
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_are_bounded_and_cover_the_block_in_order() {
        let block = MatrixBlock { rows: 2..7, columns: 3..13 };
        let cells = |block: MatrixBlock| {
            block.rows.flat_map(move |row| block.columns.clone().map(move |column| (row, column)))
        };
        for most in [1, 4, 10, 25, 1000] {
            assert!(block.pieces(most).all(|piece| (1..=most).contains(&piece.len())));
            assert!(block.pieces(most).flat_map(cells).eq(cells(block.clone())));
        }
        assert_eq!(MatrixBlock { rows: 0..3, columns: 5..5 }.pieces(4).count(), 0);
    }
}

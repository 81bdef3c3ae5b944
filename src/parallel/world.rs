//! All ranks of a job, and what they do together.

use std::sync::OnceLock;

use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{AsRaw, Communicator, CommunicatorCollectives, Root};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::Result;

pub(super) static LAUNCHED: OnceLock<World> = OnceLock::new();

/// The ranks of a job. A world of one rank never calls MPI.
///
/// Every rank must make the same collective calls in the same order, from its main thread.
#[derive(Clone, Copy, Debug)]
pub struct World {
    pub(super) rank: usize,
    pub(super) size: usize,
    pub(super) node_ranks: usize,
    /// The ranks on this node that may run on the same processors as this one.
    pub(super) ranks_sharing_processors: usize,
}

impl World {
    /// The ranks that the launcher started; this process alone if there was none.
    pub fn current() -> Self {
        LAUNCHED.get().copied().unwrap_or_else(Self::serial)
    }

    pub fn serial() -> Self {
        Self { rank: 0, size: 1, node_ranks: 1, ranks_sharing_processors: 1 }
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn is_root(&self) -> bool {
        self.rank == 0
    }

    /// The ranks that share this node's memory, this one included.
    pub fn node_ranks(&self) -> usize {
        self.node_ranks
    }

    /// `RAYON_NUM_THREADS`, or else as many threads as oversubscribe no processor.
    pub fn default_threads(&self) -> usize {
        let count = |name| std::env::var(name).ok()?.parse().ok().filter(|&n: &usize| n > 0);
        count("RAYON_NUM_THREADS").unwrap_or_else(|| {
            let processors = std::thread::available_parallelism().map_or(1, usize::from);
            let granted = count("SLURM_CPUS_PER_TASK").unwrap_or(usize::MAX);
            (processors / self.ranks_sharing_processors).clamp(1, granted)
        })
    }

    pub(super) fn communicator(&self) -> Option<SimpleCommunicator> {
        (self.size > 1).then(SimpleCommunicator::world)
    }

    /// The handle that parallel HDF5 takes; `None` for a single process.
    pub fn raw_communicator(&self) -> Option<mpi::ffi::MPI_Comm> {
        self.communicator().map(|all| all.as_raw())
    }

    /// Collective. If any rank failed, all get the error of the first that did.
    pub fn all_ok<T>(&self, result: Result<T>) -> Result<T> {
        match self.communicator() {
            Some(all) => all_ok(&all, result),
            None => result,
        }
    }

    /// Collective. Runs `action` on the root alone; all ranks get its value or its error.
    pub fn on_root<T: Serialize + DeserializeOwned>(
        &self,
        action: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let value = self.all_ok(self.is_root().then(action).transpose())?;
        Ok(self.broadcast(value))
    }

    /// Collective. Gives all ranks the root's value, which must not be `None`, and whose floats
    /// must be finite.
    pub fn broadcast<T: Serialize + DeserializeOwned>(&self, value: Option<T>) -> T {
        match self.communicator() {
            Some(all) => broadcast(&all, 0, value),
            None => value.expect("the root has the value"),
        }
    }

    /// Collective. Whether `flag` is set on any rank.
    pub fn any(&self, flag: bool) -> bool {
        let mut count = [i64::from(flag)];
        self.sum(&mut count);
        count[0] > 0
    }

    /// Collective. Replaces each value by its wrapping sum over the ranks.
    pub fn sum(&self, values: &mut [i64]) {
        let Some(all) = self.communicator() else { return };
        // Vectorised MPI libraries may saturate on overflow, so the halves are summed apart.
        let halves: Vec<i64> = values.iter().flat_map(|&v| [v >> 32, v & 0xffff_ffff]).collect();
        let mut sums = vec![0_i64; halves.len()];
        all.all_reduce_into(&halves[..], &mut sums[..], SystemOperation::sum());
        for (value, sum) in values.iter_mut().zip(sums.chunks_exact(2)) {
            *value = (sum[0] << 32).wrapping_add(sum[1]);
        }
    }
}

pub(super) fn all_ok<T>(all: &SimpleCommunicator, result: Result<T>) -> Result<T> {
    let own = if result.is_err() { all.rank() } else { all.size() };
    let mut first_failed = 0;
    all.all_reduce_into(&own, &mut first_failed, SystemOperation::min());
    if first_failed == all.size() {
        result
    } else {
        #[derive(Serialize, serde::Deserialize)]
        struct Sent(#[serde(with = "crate::error::Wire")] crate::Error);
        Err(broadcast(all, first_failed, result.err().map(Sent)).0)
    }
}

fn broadcast<T: Serialize + DeserializeOwned>(
    all: &SimpleCommunicator,
    from: i32,
    value: Option<T>,
) -> T {
    let sender = all.process_at_rank(from);
    let own = (all.rank() == from).then(|| value.expect("the sender has the value"));
    let mut bytes = match &own {
        Some(value) => serde_json::to_vec(value).expect("the value has a JSON form"),
        None => Vec::new(),
    };
    let mut length = bytes.len() as u64;
    sender.broadcast_into(&mut length);
    bytes.resize(length as usize, 0);
    sender.broadcast_into(&mut bytes[..]);
    own.unwrap_or_else(|| serde_json::from_slice(&bytes).expect("all ranks expect one type"))
}

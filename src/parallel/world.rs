//! All ranks of a job, and what they do together.

use std::sync::Arc;

use mpi::traits::{AsRaw, Communicator};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::MessageCost;
use super::mpi_communicator::{Message, MpiCommunicator};
use crate::error::{Error, Result, Wire};

/// The ranks of a job. Every rank must make the same collective calls in the same order.
#[derive(Clone)]
pub struct World {
    /// `None` for a process by itself, which never calls MPI.
    pub(super) mpi: Option<Arc<MpiCommunicator>>,
    pub(super) rank: usize,
    pub(super) size: usize,
    pub(super) node_ranks: usize,
    /// The ranks on this node that may run on the same processors as this one.
    pub(super) ranks_sharing_processors: usize,
}

impl Default for World {
    fn default() -> Self {
        Self::serial()
    }
}

impl World {
    pub const fn serial() -> Self {
        Self { mpi: None, rank: 0, size: 1, node_ranks: 1, ranks_sharing_processors: 1 }
    }

    /// Collective. The ranks that name the same team. They still share their nodes with the others.
    pub fn split(&self, team: usize) -> Self {
        let Some(mpi) = &self.mpi else { return self.clone() };
        let mpi = mpi.split(team);
        let [rank, size] = [mpi.handle().rank(), mpi.handle().size()].map(|n| n as usize);
        Self { mpi: Some(Arc::new(mpi)), rank, size, ..*self }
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

    /// The handle that parallel HDF5 takes; `None` for a single process.
    pub fn raw_communicator(&self) -> Option<mpi::ffi::MPI_Comm> {
        self.mpi.as_ref().filter(|_| self.size > 1).map(|mpi| mpi.handle().as_raw())
    }

    /// Collective. If any rank failed, all get the error of the first that did.
    pub fn all_ok<T>(&self, result: Result<T>) -> Result<T> {
        #[derive(Serialize, Deserialize)]
        struct Sent(#[serde(with = "Wire")] Error);

        let later_ranks = self.max(if result.is_err() { self.size - self.rank } else { 0 });
        if later_ranks == 0 {
            return result;
        }
        let own = result.err();
        let needs_abort = self.any(own.as_ref().is_some_and(Error::needs_abort));
        Err(self.broadcast_from(self.size - later_ranks, own.map(Sent)).0.aborting_if(needs_abort))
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
        self.broadcast_from(0, value)
    }

    fn broadcast_from<T: Serialize + DeserializeOwned>(&self, from: usize, value: Option<T>) -> T {
        let Some(mpi) = self.mpi.as_ref().filter(|_| self.size > 1) else {
            return value.expect("the sender has the value");
        };
        let own = (self.rank == from).then(|| value.expect("the sender has the value"));
        let encode = |value| serde_json::to_vec(value).expect("the value has a JSON form");
        let mut bytes = own.as_ref().map_or(Vec::new(), encode);
        mpi.broadcast(from, &mut bytes);
        own.unwrap_or_else(|| serde_json::from_slice(&bytes).expect("all ranks expect one type"))
    }

    /// Collective. Whether `flag` is set on any rank.
    pub fn any(&self, flag: bool) -> bool {
        self.max(flag.into()) > 0
    }

    /// Collective. The largest value of any rank.
    pub fn max(&self, value: usize) -> usize {
        self.mpi.as_ref().map_or(value, |mpi| mpi.max(value as i64) as usize)
    }

    /// Collective. Replaces each value, which must not be NaN, by the largest of any rank.
    pub fn largest<V: AsMut<[f64]>>(&self, mut values: V) -> V {
        if let Some(mpi) = &self.mpi {
            mpi.largest(values.as_mut());
        }
        values
    }

    /// Collective. The root gets the values that are given, in the order of the ranks.
    pub fn gather<T: Serialize + DeserializeOwned>(&self, value: Option<T>) -> Vec<T> {
        let message = value.map(|value| {
            let mut json = serde_json::to_vec(&value).expect("the value has a JSON form");
            json.resize(json.len().next_multiple_of(size_of::<f64>()), b' ');
            Message { rank: 0, values: json.chunks(8).map(bytemuck::pod_read_unaligned).collect() }
        });
        let decode = |message: Message| {
            serde_json::from_slice(bytemuck::cast_slice(&message.values)).expect("one type")
        };
        self.deliver(message.into_iter().collect()).into_iter().map(decode).collect()
    }

    /// Collective. Replaces each value by its wrapping sum over the ranks.
    pub fn sum(&self, values: &mut [i64]) {
        if let Some(mpi) = &self.mpi {
            mpi.sum(values);
        }
    }

    /// Collective. Sends each message to its rank, and gives those for this one, in the order of
    /// their senders.
    pub fn deliver(&self, sends: Vec<Message>) -> Vec<Message> {
        let (mut own, others): (Vec<_>, Vec<_>) =
            sends.into_iter().partition(|m| m.rank == self.rank);
        own.extend(self.mpi.iter().flat_map(|mpi| mpi.deliver(&others)));
        own.sort_by_key(|message| message.rank);
        own
    }

    pub fn message_cost(&self) -> MessageCost {
        self.mpi.as_ref().map_or_else(MessageCost::default, |mpi| mpi.cost())
    }

    /// Sends to and receives from some ranks, all at once. Each receiving message has its length already.
    pub fn exchange(&self, sends: &[Message], receives: &mut [Message]) {
        if let Some(mpi) = &self.mpi {
            mpi.exchange(sends, receives);
        }
    }
}

//! Ranks that MPI connects.

use std::thread::{self, ThreadId};

use mpi::collective::SystemOperation;
use mpi::datatype::PartitionMut;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};

/// Values for another rank, or from it.
pub struct Message {
    pub rank: usize,
    pub values: Vec<f64>,
}

pub struct MpiCommunicator {
    handle: SimpleCommunicator,
    /// The only thread that may call MPI.
    owner: ThreadId,
}

// SAFETY: the handle is reached only through `handle`, which refuses every thread but its owner.
// `Launch` keeps the last reference to any handle that MPI must free, and drops it on that thread.
unsafe impl Send for MpiCommunicator {}
unsafe impl Sync for MpiCommunicator {}

impl MpiCommunicator {
    /// To be called on the thread that started MPI.
    pub(super) fn new(handle: SimpleCommunicator) -> Self {
        Self { handle, owner: thread::current().id() }
    }

    pub(super) fn handle(&self) -> &SimpleCommunicator {
        assert_eq!(thread::current().id(), self.owner, "only the main thread may call MPI");
        &self.handle
    }

    pub fn sum(&self, values: &mut [i64]) {
        // Vectorised MPI libraries may saturate on overflow, so the halves are summed apart.
        let halves: Vec<i64> = values.iter().flat_map(|&v| [v >> 32, v & 0xffff_ffff]).collect();
        let mut sums = vec![0_i64; halves.len()];
        self.handle().all_reduce_into(&halves[..], &mut sums[..], SystemOperation::sum());
        for (value, sum) in values.iter_mut().zip(sums.chunks_exact(2)) {
            *value = (sum[0] << 32).wrapping_add(sum[1]);
        }
    }

    pub fn max(&self, value: i64) -> i64 {
        let mut largest = value;
        self.handle().all_reduce_into(&value, &mut largest, SystemOperation::max());
        largest
    }

    /// Replaces the bytes of every rank by those of `from`.
    pub fn broadcast(&self, from: usize, bytes: &mut Vec<u8>) {
        let sender = self.handle().process_at_rank(from as i32);
        let mut length = bytes.len() as u64;
        sender.broadcast_into(&mut length);
        bytes.resize(length as usize, 0);
        sender.broadcast_into(&mut bytes[..]);
    }

    pub fn gather(&self, values: &[f64]) -> Option<Vec<f64>> {
        let all = self.handle();
        let root = all.process_at_rank(0);
        let count = i32::try_from(values.len()).expect("buffers are far below 16 GB");
        if all.rank() != 0 {
            root.gather_into(&count);
            root.gather_varcount_into(values);
            return None;
        }
        let mut counts = vec![0; all.size() as usize];
        root.gather_into_root(&count, &mut counts[..]);
        let mut total = 0;
        let mut starts = Vec::new();
        for count in &counts {
            starts.push(total);
            total += count;
        }
        let mut joined = vec![0.0; total as usize];
        let mut parts = PartitionMut::new(&mut joined[..], &counts[..], &starts[..]);
        root.gather_varcount_into_root(values, &mut parts);
        Some(joined)
    }

    pub fn exchange(&self, sends: &[Message], receives: &mut [Message]) {
        mpi::request::scope(|scope| {
            let partner = |rank: usize| self.handle().process_at_rank(rank as i32);
            let incoming = receives.iter_mut().map(|Message { rank, values }| {
                partner(*rank).immediate_receive_into(scope, &mut values[..])
            });
            let outgoing = sends
                .iter()
                .map(|Message { rank, values }| partner(*rank).immediate_send(scope, &values[..]));
            let requests: Vec<_> = incoming.chain(outgoing).collect();
            requests.into_iter().for_each(|request| request.wait_without_status());
        });
    }
}

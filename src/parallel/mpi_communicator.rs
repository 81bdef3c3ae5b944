//! Ranks that MPI connects.

use std::cell::Cell;
use std::thread::{self, ThreadId};

use mpi::collective::SystemOperation;
use mpi::point_to_point::MatchedReceiveVec;
use mpi::topology::{Color, SimpleCommunicator};
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};

use super::usage::{MessageCost, processor_seconds};

/// The tags of halos, of deliveries, which take turns with the next one, and of notices.
const HALO: i32 = 0;
const DELIVERY: i32 = 1;
const NOTICE: i32 = 3;

/// Values for another rank, or from it.
pub struct Message {
    pub rank: usize,
    pub values: Vec<f64>,
}

pub struct MpiCommunicator {
    handle: SimpleCommunicator,
    /// The only thread that may call MPI.
    owner: ThreadId,
    cost: Cell<MessageCost>,
    deliveries: Cell<u32>,
}

// SAFETY: the fields are reached only after `handle`, which refuses every thread but their owner.
// The last reference to a handle that MPI must free is `Launch`'s or a job's, which are on that thread.
unsafe impl Send for MpiCommunicator {}
unsafe impl Sync for MpiCommunicator {}

impl MpiCommunicator {
    /// To be called on the thread that started MPI.
    pub(super) fn new(handle: SimpleCommunicator) -> Self {
        let (cost, deliveries) = Default::default();
        Self { handle, owner: thread::current().id(), cost, deliveries }
    }

    pub(super) fn handle(&self) -> &SimpleCommunicator {
        assert_eq!(thread::current().id(), self.owner, "only the main thread may call MPI");
        &self.handle
    }

    /// Makes some calls that send this many bytes, and counts what they cost.
    fn counted<R>(&self, bytes: usize, calls: impl FnOnce(&SimpleCommunicator) -> R) -> R {
        let began = processor_seconds();
        let result = calls(self.handle());
        let MessageCost { seconds, bytes_sent } = self.cost.get();
        let seconds = seconds + processor_seconds() - began;
        self.cost.set(MessageCost { seconds, bytes_sent: bytes_sent + bytes as u64 });
        result
    }

    pub fn cost(&self) -> MessageCost {
        self.handle();
        self.cost.get()
    }

    pub fn sum(&self, values: &mut [i64]) {
        // Vectorised MPI libraries may saturate on overflow, so the halves are summed apart.
        let halves: Vec<i64> = values.iter().flat_map(|&v| [v >> 32, v & 0xffff_ffff]).collect();
        let mut sums = vec![0_i64; halves.len()];
        self.counted(size_of_val(&halves[..]), |all| {
            all.all_reduce_into(&halves[..], &mut sums[..], SystemOperation::sum());
        });
        for (value, sum) in values.iter_mut().zip(sums.chunks_exact(2)) {
            *value = (sum[0] << 32).wrapping_add(sum[1]);
        }
    }

    pub fn max(&self, value: i64) -> i64 {
        let mut largest = value;
        self.counted(size_of_val(&value), |all| {
            all.all_reduce_into(&value, &mut largest, SystemOperation::max());
        });
        largest
    }

    pub fn largest(&self, values: &mut [f64]) {
        let own = values.to_vec();
        self.counted(size_of_val(values), |all| {
            all.all_reduce_into(&own[..], values, SystemOperation::max());
        });
    }

    /// The ranks that give the same number, in their order.
    pub fn split(&self, team: usize) -> Self {
        let handle = self.handle().split_by_color(Color::with_value(team as i32));
        Self::new(handle.expect("every rank has a team"))
    }

    pub fn has_notice(&self) -> bool {
        self.handle().any_process().immediate_probe_with_tag(NOTICE).is_some()
    }

    /// Sends a notice to each of the `receivers`, and then takes as many as `expected` gives.
    pub fn notify(&self, receivers: &[usize], expected: impl FnOnce() -> usize) {
        let all = self.handle();
        mpi::request::scope(|scope| {
            let send = |&rank: &usize| {
                all.process_at_rank(rank as i32).immediate_send_with_tag(scope, &0_u8, NOTICE)
            };
            let requests: Vec<_> = receivers.iter().map(send).collect();
            for _ in 0..expected() {
                all.any_process().receive_with_tag::<u8>(NOTICE);
            }
            requests.into_iter().for_each(|request| request.wait_without_status());
        });
    }

    /// Replaces the bytes of every rank by those of `from`.
    pub fn broadcast(&self, from: usize, bytes: &mut Vec<u8>) {
        self.counted(bytes.len(), |all| {
            let sender = all.process_at_rank(from as i32);
            let mut length = bytes.len() as u64;
            sender.broadcast_into(&mut length);
            bytes.resize(length as usize, 0);
            sender.broadcast_into(&mut bytes[..]);
        });
    }

    pub fn exchange(&self, sends: &[Message], receives: &mut [Message]) {
        self.counted(bytes_of(sends), |all| {
            mpi::request::scope(|scope| {
                let partner = |rank: usize| all.process_at_rank(rank as i32);
                let incoming = receives.iter_mut().map(|Message { rank, values }| {
                    partner(*rank).immediate_receive_into_with_tag(scope, &mut values[..], HALO)
                });
                let outgoing = sends.iter().map(|Message { rank, values }| {
                    partner(*rank).immediate_send_with_tag(scope, &values[..], HALO)
                });
                let requests: Vec<_> = incoming.chain(outgoing).collect();
                requests.into_iter().for_each(|request| request.wait_without_status());
            });
        });
    }

    /// No rank knows who will send to it. Each joins a barrier once its own messages have been taken,
    /// and takes messages until all have joined.
    pub fn deliver(&self, sends: &[Message]) -> Vec<Message> {
        self.counted(bytes_of(sends), |all| {
            // A rank may begin the next delivery while another still ends this one.
            let tag = DELIVERY + self.deliveries.replace(1 - self.deliveries.get()) as i32;
            let mut received = Vec::new();
            let mut take = || {
                while let Some(found) = all.any_process().immediate_matched_probe_with_tag(tag) {
                    let (values, status) = found.matched_receive_vec();
                    received.push(Message { rank: status.source_rank() as usize, values });
                }
            };
            mpi::request::scope(|scope| {
                let outgoing = sends.iter().map(|Message { rank, values }| {
                    let partner = all.process_at_rank(*rank as i32);
                    partner.immediate_synchronous_send_with_tag(scope, &values[..], tag)
                });
                for mut request in outgoing.collect::<Vec<_>>() {
                    while let Err(pending) = request.test() {
                        request = pending;
                        take();
                    }
                }
            });
            let mut barrier = all.immediate_barrier();
            while let Err(pending) = barrier.test() {
                barrier = pending;
                take();
            }
            received
        })
    }
}

fn bytes_of(messages: &[Message]) -> usize {
    messages.iter().map(|message| size_of_val(&message.values[..])).sum()
}

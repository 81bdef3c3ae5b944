//! The few operations that ranks do together, and their trivial form for one process.

/// Values for another rank, or from it.
pub struct Message {
    pub rank: usize,
    pub values: Vec<f64>,
}

/// Every rank must make the same collective calls in the same order. All but `exchange` are collective.
pub trait Communicator: Send + Sync {
    /// Replaces each value by its wrapping sum over the ranks.
    fn sum(&self, values: &mut [i64]);

    fn max(&self, value: i64) -> i64;

    /// Replaces the bytes of every rank by those of `from`.
    fn broadcast(&self, from: usize, bytes: &mut Vec<u8>);

    /// Gives rank 0 every rank's values, in the order of the ranks.
    fn gather(&self, values: &[f64]) -> Option<Vec<f64>>;

    /// Sends and receives, all at once. Each receiving message has its length already.
    fn exchange(&self, sends: &[Message], receives: &mut [Message]);

    /// The handle that parallel HDF5 takes.
    fn raw(&self) -> Option<mpi::ffi::MPI_Comm>;
}

/// One process. It never calls MPI.
pub struct Serial;

impl Communicator for Serial {
    fn sum(&self, _: &mut [i64]) {}

    fn max(&self, value: i64) -> i64 {
        value
    }

    fn broadcast(&self, _: usize, _: &mut Vec<u8>) {}

    fn gather(&self, values: &[f64]) -> Option<Vec<f64>> {
        Some(values.to_vec())
    }

    fn exchange(&self, _: &[Message], _: &mut [Message]) {}

    fn raw(&self) -> Option<mpi::ffi::MPI_Comm> {
        None
    }
}

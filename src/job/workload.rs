//! What a job asks of each rank.

use serde::{Deserialize, Serialize};

use crate::parallel::{MessageCost, World, peak_memory, processor_seconds};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Workload {
    /// On processors, without the wait for halos.
    #[serde(default)]
    pub seconds_for_steps: f64,
    /// On processors, without the steps, and without the wait for other ranks outside HDF5.
    pub seconds_outside_steps: f64,
    /// Of those, for making and writing rows.
    pub seconds_for_rows: f64,
    /// To other ranks, but not within HDF5.
    pub bytes_sent: u64,
    /// To the waveform file.
    pub bytes_written: u64,
    pub memory: u64,
}

/// Counts a rank's time on processors. That in its calls of MPI is left out.
pub struct Meter {
    world: World,
    began: f64,
    sent_before: u64,
    pub stepping: f64,
    pub rows: f64,
}

impl Meter {
    pub fn start(world: &World) -> Self {
        let MessageCost { seconds, bytes_sent: sent_before } = world.message_cost();
        let began = processor_seconds() - seconds;
        Self { world: world.clone(), began, sent_before, stepping: 0.0, rows: 0.0 }
    }

    /// The seconds since the start.
    pub fn read(&self) -> f64 {
        processor_seconds() - self.world.message_cost().seconds - self.began
    }

    /// Collective. The largest values of any rank.
    pub fn busiest(&self, bytes_written: u64) -> Workload {
        let outside_steps = self.read() - self.stepping;
        let sent = self.world.message_cost().bytes_sent - self.sent_before;
        let most = |count: u64| self.world.max(count as usize) as u64;
        let longest = |seconds: f64| most((seconds * 1e6) as u64) as f64 / 1e6;
        Workload {
            seconds_for_steps: longest(self.stepping),
            seconds_outside_steps: longest(outside_steps),
            seconds_for_rows: longest(self.rows),
            bytes_sent: most(sent),
            bytes_written: most(bytes_written),
            memory: most(peak_memory()),
        }
    }
}

//! `summary.json`.

use serde::{Deserialize, Serialize};

use super::Plan;
use super::workload::Workload;
use crate::analysis::accuracy::AccuracyCheck;
use crate::numerics::instruction_set;
use crate::solver::MonitorSample;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    #[default]
    Running,
    Stopped,
    Finished,
    Failed,
}

/// Where a run stands. The fields from `ranks` on are about the latest job alone.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Summary {
    pub status: Status,
    /// Why it stopped or failed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(default)]
    pub warnings: Vec<String>,
    pub time: f64,
    pub steps: u64,
    pub dt: f64,
    /// The error that the sampling of the user's data causes in the waves, relative to their peak.
    #[serde(default)]
    pub sampling_error: Option<f64>,
    /// The monitors at the step at which the run stopped or finished.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub last_monitors: Option<MonitorSample>,
    /// The check of the input's `accuracy`, once the run has ended.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub accuracy: Option<AccuracyCheck>,
    pub ranks: usize,
    pub radial_ranks: usize,
    pub mode_ranks: usize,
    /// The most threads that worked on any rank.
    pub threads: usize,
    /// The threads that each rank was offered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub threads_requested: Option<usize>,
    /// The vector instructions of the root.
    pub instructions: String,
    pub first_step: u64,
    /// Steps × points × real functions, over `stepping_seconds`.
    pub updates_per_second: f64,
    /// Wall time spent on steps and observers, without set-up and files.
    pub stepping_seconds: f64,
    /// Wall time spent on writing rows and showing them to readers, between checkpoints.
    #[serde(default)]
    pub output_seconds: f64,
    /// Wall time of the last checkpoint.
    pub checkpoint_seconds: f64,
    /// How often all ranks met to write rows and to decide how to go on.
    #[serde(default)]
    pub meetings: u64,
    /// Sent by all ranks together.
    pub halo_messages: u64,
    pub halo_bytes: u64,
    /// The most that any rank used of each.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub busiest_rank: Option<Workload>,
    pub version: String,
}

impl Summary {
    pub(super) fn new(plan: &Plan, threads_requested: usize, threads: usize) -> Self {
        Self {
            threads_requested: Some(threads_requested),
            dt: plan.system().schedule.dt,
            ranks: plan.ranks(),
            radial_ranks: plan.layout.radial_ranks(),
            mode_ranks: plan.layout.mode_ranks(),
            threads,
            instructions: instruction_set().1.into(),
            version: env!("CARGO_PKG_VERSION").into(),
            ..Self::default()
        }
    }
}

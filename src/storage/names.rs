//! Every name that rwz gives in the folder of a run or of a convergence study.

pub const INPUT: &str = "input.yaml";
pub const SUMMARY: &str = "summary.json";
pub const WAVEFORMS: &str = "waveforms.h5";
/// Only runs of format 1 have these two.
pub const WAVEFORM_JOURNAL: &str = "waveforms.journal";
pub const MONITOR_JOURNAL: &str = "monitors.journal";
pub const CHECKPOINTS: &str = "checkpoints";
pub const SNAPSHOTS: &str = "snapshots";
pub const LOCK: &str = ".lock";
pub const REPORT_HTML: &str = "report.html";
pub const REPORT_JSON: &str = "report.json";
pub const ACCURACY: &str = "accuracy.json";
pub const ACCURACY_CHECK: &str = "accuracy-check";
pub const CONVERGENCE: &str = "convergence.json";
pub const EXTRAPOLATED: &str = "extrapolated.h5";

/// The folder of a study's level.
pub fn level(level: u32) -> String {
    format!("level-{level}")
}

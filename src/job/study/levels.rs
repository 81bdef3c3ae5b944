//! The inputs and the folders of a study's levels.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::problem::{Input, Problem};
use crate::storage::recorded::{read_json, status};
use crate::storage::{names, waveforms};

/// Each level costs four times the one before.
pub const MAX_LEVELS: u32 = 12;

/// The coarsest level's input with its spacing and its time step halved `level` times.
pub fn refined(coarsest: &Problem, level: u32) -> Input {
    let mut input = coarsest.resolved.clone();
    input.grid.cells = Some((coarsest.system.grid.cells as u64) << level);
    input.time.step = Some(coarsest.system.schedule.dt / f64::from(1 << level));
    input.scheme.cfl = None;
    input
}

pub fn level_directory(study: &Path, level: u32) -> PathBuf {
    study.join(names::level(level))
}

/// Refuses a folder that holds a single run, whose report the study's would replace.
pub fn check_folder(study: &Path) -> Result<()> {
    if status(study).is_some() || waveforms::path(study).exists() {
        let problem = "it holds a single run; choose another folder for the study with -o";
        return Err(Error::input(problem).at(study.display()));
    }
    Ok(())
}

/// How many levels a study has finished: those that its summary names, or so far. A run has none.
pub fn finished_levels(directory: &Path) -> u32 {
    let is_finished =
        |&level: &u32| status(&level_directory(directory, level)).is_some_and(|s| s == "finished");
    let summary = read_json(&directory.join(names::CONVERGENCE));
    let named = summary["levels"].as_array().map_or(MAX_LEVELS, |levels| levels.len() as u32);
    if waveforms::path(directory).exists() {
        return 0;
    }
    (0..named).take_while(is_finished).count() as u32
}

/// The folder itself if it holds a run; of a study, the finest finished level, or else the first.
pub fn finest_run(directory: &Path) -> PathBuf {
    let level = level_directory(directory, finished_levels(directory).saturating_sub(1));
    if waveforms::path(directory).exists() || !level.exists() { directory.into() } else { level }
}

//! The files that are made from a study's levels.

use std::path::Path;

use super::levels::level_directory;
use crate::analysis::convergence::Study;
use crate::error::{Error, Result};
use crate::formats::disk::{self, Durability};
use crate::problem::Input;
use crate::storage::names::{CONVERGENCE, EXTRAPOLATED, REPORT_HTML, REPORT_JSON};
use crate::storage::{extrapolation, recorded};

/// Compares the first `count` levels, two or more.
pub fn compare(directory: &Path, count: u32) -> Result<Study> {
    let open = |level| recorded::open(&level_directory(directory, level));
    let records = (0..count).map(open).collect::<Result<Vec<_>>>()?;
    let inputs: Vec<&Input> = records.iter().map(|record| &record.labels.input).collect();
    let refines = |pair: &[&Input]| {
        common_part(pair[0]) == common_part(pair[1])
            && pair[0].grid.cells.map(|cells| 2 * cells) == pair[1].grid.cells
    };
    let has_same_modes =
        records.iter().all(|record| record.labels.modes == records[0].labels.modes);
    if !(has_same_modes && inputs.windows(2).all(refines)) {
        let problem = "the levels are not one problem at spacings that halve";
        return Err(Error::input(problem).at(directory.display()));
    }
    Study::compare(records)
}

/// What the levels of a study have in common.
fn common_part(input: &Input) -> Input {
    let (mut common, blank) = (input.clone(), Input::default());
    (common.grid.cells, common.output.directory, common.scheme.cfl) = (None, None, None);
    Input { time: blank.time, checkpoint: blank.checkpoint, parallel: blank.parallel, ..common }
}

/// Writes `extrapolated.h5` and `convergence.json`.
pub fn write_results(directory: &Path, study: &Study) -> Result<()> {
    extrapolation::write(&directory.join(EXTRAPOLATED), study)?;
    let json = format!("{:#}\n", study.json());
    disk::replace_text(&directory.join(CONVERGENCE), &json, Durability::Cached)
}

/// Removes those files and the reports.
pub fn remove_results(study: &Path) -> Result<()> {
    let results = [CONVERGENCE, EXTRAPOLATED, REPORT_HTML, REPORT_JSON];
    results.into_iter().try_for_each(|name| disk::remove(&study.join(name)))
}

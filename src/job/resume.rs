//! Finds the newest sound checkpoint, and the input that goes with it.

use std::path::Path;

use super::plan::wanted_ranks;
use super::{Existing, restart_checks};
use crate::error::{Error, Result};
use crate::input::Origins;
use crate::parallel::Layout;
use crate::problem::{Input, ParallelInput, Problem};
use crate::simulation::Simulation;
use crate::storage::checkpoint::{self, CheckedRows, CheckpointHeader, Unusable, Verified};
use crate::storage::rows::StoredRows;
use crate::storage::{StepFiles, names};
use crate::warning::Warnings;

/// The input of the run in `directory` with `sets` applied, for a job of `ranks` ranks. It is the
/// folder's `input.yaml`, so that an edit there counts, or else the checkpoint's copy.
pub fn stored_input(
    directory: &Path,
    sets: &[String],
    ranks: usize,
    warnings: &mut Warnings,
) -> Result<(Input, Origins)> {
    let (header, checkpoint) = newest_header(directory)?;
    let path = directory.join(names::INPUT);
    let read = |sets| match path.metadata() {
        Ok(file) if file.len() > 0 => Input::load(&path, sets),
        _ => Input::parse(&header.input, &checkpoint, directory, sets),
    };
    let (before, _) = read(&[])?;
    let (mut input, origins) = read(sets)?;
    restart_checks::check_keys(&before, &input, &input).map_err(|error| origins.locate(error))?;
    if input.output.directory != before.output.directory {
        let message = "a restart continues in the folder that it is given; move or copy that";
        return Err(origins.locate(Error::key("output.directory", message)));
    }
    let fits = Layout::choose(ranks, wanted_ranks(&input.parallel), 1, &[1]).is_ok();
    if !fits && input.parallel == before.parallel {
        warnings.push("the stored layout is for another number of ranks, so a new one is chosen");
        input.parallel = ParallelInput::default();
    }
    Ok((restart_checks::relocate(&input, directory, &header.data_files)?, origins))
}

/// The header of the newest checkpoint that has a sound one, and that file's name.
pub(super) fn newest_header(directory: &Path) -> Result<(CheckpointHeader, String)> {
    let files = StepFiles::checkpoints(directory);
    let mut damage = Vec::new();
    for step in files.steps()?.into_iter().rev() {
        match checkpoint::read_header(&files.path(step)) {
            Ok(header) => return Ok((header, files.path(step).display().to_string())),
            Err(Unusable::Refused(error)) => return Err(error),
            Err(Unusable::Damaged(error)) => damage.push(error),
        }
    }
    if damage.is_empty() {
        return Err(Error::input(format!(
            "{} holds no checkpoint; `rwz run INPUT --resume` starts a run that has none",
            directory.display()
        )));
    }
    Err(none_is_sound(directory, &damage))
}

fn none_is_sound(directory: &Path, damage: &[Error]) -> Error {
    let causes: String = damage.iter().map(|error| format!("\n  {error}")).collect();
    Error::failure(format!(
        "no checkpoint in {} is sound, and nothing was changed; start the run anew in another \
         folder{causes}",
        directory.display()
    ))
}

/// Collective. Loads the newest sound checkpoint, and removes what the run wrote after it.
pub(super) fn restore(
    simulation: &mut Simulation,
    directory: &Path,
    existing: Existing,
    job_warnings: &mut Warnings,
) -> Result<(CheckpointHeader, StoredRows)> {
    let (world, problem) = (simulation.ranks.world.clone(), simulation.problem.clone());
    let files = StepFiles::checkpoints(directory);
    let steps = world.on_root(|| files.steps())?;
    let mut damage = Vec::new();
    for &step in steps.iter().rev() {
        let path = files.path(step);
        let header =
            world.broadcast(world.is_root().then(|| examine(&problem, directory, &path, existing)));
        let loaded = header.and_then(|header| {
            let rows = find_rows(simulation, directory, &path, &header)?;
            Ok((checkpoint::read_state(simulation, &path, &header)?, header, rows))
        });
        let (history, header, rows) = match loaded {
            Ok(loaded) => loaded,
            Err(Unusable::Refused(error)) => return Err(error),
            Err(Unusable::Damaged(error)) => {
                damage.push(error);
                continue;
            }
        };
        simulation.solver.resume(&simulation.ranks, header.step, history)?;
        simulation.initial_sampling_error =
            header.initial_sampling_error.or(simulation.initial_sampling_error);
        header.warnings.iter().for_each(|text| simulation.warnings.push(text));
        for error in damage {
            job_warnings.push(format!("passing over a damaged checkpoint: {error}"));
        }
        world.on_root(|| {
            steps.iter().filter(|&&later| later > step).try_for_each(|&s| files.set_aside(s))?;
            files.remove(|_| false)?;
            StepFiles::snapshots(directory).remove(|later| later > header.step)
        })?;
        log::info!("continuing from {}, at t = {}", path.display(), header.time);
        return Ok((header, rows));
    }
    Err(none_is_sound(directory, &damage))
}

/// Collective. The rows that the checkpoint at `path` relies on.
fn find_rows(
    Simulation { problem, ranks, .. }: &Simulation,
    directory: &Path,
    path: &Path,
    header: &CheckpointHeader,
) -> Verified<StoredRows> {
    let (world, system) = (&ranks.world, &*problem.system);
    let found = match &header.rows {
        CheckedRows::Record(record) => StoredRows::find(world, system, directory, record),
        CheckedRows::Format1(rows) => {
            StoredRows::find_in_format_1(world, (system, &system.observers), directory, *rows)
        }
    };
    found.map_err(|unusable| match unusable {
        Unusable::Damaged(error) => Unusable::Damaged(error.at(path.display())),
        refused => refused,
    })
}

/// Reads a checkpoint's header, and checks that it belongs to this problem.
fn examine(
    problem: &Problem,
    directory: &Path,
    path: &Path,
    existing: Existing,
) -> Verified<CheckpointHeader> {
    let (system, input) = (&problem.system, &problem.resolved);
    let header = checkpoint::read_header(path)?;
    let check = || {
        let (stored, _) = Input::parse(&header.input, &path.display().to_string(), directory, &[])?;
        restart_checks::check_keys(&stored, &problem.given, input)?;
        restart_checks::check_data_files(&stored, input, &header.data_files, existing)?;
        if system.schedule.time(header.step) != header.time {
            let message = "another version of rwz wrote it, with another time step; use that one";
            return Err(Error::input(message).at(path.display()));
        }
        if header.step > system.schedule.end_step {
            return Err(restart_checks::end_is_past(input, header.time));
        }
        Ok(())
    };
    check().map_err(Unusable::Refused)?;
    Ok(header)
}

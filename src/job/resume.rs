//! Finds the newest sound checkpoint, and the input that goes with it.

use std::path::Path;

use super::plan::wanted_ranks;
use super::restart_checks::Recording;
use super::{Branch, Existing, data_files, recording, restart_checks};
use crate::error::{Error, Result};
use crate::input::Origins;
use crate::parallel::Layout;
use crate::problem::{Input, ParallelInput};
use crate::simulation::Simulation;
use crate::solver::Observer;
use crate::storage::checkpoint::{self, CheckedRows, CheckpointHeader, Unusable, Verified};
use crate::storage::rows::StoredRows;
use crate::storage::{StepFiles, names};
use crate::warning::{Warnings, follows_from_the_end};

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
    restart_checks::check_keys(&before, &input, &input, Recording::Free)
        .map_err(|error| origins.locate(error))?;
    if input.output.directory != before.output.directory {
        let message = "a restart goes on in the folder that it is given, or in a new one with -o";
        return Err(origins.locate(Error::key("output.directory", message)));
    }
    let fits = Layout::choose(ranks, wanted_ranks(&input.parallel), 1, &[1]).is_ok();
    if !fits && input.parallel == before.parallel {
        warnings.push("the stored layout is for another number of ranks, so a new one is chosen");
        input.parallel = ParallelInput::default();
    }
    Ok((data_files::relocate(&input, directory, &header.data_files)?, origins))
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

/// How a job continues a run.
pub(super) struct Continuation<'a> {
    /// The folder that it writes, which is the one that it reads unless it is a `branch`.
    pub directory: &'a Path,
    pub branch: Option<&'a Branch>,
    pub existing: Existing,
    pub recording: Recording,
}

impl Continuation<'_> {
    fn source(&self) -> &Path {
        self.branch.map_or(self.directory, |branch| &branch.folder)
    }

    /// Collective. Loads the newest sound checkpoint. In its own folder, it removes what the run
    /// wrote after that.
    pub fn restore(
        &self,
        simulation: &mut Simulation,
        job_warnings: &mut Warnings,
    ) -> Result<(CheckpointHeader, StoredRows)> {
        let (world, problem) = (simulation.ranks.world.clone(), simulation.problem.clone());
        let files = StepFiles::checkpoints(self.source());
        let steps = world.on_root(|| match self.branch {
            Some(branch) => branch.steps(&problem.system.schedule),
            None => files.steps(),
        })?;
        let mut damage = Vec::new();
        for &step in steps.iter().rev() {
            let path = files.path(step);
            let (header, rows) = match self.load(simulation, &path) {
                Ok(loaded) => loaded,
                Err(Unusable::Refused(error)) => return Err(error),
                Err(Unusable::Damaged(error)) => {
                    damage.push(error);
                    continue;
                }
            };
            for error in damage {
                job_warnings.push(format!("passing over a damaged checkpoint: {error}"));
            }
            if self.branch.is_none() {
                world.on_root(|| {
                    let mut later = steps.iter().filter(|&&later| later > step);
                    later.try_for_each(|&later| files.set_aside(later))?;
                    files.remove(|_| false)?;
                    StepFiles::snapshots(self.directory).remove(|later| later > header.step)
                })?;
            }
            log::info!("continuing from {}, at t = {}", path.display(), header.time);
            return Ok((header, rows));
        }
        Err(none_is_sound(self.source(), &damage))
    }

    /// Collective.
    fn load(
        &self,
        simulation: &mut Simulation,
        path: &Path,
    ) -> Verified<(CheckpointHeader, StoredRows)> {
        let (world, problem) = (simulation.ranks.world.clone(), simulation.problem.clone());
        let mut header = world.broadcast(world.is_root().then(|| checkpoint::read_header(path)))?;
        let stored = self.check(simulation, path, &header).map_err(Unusable::Refused)?;
        let rows =
            self.find_rows(simulation, &header, &stored).map_err(|unusable| match unusable {
                Unusable::Damaged(error) => Unusable::Damaged(error.at(path.display())),
                refused => refused,
            })?;
        let history = checkpoint::read_state(simulation, path, &header)?;
        let resumed = simulation.solver.resume(&simulation.ranks, header.step, history);
        resumed.map_err(Unusable::Refused)?;
        simulation.initial_sampling_error =
            header.initial_sampling_error.or(simulation.initial_sampling_error);
        let lasting = header.warnings.iter().filter(|text| !follows_from_the_end(text));
        lasting.for_each(|text| simulation.warnings.push(text));
        recording::note_changes(&mut header, &stored, &problem.resolved, &mut simulation.warnings);
        Ok((header, rows))
    }

    /// Collective. Checks that a checkpoint belongs to this problem, and gives its input.
    fn check(
        &self,
        simulation: &Simulation,
        path: &Path,
        header: &CheckpointHeader,
    ) -> Result<Input> {
        let (world, problem) = (&simulation.ranks.world, &simulation.problem);
        let (schedule, input) = (&problem.system.schedule, &problem.resolved);
        let stored = world.on_root(|| {
            let name = path.display().to_string();
            let (stored, _) = Input::parse(&header.input, &name, self.source(), &[])?;
            restart_checks::check_keys(&stored, &problem.given, input, self.recording)?;
            Ok(stored)
        })?;
        data_files::check_contents(world, &stored, input, &header.data_files, self.existing)?;
        if schedule.time(header.step) != header.time {
            let message = "another version of rwz wrote it, with another time step; use that one";
            return Err(Error::input(message).at(path.display()));
        }
        if header.step > schedule.end_step {
            return Err(restart_checks::end_is_past(input, header.time));
        }
        Ok(stored)
    }

    /// Collective. The rows that a checkpoint with this header and this input relies on.
    fn find_rows(
        &self,
        Simulation { problem, ranks, .. }: &Simulation,
        header: &CheckpointHeader,
        stored: &Input,
    ) -> Verified<StoredRows> {
        let (world, system) = (&ranks.world, &*problem.system);
        match &header.rows {
            CheckedRows::Record(record) => StoredRows::find(world, system, self.source(), record),
            CheckedRows::Format1(rows) => {
                let choices = problem.resolved.output.observers.iter().flatten();
                let observer = |&choice| match choices.clone().position(|&own| own == choice) {
                    Some(place) => Ok(system.observers[place].clone()),
                    None => Observer::new(choice, &system.background, &system.grid, 0.0),
                };
                let observers = stored.output.observers.iter().flatten().map(observer);
                let observers = observers.collect::<Result<Vec<_>>>().map_err(Unusable::Refused)?;
                StoredRows::find_in_format_1(world, (system, &observers), self.source(), *rows)
            }
        }
    }
}

//! An evolution in memory.

mod accuracy;
mod memory;
mod ranks;
mod reading;
#[cfg(test)]
mod stability_tests;

use std::fmt;
use std::sync::Arc;

pub use reading::Slice;

use crate::analysis::accuracy::AccuracyCheck;
use crate::error::{Error, Result};
use crate::parallel::{RankGrid, check_memory};
use crate::parameters::Parameters;
use crate::problem::{Circumstances, Input, Problem};
use crate::solver::{Output, Schedule, Solver};
use crate::warning::{Warning, Warnings};
use memory::MemoryOutput;

/// The observers' samples are turned into rows after this many steps.
const STEPS_PER_COLLECTION: u64 = 4096;

/// An evolution that keeps its results in memory, and gives the same bits as `rwz run`.
///
/// It writes no file, starts no MPI and shares no state with other simulations, so a program may
/// run many at once. The keys `output.directory`, `checkpoint` and `parallel` concern runs on
/// disk, and have no effect here.
///
/// ```
/// use rwz::{Parameters, Simulation};
///
/// let parameters = Parameters::new().set("modes.l", [2, 3]).set("time.end", 100);
/// let mut simulation = Simulation::new(&parameters)?;
/// simulation.run()?;
///
/// let master = simulation.waveform("infinity", "master")?;
/// assert_eq!(master.dim(), (simulation.times().len(), simulation.modes().len()));
/// assert!(simulation.report()?["energy"]["infinity"].as_f64() > Some(0.0));
/// # Ok::<(), rwz::Error>(())
/// ```
pub struct Simulation {
    pub(crate) problem: Arc<Problem>,
    pub(crate) ranks: RankGrid,
    pub(crate) solver: Solver,
    pub(crate) warnings: Warnings,
    /// That of the initial data, which a restart takes from its checkpoint.
    pub(crate) initial_sampling_error: Option<f64>,
    rows: MemoryOutput,
    /// After a failure the state means nothing, so every later advance repeats it.
    failure: Option<Error>,
    /// With an accuracy: the same simulation at its end, which the check has needed, and that check.
    at_end: Option<Box<Self>>,
    accuracy: Option<AccuracyCheck>,
}

impl Simulation {
    /// The simulation at t = 0. It runs on the calling thread.
    ///
    /// With the key `accuracy`, this call evolves to the end, since only that tells whether its
    /// choices hold. [`run`](Self::run) then takes no time.
    ///
    /// # Errors
    /// If the parameters or their data files are at fault, or the results would not fit in memory.
    pub fn new(parameters: &Parameters) -> Result<Self> {
        Self::with_threads(parameters, 1)
    }

    /// The same, from the text of an input file.
    pub fn from_yaml(text: &str) -> Result<Self> {
        Self::new(&Parameters::from_yaml(text))
    }

    /// As [`new`](Self::new), on up to this many threads of its own. A small problem takes fewer.
    pub fn with_threads(parameters: &Parameters, threads: usize) -> Result<Self> {
        if threads == 0 {
            return Err(Error::input("a simulation needs at least 1 thread, not 0"));
        }
        let (input, origins) = parameters.read()?;
        let started = match input.accuracy {
            Some(_) => Self::with_accuracy(&input, threads),
            None => Self::start_in_memory(&input, threads, Warnings::default()),
        };
        started.map_err(|error| origins.locate(error))
    }

    fn start_in_memory(input: &Input, threads: usize, mut warnings: Warnings) -> Result<Self> {
        let problem = Problem::resolve(input, Circumstances::default(), &mut warnings)?;
        if input.output.snapshot_interval.is_some() {
            warnings.push(
                "output.snapshot_interval: a simulation in memory stores no slices; advance it to \
                 each time, and read its slice there",
            );
        }
        let system = &problem.system;
        check_memory("time.end", system.schedule.rows().saturating_mul(system.row_bytes()))?;
        let mut simulation = Self::serial(problem, threads, warnings)?;
        simulation.keep_rows().map(|()| simulation)
    }

    /// Evolves to `time.end`.
    ///
    /// # Errors
    /// If the solution stops being finite, or the slicing turns out unusable.
    pub fn run(&mut self) -> Result<()> {
        self.advance_to(self.end_time())
    }

    /// Evolves to the first step at or after `time`. How the advances are cut changes no bit.
    ///
    /// # Errors
    /// As [`run`](Self::run), and if `time` has passed or lies beyond the end.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let schedule = &self.problem.system.schedule;
        let target = Schedule::steps_to(time, schedule.dt) as u64;
        let is_ahead = (self.solver.step()..=schedule.end_step).contains(&target);
        if time.is_nan() || time < 0.0 || !is_ahead {
            let (now, end) = (self.time(), self.end_time());
            return Err(Error::input(format!(
                "cannot advance to t = {time}: the simulation is at t = {now}, and time.end is {end}"
            )));
        }
        if let Some(at_end) = self.at_end.take_if(|at_end| at_end.solver.step() == target) {
            *self = *at_end;
            return Ok(());
        }
        while self.solver.step() < target {
            self.take_steps(STEPS_PER_COLLECTION.min(target - self.solver.step()));
            self.keep_rows().inspect_err(|error| self.failure = Some(error.clone()))?;
        }
        if target == self.problem.system.schedule.end_step
            && let Some(last) = self.solver.monitors_now(&self.ranks)
        {
            last.new_warnings(&self.warnings).into_iter().for_each(|text| self.warnings.push(text));
        }
        Ok(())
    }

    fn keep_rows(&mut self) -> Result<()> {
        let rows = self.collect()?;
        self.rows.append(&rows)
    }

    /// The coordinate time that it has reached.
    pub fn time(&self) -> f64 {
        self.problem.system.schedule.time(self.solver.step())
    }

    /// The time of the last step, which is the first at or after `time.end`.
    pub fn end_time(&self) -> f64 {
        self.problem.system.schedule.end_time()
    }

    /// The warnings so far, oldest first.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    /// The input as YAML, with every default filled in.
    pub fn input(&self) -> String {
        self.problem.resolved.to_yaml()
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Simulation").field("time", &self.time()).finish_non_exhaustive()
    }
}

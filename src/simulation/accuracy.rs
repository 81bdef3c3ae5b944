//! The attempts of a simulation that asks for an accuracy. They are those of a job, in memory.

use super::Simulation;
use crate::analysis::accuracy::{Judgement, coarser_inputs, judge};
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::problem::Input;
use crate::warning::Warnings;

impl Simulation {
    /// The last attempt at t = 0, which holds the same one at its end.
    pub(super) fn with_accuracy(input: &Input, threads: usize) -> Result<Self> {
        let finished = |input: &Input| {
            let mut simulation = Self::start_in_memory(input, threads, Warnings::silent())?;
            simulation.run().map(|()| simulation)
        };
        let mut given = input.clone();
        loop {
            let mut attempt = finished(&given)?;
            let judgement = {
                let record = attempt.record()?;
                let run = AnalysedRun::new(&record);
                let [first, second] = coarser_inputs(&run, attempt.problem.system.schedule.dt);
                let coarser = finished(&first).or_else(|_| finished(&second));
                let coarser = coarser.as_ref().map_err(Clone::clone).and_then(Self::record);
                let coarser = coarser.as_ref().map_err(ToString::to_string);
                judge(&given, &run, attempt.solver.step(), coarser)?
            };
            match judgement {
                Judgement::Retry { effort, .. } => given.effort = Some(effort),
                Judgement::Final(check) => {
                    let mut simulation =
                        Self::start_in_memory(&given, threads, Warnings::default())?;
                    if let Some(text) = check.warning() {
                        simulation.warnings.push(&text);
                        attempt.warnings.push(text);
                    }
                    attempt.accuracy = Some(check);
                    simulation.at_end = Some(Box::new(attempt));
                    return Ok(simulation);
                }
            }
        }
    }
}

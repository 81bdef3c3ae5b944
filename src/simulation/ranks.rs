//! What a job and `matching` use of a simulation. They take its rows themselves.
//!
//! On several ranks, all of these calls are collective.

use std::sync::Arc;

use super::Simulation;
use super::memory::MemoryOutput;
use crate::error::Result;
use crate::parallel::{RankGrid, check_memory};
use crate::problem::Problem;
use crate::solver::{Rows, Solver};
use crate::warning::Warnings;

impl Simulation {
    /// This rank's part, with a zero state. Go on with [`start`](Self::start), or from a checkpoint.
    pub(crate) fn on_ranks(
        problem: Arc<Problem>,
        ranks: RankGrid,
        threads: usize,
        warnings: Warnings,
    ) -> Result<Self> {
        let solver =
            Solver::new(problem.system.clone(), problem.boundary_data.clone(), &ranks, threads);
        let (mut solver, rows) =
            (ranks.world.all_ok(solver)?, MemoryOutput::new(problem.system.tables()));
        let driven = if solver.is_near_inner_edge() { ranks.share().modes } else { 0..0 };
        let data = problem.boundary_data.as_ref();
        if let Some(own) = data.and_then(|data| data.with_modes(&ranks.world, driven)) {
            solver.set_boundary_data(own);
        }
        let initial_sampling_error = problem.resolved.initial_sampling_error();
        Ok(Self {
            problem,
            ranks,
            solver,
            warnings,
            initial_sampling_error,
            rows,
            failure: None,
            at_end: None,
            accuracy: None,
        })
    }

    /// The whole problem in this process, started.
    pub(crate) fn serial(problem: Problem, threads: usize, warnings: Warnings) -> Result<Self> {
        let ranks = RankGrid::serial(problem.system.grid.points(), problem.system.modes.len());
        check_memory("grid.cells", problem.system.memory(&ranks.share()))?;
        let mut simulation = Self::on_ranks(Arc::new(problem), ranks, threads, warnings)?;
        simulation.start().map(|()| simulation)
    }

    /// Sets the initial data.
    pub(crate) fn start(&mut self) -> Result<()> {
        let data = self.problem.initial_data_on(&self.ranks, &mut self.warnings);
        let data = self.ranks.world.all_ok(data)?;
        self.initial_sampling_error = data.as_ref().map_or(Some(0.0), |data| data.sampling_error());
        self.solver.start(&self.ranks, data.as_deref())
    }

    /// The error that the sampling of all the user's data causes in the waves, relative to their
    /// peak, if it is known.
    pub(crate) fn sampling_error(&self) -> Option<f64> {
        let Problem { system, boundary_data, .. } = &*self.problem;
        let source = system.source.as_ref().map_or(Some(0.0), |source| source.sampling_error());
        let boundary = boundary_data.as_ref().map_or(Some(0.0), |data| data.sampling_error());
        Some(self.initial_sampling_error? + source? + boundary?).filter(|sum| sum.is_finite())
    }

    pub(crate) fn take_steps(&mut self, steps: u64) {
        self.solver.advance(&self.ranks, steps);
    }

    /// Gives each rank its parts of the rows since the last call, or all the same error.
    pub(crate) fn collect(&mut self) -> Result<Rows> {
        self.solver.collect(&self.ranks, &mut self.warnings)
    }
}

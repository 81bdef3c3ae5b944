//! Moves the solver's fields to and from checkpoints and snapshots.

use std::path::Path;

use num_complex::Complex64;

use crate::error::Result;
use crate::parallel::RankGrid;
use crate::problem::{CheckpointIo, Problem};
use crate::solver::Solver;
use crate::storage::{MatrixBlock, StepFiles, Transfer, checkpoint, snapshot};

/// One rank's part of a run. All methods are collective.
pub struct RunState<'a> {
    pub problem: &'a Problem,
    pub directory: &'a Path,
    pub ranks: RankGrid,
    pub solver: Solver,
}

impl RunState<'_> {
    pub fn time(&self) -> f64 {
        self.problem.schedule.time(self.solver.step())
    }

    fn transfer(&self) -> Transfer {
        let collective = self.problem.input.checkpoint.io == CheckpointIo::Collective;
        Transfer { world: self.ranks.world(), collective }
    }

    /// The shape of the whole state, and this rank's block of it.
    fn matrix(&self) -> ([usize; 2], MatrixBlock) {
        let (problem, share) = (self.problem, self.ranks.share());
        let shape = [problem.planes(0..problem.modes.len()).len(), problem.grid.points()];
        (shape, MatrixBlock { rows: problem.planes(share.modes), columns: share.points })
    }

    pub fn write_checkpoint(&self, header: Option<&checkpoint::CheckpointHeader>) -> Result<()> {
        let path = StepFiles::checkpoints(self.directory).path(self.solver.step());
        let (shape, own) = self.matrix();
        checkpoint::write(self.transfer(), &path, header, shape, &own, |plane, points, values| {
            self.solver.read_state(plane, points, values);
        })
    }

    pub fn read_checkpoint(&mut self, path: &Path) -> Result<()> {
        let (shape, own) = self.matrix();
        checkpoint::read_state(self.transfer(), path, shape, &own, |plane, points, values| {
            self.solver.write_state(plane, points, values);
        })
    }

    pub fn write_snapshot(&self) -> Result<()> {
        let (problem, share) = (self.problem, self.ranks.share());
        let header = snapshot::SnapshotHeader {
            input: &problem.input.to_yaml(),
            step: self.solver.step(),
            time: self.time(),
            modes: &problem.modes,
            points: problem.grid.points(),
            has_gauge: problem.input.gauge.is_some(),
        };
        let path = StepFiles::snapshots(self.directory).path(header.step);
        let own = MatrixBlock { rows: share.modes, columns: share.points };
        snapshot::write(self.transfer(), &path, &header, &own, self)
    }
}

impl snapshot::SnapshotFields for RunState<'_> {
    fn position(&self, point: usize) -> [f64; 2] {
        let x = self.problem.grid.x(point);
        [x, self.problem.background.operator(self.time(), x).inverse_radius.recip()]
    }

    fn master(&self, mode: usize, point: usize) -> [Complex64; 3] {
        let datum = self.solver.datum(mode, point);
        [datum.z, datum.z_x, datum.z_t]
    }

    fn gauge(&self, mode: usize, point: usize) -> [Complex64; 3] {
        self.solver.gauge(mode, point).expect("the input has a gauge")
    }
}

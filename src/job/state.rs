//! Moves a simulation's fields to and from checkpoints and snapshots. All of it is collective.

use std::path::Path;

use num_complex::Complex64;

use crate::error::Result;
use crate::parallel::RankGrid;
use crate::problem::{CheckpointIo, Problem};
use crate::simulation::Simulation;
use crate::storage::checkpoint::{self, CheckpointHeader};
use crate::storage::snapshot::{self, SnapshotFields, SnapshotHeader};
use crate::storage::{MatrixBlock, StepFiles, Transfer};

fn transfer<'a>(problem: &Problem, ranks: &'a RankGrid) -> Transfer<'a> {
    let collective = problem.resolved.checkpoint.io == CheckpointIo::Collective;
    Transfer { world: ranks.world(), collective }
}

/// The shape of the whole state, and this rank's block of it.
fn matrix(Problem { system, .. }: &Problem, ranks: &RankGrid) -> ([usize; 2], MatrixBlock) {
    let (shape, share) =
        ([system.planes(0..system.modes.len()).len(), system.grid.points()], ranks.share());
    (shape, MatrixBlock { rows: system.planes(share.modes), columns: share.points })
}

pub fn write_checkpoint(
    simulation: &Simulation,
    directory: &Path,
    header: Option<&CheckpointHeader>,
) -> Result<()> {
    let Simulation { problem, ranks, solver, .. } = simulation;
    let (path, (shape, own)) =
        (StepFiles::checkpoints(directory).path(solver.step()), matrix(problem, ranks));
    checkpoint::write(
        transfer(problem, ranks),
        &path,
        header,
        shape,
        &own,
        |plane, points, values| {
            solver.read_state(plane, points, values);
        },
    )
}

pub fn read_checkpoint(simulation: &mut Simulation, path: &Path) -> Result<()> {
    let Simulation { problem, ranks, solver, .. } = simulation;
    let (shape, own) = matrix(problem, ranks);
    checkpoint::read_state(transfer(problem, ranks), path, shape, &own, |plane, points, values| {
        solver.write_state(plane, points, values);
    })
}

pub fn write_snapshot(simulation: &Simulation, directory: &Path) -> Result<()> {
    let Simulation { problem, ranks, solver, .. } = simulation;
    let header = SnapshotHeader {
        input: &simulation.input(),
        step: solver.step(),
        time: simulation.time(),
        modes: &problem.system.modes,
        points: problem.system.grid.points(),
        has_gauge: problem.system.gauge.is_some(),
    };
    let (path, share) = (StepFiles::snapshots(directory).path(header.step), ranks.share());
    let own = MatrixBlock { rows: share.modes, columns: share.points };
    snapshot::write(transfer(problem, ranks), &path, &header, &own, simulation)
}

impl SnapshotFields for Simulation {
    fn position(&self, point: usize) -> [f64; 2] {
        let system = &self.problem.system;
        [system.grid.x(point), system.radius(self.time(), point)]
    }

    fn master(&self, mode: usize, point: usize) -> [Complex64; 3] {
        let datum = self.solver.datum(mode, point);
        [datum.z, datum.z_x, datum.z_t]
    }

    fn gauge(&self, mode: usize, point: usize) -> [Complex64; 3] {
        self.solver.gauge(mode, point).expect("the input has a gauge")
    }
}

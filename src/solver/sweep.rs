//! A few steps of all of a rank's functions, shared among its threads.

use std::sync::Mutex;

use super::boundary_terms::set_targets;
use super::coefficients::{Coefficients, PotentialScratch, for_each};
use super::gauge_terms::GaugeTables;
use super::probes::{Probes, SampleBuffer};
use super::source_terms::SourceTerms;
use super::state::{Label, RealFunction};
use super::still_layer::{LayerScratch, StillLayer};
use super::{BoundaryData, System};
use crate::numerics::{
    Edge, Forcing, MAX_NODES, Number, Penalty, Scratch, Strip, Sweep, Terms, Tile, block_of,
    points_of,
};

/// A thread is not worth waking for fewer points than this.
const POINTS_PER_THREAD: usize = 1500;

/// What one thread writes to.
#[derive(Default)]
pub struct Worker<T: Number> {
    pub buffer: SampleBuffer,
    scratch: Scratch<T>,
    layer_scratch: LayerScratch<T>,
    /// For each parity and node.
    potentials: [[PotentialScratch<T>; MAX_NODES]; 2],
    penalties: Vec<Penalty<T>>,
    forcing: Forcing,
    source_terms: Vec<f64>,
}

/// The threads of a rank, as teams. A team takes functions from a queue and splits their points.
pub struct ThreadTeams<T: Number> {
    teams: Vec<Vec<(Worker<T>, Strip<T>)>>,
}

impl<T: Number> ThreadTeams<T> {
    /// The teams that finish soonest.
    pub fn new(threads: usize, functions: usize, points: usize) -> Self {
        // Double-double updates cost far more, so fewer of them are worth a thread.
        let points = points * T::WORDS.pow(2);
        let threads = threads.min(functions * points / POINTS_PER_THREAD).max(1);
        let size = |teams: usize| (threads / teams).min(points / POINTS_PER_THREAD).max(1);
        let time = |teams: usize| functions.div_ceil(teams) as f64 / size(teams) as f64;
        let choices = (1..=threads.min(functions)).rev();
        let teams = choices.min_by(|&a, &b| time(a).total_cmp(&time(b))).unwrap_or(1);
        let team = |_| (0..size(teams)).map(|_| Default::default()).collect();
        Self { teams: (0..teams).map(team).collect() }
    }

    pub fn team_size(&self) -> usize {
        self.teams[0].len()
    }

    pub fn threads(&self) -> usize {
        self.teams.len() * self.team_size()
    }

    pub fn workers(&mut self) -> impl Iterator<Item = &mut Worker<T>> {
        self.teams.iter_mut().flatten().map(|(worker, _)| worker)
    }
}

/// Everything that the threads share during a sweep.
pub struct SweepContext<'a, T> {
    pub system: &'a System,
    pub sweep: Sweep<'a, T>,
    pub first_step: u64,
    pub layer: Option<&'a StillLayer<T>>,
    pub coefficients: &'a Coefficients<T>,
    pub conditions: &'a [Penalty<T>],
    pub boundary_data: Option<&'a dyn BoundaryData>,
    pub source: Option<&'a SourceTerms>,
    /// For each function, or empty.
    pub gauge: &'a [GaugeTables<T>],
    pub probes: &'a Probes<T>,
}

impl<T: Number> SweepContext<'_, T> {
    /// Uses the current thread pool if there are several threads.
    pub fn run(&self, functions: &mut [RealFunction<T>], thread_teams: &mut ThreadTeams<T>) {
        for worker in thread_teams.workers() {
            worker.potentials.as_flattened_mut().iter_mut().for_each(PotentialScratch::forget);
        }
        let teams = thread_teams.teams.len();
        // In one step a sweep, coefficients are reused only among the functions of a batch.
        let batch = if self.sweep.steps == 1 { functions.len().div_ceil(teams) } else { 1 };
        let queue = Mutex::new(functions.chunks_mut(batch));
        let next = || queue.lock().expect("a panic ends the process").next();
        for_each(thread_teams.teams.iter_mut().collect(), teams > 1, |team| {
            while let Some(batch) = next() {
                let (labels, strips): (Vec<_>, _) =
                    batch.iter_mut().map(|function| (function.label, &mut function.strip)).unzip();
                self.sweep.run(strips, team, |worker, index, tile| {
                    self.evolve(labels[index], worker, tile)
                });
            }
        });
    }

    fn evolve(&self, label: Label, worker: &mut Worker<T>, tile: Tile<T>) {
        let Worker { buffer, scratch, layer_scratch, potentials, penalties, forcing, source_terms } =
            worker;
        let (system, scheme, stored) = (self.system, self.sweep.scheme, tile.strip.blocks());
        let gauge = self.gauge.get(label.local);

        let nodes = scheme.integrator.nodes.len();
        let (mut shared, mut own, mut coupling) =
            ([&[][..]; MAX_NODES], [&[][..]; MAX_NODES], [&[][..]; MAX_NODES]);
        let potentials = &mut potentials[label.mode.parity as usize][..nodes];
        for (node, potential_scratch) in potentials.iter_mut().enumerate() {
            shared[node] = self.coefficients.shared(node, &stored);
            let still_layer = self.layer.filter(|_| node > 0);
            let needed = still_layer.map_or(stored.clone(), |layer| layer.varying(&stored));
            own[node] = self.coefficients.own(scheme, label.mode, node, &needed, potential_scratch);
            if let Some(gauge) = gauge {
                coupling[node] = &gauge.couplings[node][stored.start - gauge.blocks.start..];
            }
        }
        penalties.clear();
        penalties
            .extend(self.conditions.iter().chain(gauge.iter().flat_map(|gauge| &gauge.penalties)));

        for (taken, step) in (0..self.sweep.steps).zip(self.first_step..) {
            let active = self.sweep.active_blocks(&tile, taken);
            let has_inner_edge = active.contains(&block_of(Edge::Inner.point(0, scheme.points)));
            if let Some(data) = self.boundary_data.filter(|_| has_inner_edge) {
                set_targets((system, scheme), data, label, step, penalties);
            }
            if let Some(source) = self.source {
                let points = points_of(active.clone());
                scheme.vectorised(
                    #[inline(always)]
                    || source.fill(label, step, &points, forcing, source_terms),
                );
            }
            let terms = Terms { shared, own, coupling, penalties, forcing };
            let mut take_step = |strip: &mut _, blocks| scheme.step(strip, blocks, &terms, scratch);
            match self.layer {
                Some(layer) => layer.step(tile.strip, active, &terms, layer_scratch, take_step),
                None => take_step(tile.strip, active),
            }
            self.probes.read(system, label, &tile, step + 1, buffer);
        }
    }
}

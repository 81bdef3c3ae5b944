//! A few steps of all of a rank's functions, shared among its threads.

use std::sync::Mutex;

use super::boundary_terms::set_targets;
use super::coefficients::{ChangeScratch, Coefficients, for_each};
use super::gauge_terms::GaugeTables;
use super::jump_terms::{JumpScratch, JumpTerms};
use super::probes::{Probes, SampleBuffer};
use super::source_terms::SourceTerms;
use super::state::Label;
use super::step_samples::StepSamples;
use super::{BoundaryData, System};
use crate::numerics::{
    Blended, BlockTable, Forcing, Number, Packing, Penalty, Scratch, Strip, Sweep, Terms, Tile, V,
};

/// A thread is not worth waking for fewer points than this.
const POINTS_PER_THREAD: usize = 1500;

/// What one thread writes to.
#[derive(Default)]
pub struct Worker<T: Number> {
    pub buffer: SampleBuffer,
    scratch: Scratch<T>,
    changes: ChangeScratch<T>,
    gauge_changes: Vec<Blended<T>>,
    penalties: Vec<Penalty<T>>,
    forcing: Forcing<T>,
    gauge_forcings: [Forcing<T>; 3],
    jump: JumpScratch<T>,
}

/// The threads of a rank, as teams. A team takes strips from a queue and splits their points.
pub struct ThreadTeams<T: Number> {
    teams: Vec<Vec<(Worker<T>, Strip<T>)>>,
}

impl<T: Number> ThreadTeams<T> {
    /// How many of the `threads` are worth waking.
    pub fn useful(threads: usize, functions: usize, points: usize) -> usize {
        threads.min(functions * Self::work(points) / POINTS_PER_THREAD).max(1)
    }

    /// Double-double updates cost far more, so fewer of them are worth a thread.
    fn work(points: usize) -> usize {
        points * T::WORDS.pow(2)
    }

    /// The teams that finish soonest.
    pub fn new(threads: usize, packing: Packing, strips: usize, points: usize) -> Self {
        let spans =
            if packing == Packing::Points { Self::work(points) / POINTS_PER_THREAD } else { 1 };
        let size = |teams: usize| (threads / teams).min(spans).max(1);
        let time = |teams: usize| strips.div_ceil(teams) as f64 / size(teams) as f64;
        let choices = (1..=threads.min(strips)).rev();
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
    /// Of the rank's functions.
    pub labels: &'a [Label],
    pub coefficients: &'a Coefficients<T>,
    pub conditions: &'a [Penalty<T>],
    pub boundary_data: Option<&'a dyn BoundaryData>,
    pub source: Option<&'a SourceTerms<T>>,
    pub jumps: Option<&'a JumpTerms>,
    /// A forcing of v, with a column for each strip.
    pub tabulated: Option<&'a StepSamples<BlockTable<T>>>,
    /// For each function, or empty.
    pub gauge: &'a [GaugeTables<T>],
    pub probes: &'a Probes<T>,
}

impl<T: Number> SweepContext<'_, T> {
    /// Uses the current thread pool if there are several threads.
    pub fn run(&self, strips: &mut [Strip<T>], thread_teams: &mut ThreadTeams<T>) {
        let teams = thread_teams.teams.len();
        // In one step a sweep, coefficients are reused only among the strips of a batch.
        let batch = if self.sweep.steps == 1 { strips.len().div_ceil(teams) } else { 1 };
        let queue = Mutex::new(strips.chunks_mut(batch).zip((0..).step_by(batch)));
        let next = || queue.lock().expect("a panic ends the process").next();
        for_each(thread_teams.teams.iter_mut().collect(), teams > 1, |team| {
            while let Some((batch, first)) = next() {
                let evolve =
                    |worker: &mut _, index, tile: Tile<T>| self.evolve(first + index, worker, tile);
                self.sweep.run(batch.iter_mut().collect(), team, evolve);
            }
        });
    }

    /// Takes all steps on a tile of strip number `strip`.
    fn evolve(&self, strip: usize, worker: &mut Worker<T>, tile: Tile<T>) {
        let Worker { buffer, scratch, changes, gauge_changes, penalties, .. } = worker;
        let Worker { forcing, gauge_forcings, jump, .. } = worker;
        let (system, scheme, stored) = (self.system, self.sweep.scheme, tile.strip.blocks());
        let labels = self.labels.chunks(scheme.packing.functions()).nth(strip).expect("a strip");

        let start = (scheme, self.first_step);
        let mut terms = self.coefficients.terms(start, (strip, stored.clone()), changes);
        penalties.clear();
        penalties.extend_from_slice(self.conditions);
        if let Some(gauge) = self.gauge.get(strip) {
            terms = gauge.add_to(terms, start, stored, gauge_changes);
        }

        for (taken, step) in (0..self.sweep.steps).zip(self.first_step..) {
            let active = self.sweep.active_blocks(&tile, taken);
            let has_inner_edge = active.contains(&scheme.packing.block_of(0));
            if let Some(data) = self.boundary_data.filter(|_| has_inner_edge) {
                set_targets((system, scheme), data, labels, step, penalties);
            }
            let mut forcings = &[][..];
            if let Some(gauge) = self.gauge.get(strip) {
                if let Some(renewed) = gauge.penalties(taken) {
                    penalties.truncate(self.conditions.len());
                    penalties.extend_from_slice(renewed);
                }
                gauge.set_forcings((scheme, step), (taken, &active), gauge_forcings);
                forcings = gauge_forcings;
            }
            let mut terms = Terms { penalties, forcings, ..terms };
            if let Some(source) = self.source {
                source.fill((scheme, step), (strip, &active), forcing);
                terms.forcings = std::slice::from_ref(forcing);
            } else if let Some(tables) = self.tabulated {
                let tables = tables.parts(scheme.sampled_steps(step), |table| table);
                forcing.field = V;
                forcing.set_tabulated(scheme, (active.clone(), strip), step, &tables);
                terms.forcings = std::slice::from_ref(forcing);
            }
            if let Some(jumps) = self.jumps {
                jumps.fill((system, scheme), (labels, &active), step, jump);
                terms.forcings = &jump.forcings;
            }
            scheme.step(tile.strip, active.clone(), &terms, scratch);
            let on_slice = self.jumps.and_then(|jumps| {
                jumps.finish((system, scheme), (labels, &active), step, (tile.strip, jump));
                jumps.on_row((system, scheme), (labels, &tile.points), step + 1, jump)
            });
            let now = (step + 1, on_slice.as_ref());
            self.probes.read((system, scheme), (labels, &tile), now, buffer);
        }
    }
}

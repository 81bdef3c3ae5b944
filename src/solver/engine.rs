//! The stepping loop of one rank, in one precision.

use std::borrow::Borrow;
use std::ops::Range;
use std::sync::Arc;

use rayon::ThreadPool;

use super::boundary_terms::EdgeConditions;
use super::coefficients::{Coefficients, distinct_potentials, for_each};
use super::gauge_terms::GaugeTables;
use super::halo::Halo;
use super::jump_terms::{JumpScratch, JumpTerms};
use super::monitors::{MonitorHistory, MonitorSample, Monitors};
use super::probes::{ObserverSample, Probes, SampleBuffer};
use super::rows::RowMaker;
use super::source_terms::SourceTerms;
use super::state::{Label, State};
use super::step_samples::StepSamples;
use super::sweep::{SweepContext, ThreadTeams};
use super::{BoundaryData, InitialData, PotentialIn, Rows, System, packing};
use crate::error::{Context, Error, Result};
use crate::geometry::OperatorSampler;
use crate::numerics::{BLOCK, BlockTable, MARGIN, Number, Packing, Scheme, Strip, Sweep, Tile};
use crate::parallel::{RankGrid, Share};
use crate::warning::Warnings;

/// Time-dependent coefficients allow one step a sweep, and this many sweeps share a halo.
const VARYING_SWEEPS: usize = 4;

/// `collect` checks that the whole state is finite once this many steps have gone unchecked.
const STEPS_PER_INSPECTION: u64 = 64;

pub struct Engine<T: Number> {
    pub step: u64,
    pub state: State<T>,
    pub monitors: Monitors,
    pub boundary_data: Option<Arc<dyn BoundaryData>>,
    system: Arc<System>,
    pub scheme: Scheme<T>,
    labels: Vec<Label>,
    coefficients: Coefficients<T>,
    edges: EdgeConditions<T>,
    source: SourceTerms<T>,
    jumps: JumpTerms,
    /// A forcing that the engine's owner samples.
    pub tabulated: Option<StepSamples<BlockTable<T>>>,
    gauge: Vec<GaugeTables<T>>,
    probes: Probes<T>,
    pub halo: Halo,
    pub steps_per_sweep: usize,
    pub sweeps_per_exchange: usize,
    pub thread_teams: ThreadTeams<T>,
    pool: Option<ThreadPool>,
    /// The samples that have not been collected, and the first row that they belong to.
    pub samples: Vec<ObserverSample>,
    next_row: u64,
    row_maker: RowMaker,
    inspected_step: u64,
    /// The first failure since the last collection. Stepping goes on, because neighbours wait for halos.
    failure: Option<Error>,
}

impl System {
    /// About how many bytes the solver needs for a share of the system.
    pub fn memory(&self, share: &Share) -> u64 {
        let functions = self.functions.of(share.modes.clone()).len();
        let potentials = match packing::quickest(self, functions, share.points.len(), 1) {
            Packing::Points => distinct_potentials(&self.modes[share.modes.clone()]).len(),
            Packing::Functions => functions,
        };
        // What changes in time is kept for as many steps as the order.
        let order = self.method.time_order as usize;
        let tables = if self.background.is_stationary() { 1 } else { order + 1 };
        let sampler =
            if tables > 1 { OperatorSampler::bytes_per_point(&self.background) / 8 } else { 0 };
        let gauge = self.gauge_numbers(&self.modes[share.modes.clone()], tables);
        let numbers = (3 * self.sets() + gauge) * functions + (4 + potentials) * tables + sampler;
        let of_children = self.children.as_ref().map_or(0, |it| it.numbers(self.functions.count()));
        let numbers = numbers + of_children * functions / self.functions.count();
        let bytes_per_point = numbers as u64 * if self.is_double_double() { 16 } else { 8 };
        bytes_per_point.saturating_mul((share.points.len() + 3 * BLOCK) as u64)
    }
}

/// Runs `work` in the pool if there is one, and tells it whether there is.
pub fn within<R: Send>(
    pool: &Option<impl Borrow<ThreadPool>>,
    work: impl FnOnce(bool) -> R + Send,
) -> R {
    match pool {
        Some(pool) => pool.borrow().install(|| work(true)),
        None => work(false),
    }
}

impl<T: Number> Engine<T> {
    /// With a `given_depth` of its halo, its owner calls [`sweep`](Self::sweep), in a thread pool of
    /// its own. Each strip then has one function.
    pub fn new(
        system: Arc<System>,
        potential: Arc<dyn PotentialIn<T>>,
        boundary_data: Option<Arc<dyn BoundaryData>>,
        ranks: &RankGrid,
        (threads, given_depth): (usize, Option<usize>),
    ) -> Result<Self> {
        let (grid, share) = (&system.grid, ranks.share());
        let (functions, points) =
            (system.functions.of(share.modes.clone()).len(), share.points.len());
        let threads = ThreadTeams::<T>::useful(threads, functions, points);
        let packing = match given_depth {
            Some(_) => Packing::Points,
            None => packing::quickest(&system, functions, points, threads),
        };
        let (scheme, strips) = (system.scheme(packing), functions.div_ceil(packing.functions()));
        let thread_teams = ThreadTeams::new(threads, packing, strips, points);
        let pool = (thread_teams.threads() > 1 && given_depth.is_none())
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(thread_teams.threads()).build());
        let pool = pool.transpose().context("starting threads")?;

        // The ranks of a row must agree on when to exchange, whatever their threads.
        let radial_ranks = ranks.layout.radial_ranks();
        let cuts = if radial_ranks > 1 { radial_ranks } else { thread_teams.team_size() };
        let (steps_per_sweep, sweeps_per_exchange) = match system.background.is_stationary() {
            true => (scheme.steps_per_sweep(grid.points().div_ceil(cuts)), 1),
            false => (1, VARYING_SWEEPS),
        };
        let depth = sweeps_per_exchange * (steps_per_sweep * scheme.reach() + MARGIN);
        let halo = Halo::new(ranks, grid.points(), given_depth.unwrap_or(depth));

        let state = State::zeros(system.clone(), share, packing, &halo.points);
        let labels: Vec<_> = state.functions.iter().map(|function| function.label).collect();
        let tables = |(&label, strip): (_, &Strip<T>)| {
            Some(GaugeTables::new(system.gauge.clone()?, &system.grid, label, strip.blocks()))
        };
        let gauge = labels.iter().zip(&state.strips).filter_map(tables).collect();
        let coefficients =
            within(&pool, |parallel| Coefficients::new(potential, &state, &scheme, parallel));
        Ok(Self {
            step: 0,
            monitors: Monitors::new(&system, boundary_data.as_deref()),
            boundary_data,
            labels,
            edges: EdgeConditions::default(),
            source: SourceTerms::default(),
            jumps: JumpTerms::default(),
            tabulated: None,
            gauge,
            probes: Probes::default(),
            row_maker: RowMaker::new(&system, state.share.modes.clone()),
            state,
            system,
            scheme,
            coefficients,
            halo,
            steps_per_sweep,
            sweeps_per_exchange,
            thread_teams,
            pool,
            samples: Vec::new(),
            next_row: 0,
            inspected_step: 0,
            failure: None,
        })
    }

    pub fn start(&mut self, ranks: &RankGrid, data: Option<&dyn InitialData>) -> Result<()> {
        self.state.set_initial_data(data);
        self.refresh_derived(ranks)?;
        let mut buffer = SampleBuffer::default();
        let (setting, mut scratch) = ((&*self.system, &self.scheme), JumpScratch::default());
        let is_sharp = self.system.sharp_source().is_some() && !self.labels.is_empty();
        if is_sharp {
            self.jumps.cover(&self.state, &self.scheme, 0..0);
        }
        let labels = self.labels.chunks(self.scheme.packing.functions());
        for (strip, labels) in self.state.strips.iter_mut().zip(labels) {
            let tile = Tile { strip, points: self.state.share.points.clone() };
            let jump = is_sharp
                .then(|| self.jumps.on_row(setting, (labels, &tile.points), 0, &mut scratch));
            self.probes.read(setting, (labels, &tile), (0, jump.flatten().as_ref()), &mut buffer);
        }
        buffer.empty_into(&mut self.state, &mut self.samples);
        self.monitor(ranks);
        Ok(())
    }

    pub fn resume(&mut self, ranks: &RankGrid, step: u64, history: MonitorHistory) -> Result<()> {
        (self.step, self.inspected_step) = (step, step);
        self.next_row = step / self.system.schedule.steps_per_row + 1;
        self.monitors.history = history;
        self.refresh_derived(ranks)
    }

    /// Renews the halo, the coefficients and the observers' stencils after the state was replaced.
    fn refresh_derived(&mut self, ranks: &RankGrid) -> Result<()> {
        self.halo.exchange(ranks, &mut self.state);
        within(&self.pool, |parallel| self.coefficients.move_to(&self.scheme, self.step, parallel));
        ranks.world.all_ok(self.probes.place(&self.system, &self.state.share.points, 0))
    }

    pub fn advance(&mut self, ranks: &RankGrid, steps: u64) {
        let (end, every) = (self.step + steps, self.system.schedule.steps_per_monitor);
        while self.step < end {
            let allowed = (end - self.step).min(every - self.step % every);
            let steps = allowed.min(self.steps_per_sweep as u64) as usize;
            let sweeps = (allowed / steps as u64).min(self.sweeps_per_exchange as u64) as usize;
            for later in (0..sweeps).rev() {
                // The later sweeps need this one to have stepped a part of the halo too.
                let widen =
                    |points: Range<usize>, _| self.scheme.domain_of_dependence(&points, steps);
                let points = (0..later).fold(self.state.share.points.clone(), widen);
                if !self.state.functions.is_empty() {
                    self.sweep(points, steps);
                }
                self.step += steps as u64;
            }
            self.halo.exchange(ranks, &mut self.state);
            if self.step.is_multiple_of(every) {
                self.monitor(ranks);
            }
        }
    }

    pub fn sweep(&mut self, points: Range<usize>, steps: usize) {
        let (system, scheme, first_step) = (&*self.system, &self.scheme, self.step);
        let (end, has_data) = (first_step + steps as u64, self.boundary_data.is_some());
        let conditions = self.edges.penalties((system, scheme), first_step, has_data);
        let is_sharp = system.sharp_source().is_some();
        if is_sharp {
            self.jumps.cover(&self.state, scheme, first_step..end);
        } else if let Some(source) = &system.source {
            self.source.cover(&**source, &self.state, scheme, first_step..end);
        }
        if !system.background.is_stationary() {
            let placed = self.probes.place(system, &self.state.share.points, first_step + 1);
            self.failure = self.failure.take().or(placed.err());
        }
        within(&self.pool, |parallel| {
            let gauge_tables = self.gauge.iter_mut().collect();
            for_each(gauge_tables, parallel, |tables| {
                tables.cover((system, scheme), first_step..end, parallel)
            });
            let task = SweepContext {
                system,
                sweep: Sweep { scheme, points, steps },
                first_step,
                labels: &self.labels,
                coefficients: &self.coefficients,
                conditions: &conditions,
                boundary_data: self.boundary_data.as_deref(),
                source: (system.source.is_some() && !is_sharp).then_some(&self.source),
                jumps: is_sharp.then_some(&self.jumps),
                tabulated: self.tabulated.as_ref(),
                gauge: &self.gauge,
                probes: &self.probes,
            };
            task.run(&mut self.state.strips, &mut self.thread_teams);
            self.coefficients.move_to(scheme, end, parallel);
        });
        for worker in self.thread_teams.workers() {
            worker.buffer.empty_into(&mut self.state, &mut self.samples);
        }
    }

    fn monitor(&mut self, ranks: &RankGrid) {
        let System { background, grid, schedule, .. } = &*self.system;
        let (step, t) = (self.step, schedule.time(self.step));
        let finite = within(&self.pool, |parallel| {
            self.monitors.sample(&self.state, &self.scheme, &self.coefficients, step, parallel)
        });
        self.inspected_step = step;
        if self.failure.is_none() && ranks.world.is_root() && !background.is_stationary() {
            let before = schedule.time(step.saturating_sub(1));
            self.failure = schedule.check_slicing(background, grid, before, t).err();
        }
        if self.failure.is_none() && !finite {
            self.failure = self.state.check_finite(t).err();
        }
    }

    pub fn monitors_now(&self, ranks: &RankGrid) -> Option<MonitorSample> {
        self.monitors.glance(&ranks.world, &self.state, &self.scheme, &self.coefficients, self.step)
    }

    pub fn collect(&mut self, ranks: &RankGrid, warnings: &mut Warnings) -> Result<Rows> {
        let schedule = &self.system.schedule;
        let due = self.step >= self.inspected_step + STEPS_PER_INSPECTION
            || self.step == schedule.end_step;
        if self.failure.is_none() && due {
            self.inspected_step = self.step;
            self.failure = self.state.check_finite(schedule.time(self.step)).err();
        }
        // The run has begun, so even a bad slicing is now a failure rather than bad input.
        let failure = self.failure.take().map(Error::numerical);

        let rows = self.next_row..self.step / schedule.steps_per_row + 1;
        self.next_row = rows.end;
        let steps: Vec<u64> = rows.map(|row| row * schedule.steps_per_row).collect();
        let make =
            || self.row_maker.make(&self.system, &steps, &self.samples, ranks.world.is_root());
        let waveforms = ranks.world.all_ok(failure.map_or_else(make, Err))?;
        self.samples.clear();
        let monitors = self.monitors.collect(&self.system, &ranks.world, warnings);
        Ok(Rows { waveforms, monitors })
    }
}

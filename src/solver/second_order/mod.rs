//! The second order of an evolution. Each child is a linear mode with a given forcing.
//!
//! A step of the children needs the source at the steps around it. So a copy of the parents that
//! drive this rank's children runs a few steps ahead, and the first order itself is left as it is.
//! Ranks with other modes exchange nothing but the parents' state at the start.

mod infinity;
mod restart;
mod source;

use std::ops::Range;
use std::sync::Arc;

use rayon::ThreadPool;

use super::engine::{Engine, within};
use super::state::State;
use super::sweep::ThreadTeams;
use super::{FunctionIndex, Observer, ObserverPlace, RowParts, System};
use crate::error::{Context, Error, Result};
use crate::numerics::{BlockTable, JET_PAIRS, MARGIN, MAX_ORDER, Packing};
use crate::parallel::{Layout, RankGrid};
use crate::physics::Mode;
use crate::physics::second_order::driving_pairs;
use infinity::AtInfinity;
pub use restart::{CHILD_MEMORY, CHILD_PLANES};
use source::QuadraticSource;

/// The most steps in a sweep of the children. Each holds one more sample of the source.
const STEPS_PER_SWEEP: usize = 4;

/// The kernel rounds values below 1e-136 away, and the square of this must lie well above that.
const SMALLEST_PARENT: f64 = 1e-50;

/// The second-order modes of a system.
pub struct Children {
    pub modes: Vec<Mode>,
    /// The pairs of parents that drive them, summed over the children.
    pub couplings: usize,
    /// The distinct triples of l and parity among those.
    pub radial_factors: usize,
}

impl Children {
    /// The real functions of each.
    pub fn costs(&self) -> Vec<usize> {
        self.modes.iter().map(|mode| mode.parts()).collect()
    }

    pub fn functions(&self) -> usize {
        self.costs().iter().sum()
    }

    /// About how many doubles they take at each point, if the parents have this many functions.
    pub(super) fn numbers(&self, parents: usize) -> usize {
        let of_child = 4 + MAX_ORDER + STEPS_PER_SWEEP;
        of_child * self.functions() + 6 * parents + JET_PAIRS.len() * self.radial_factors
    }
}

pub struct SecondOrder {
    parents: Engine<f64>,
    children: Engine<f64>,
    source: QuadraticSource,
    infinity: AtInfinity,
    steps_per_sweep: usize,
    /// Without them there are no halos to exchange.
    has_neighbours: bool,
    /// The samples before the present step, as a checkpoint has given them.
    restored: Option<State<f64>>,
    restored_memory: Vec<[f64; CHILD_MEMORY]>,
    pool: Option<Arc<ThreadPool>>,
}

impl System {
    /// The same equation and grid for other modes, in vacuum and without a gauge.
    fn for_modes(&self, modes: Vec<Mode>, observers: Vec<Observer>) -> Arc<Self> {
        Arc::new(Self {
            equation: self.equation.clone(),
            background: self.background.clone(),
            schedule: self.schedule.clone(),
            functions: FunctionIndex::new(&modes),
            modes,
            observers,
            added_potential: None,
            source: None,
            gauge: None,
            children: None,
            ..*self
        })
    }
}

impl SecondOrder {
    pub fn new(system: &System, all: &Children, ranks: &RankGrid, threads: usize) -> Result<Self> {
        let layout = ranks.layout.for_modes(&all.costs());
        let share = layout.share(ranks.world.rank());
        let own = &all.modes[share.modes.clone()];
        let pairs = own.iter().flat_map(|&child| driving_pairs(&system.modes, child));
        let mut drivers: Vec<Mode> = pairs.flatten().map(|parent| parent.mode).collect();
        drivers.sort_unstable();
        drivers.dedup();

        let functions = own.iter().chain(&drivers).map(|mode| mode.parts()).sum();
        let threads = ThreadTeams::<f64>::useful(threads, functions, share.points.len());
        let pool =
            (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
        let pool = pool.transpose().context("starting threads")?.map(Arc::new);

        let scheme = system.scheme::<f64>(Packing::Points);
        let width = system.grid.points().div_ceil(layout.radial_ranks());
        let steps_per_sweep = scheme.steps_per_sweep(width).min(STEPS_PER_SWEEP);
        let depth = steps_per_sweep * scheme.reach() + MARGIN;
        let engine = |system: Arc<System>, layout: Layout, depth: usize| {
            let (ranks, equation) =
                (RankGrid { world: ranks.world.clone(), layout }, system.equation.clone());
            Engine::<f64>::new(system, equation, None, &ranks, (threads, Some(depth)))
        };
        let of_drivers = layout.with_all_modes_on(ranks.world.rank(), drivers.len());
        let parents = engine(system.for_modes(drivers, Vec::new()), of_drivers, depth + MARGIN)?;
        let observer = Observer { name: "infinity".into(), place: ObserverPlace::Infinity };
        let children = engine(system.for_modes(all.modes.clone(), vec![observer]), layout, depth)?;

        let sampled = scheme.domain_of_dependence(&share.points, steps_per_sweep);
        Ok(Self {
            source: QuadraticSource::new(
                [&parents.state, &children.state],
                &scheme,
                sampled,
                threads,
            ),
            infinity: AtInfinity::new(system, &children.state, &scheme),
            parents,
            children,
            steps_per_sweep,
            has_neighbours: ranks.layout.radial_ranks() > 1,
            restored: None,
            restored_memory: Vec::new(),
            pool,
        })
    }

    pub fn threads(&self) -> usize {
        self.pool.as_ref().map_or(1, |pool| pool.current_num_threads())
    }

    /// Collective. Starts the children from zero, and the parents from the `first` order.
    pub fn start(&mut self, ranks: &RankGrid, first: &State<f64>) -> Result<()> {
        let [size] = ranks.world.largest([self.copy_parents(ranks, first, 0)?]);
        if 0.0 < size && size < SMALLEST_PARENT {
            let message = format!(
                "the square of data of size {size:.1e} would lose digits; use at least {SMALLEST_PARENT:e}"
            );
            return Err(Error::key("second_order", message));
        }
        self.children.start(ranks, None)?;
        self.sample(Some(ranks), self.children.scheme.sampled_steps(0));
        self.infinity.observe(0, &self.children);
        Ok(())
    }

    /// It talks to radial neighbours only.
    pub fn advance(&mut self, ranks: &RankGrid, steps: u64) {
        match self.pool.clone().filter(|_| !self.has_neighbours) {
            // This spares two hand-overs to the threads in each step.
            Some(pool) => pool.install(|| self.take_steps(None, steps)),
            None => self.take_steps(Some(ranks), steps),
        }
    }

    fn take_steps(&mut self, ranks: Option<&RankGrid>, steps: u64) {
        let end = self.children.step + steps;
        while self.children.step < end {
            let (first, scheme) = (self.children.step, &self.children.scheme);
            let steps = first..end.min(first + self.steps_per_sweep as u64);
            let sampled =
                scheme.sampled_steps(first).start..scheme.sampled_steps(steps.end - 1).end;
            self.sample(ranks, sampled);
            step_to(&mut self.children, steps.end, ranks, &self.pool);
            for step in steps {
                self.infinity.integrate(step, &self.children.scheme);
                self.infinity.observe(step + 1, &self.children);
            }
        }
    }

    /// Holds the source at these steps, and takes the parents to the last of them.
    fn sample(&mut self, ranks: Option<&RankGrid>, steps: Range<u64>) {
        let Self { parents, children, source, infinity, pool, .. } = self;
        let mut fluxes = Vec::new();
        children.tabulated.get_or_insert_default().cover(steps.clone(), |step, spare| {
            step_to(parents, step, ranks, pool);
            let mut table: BlockTable = spare.unwrap_or_else(|| source.empty_table());
            let (scheme, strips) = (&parents.scheme, &parents.state.strips);
            fluxes
                .push(within(pool, |parallel| source.sample(scheme, strips, &mut table, parallel)));
            table
        });
        let mut fluxes = fluxes.into_iter();
        infinity.fluxes.cover(steps, |_, _| fluxes.next().expect("both hold the same steps"));
    }

    /// Adds this rank's parts to the first order's new rows.
    pub fn collect(&mut self, rows: &mut RowParts) -> Result<()> {
        let time = self.children.state.system.schedule.time(self.children.step);
        let result = self.children.state.check_finite(time);
        let result = result.and_then(|()| self.infinity.add_rows(&mut self.children, rows));
        result.map_err(|error| error.at("at second order"))
    }
}

/// Takes an engine to a step in one sweep, and renews its halo if there are other `ranks`.
fn step_to(
    engine: &mut Engine<f64>,
    step: u64,
    ranks: Option<&RankGrid>,
    pool: &Option<Arc<ThreadPool>>,
) {
    let steps = (step - engine.step) as usize;
    if steps > 0 && !engine.state.functions.is_empty() {
        within(pool, |_| engine.sweep(engine.state.share.points.clone(), steps));
        ranks.into_iter().for_each(|ranks| engine.halo.exchange(ranks, &mut engine.state));
    }
    engine.step = step;
}

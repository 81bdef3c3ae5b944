//! The kernel's coefficients on one rank, from the background's wave operator:
//!
//! ```text
//! a₁ = c1    a₂ = c2    a₃ = c3 + κ    a₄ = c4 − κ c1    a₅ = −α² V − κ a₃
//! ```
//!
//! a₁ and a₂ are stored times [`Scheme::per_difference`]. Only a₅ depends on the mode. Where the
//! slicing changes in time, all are sampled once a step.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::state::State;
use super::step_samples::StepSamples;
use super::{PotentialIn, System};
use crate::geometry::OperatorSampler;
use crate::math::DoubleDouble;
use crate::numerics::{Blended, LANES, Number, Packing, ROWS, Row, Scheme, Terms};
use crate::physics::Mode;

/// The rows of a profile that are set up together; their temporary values stay in the cache.
const BATCH: usize = 64;

/// The coefficients at one time, from the rank's first block on.
struct CoefficientTable<T> {
    /// The profiles a₁ to a₄.
    shared: Vec<[Row<T>; 4]>,
    /// a₅, for each of the [`Evaluator::potentials`].
    own: Vec<Vec<Row<T>>>,
}

pub struct Coefficients<T> {
    evaluator: Evaluator<T>,
    /// For each strip, the place of its a₅ in a table.
    potential_of: Vec<usize>,
    /// At the present step.
    now: CoefficientTable<T>,
    /// How many blocks, from the first on, change in time.
    changing: usize,
    samples: StepSamples<CoefficientTable<T>>,
}

/// What makes a table.
struct Evaluator<T> {
    potential: Arc<dyn PotentialIn<T>>,
    system: Arc<System>,
    packing: Packing,
    first_block: usize,
    /// The distinct lists of modes that strips have. V ignores m, which is 0 here.
    potentials: Vec<Vec<Mode>>,
    /// For each batch of a time-dependent slicing in double precision.
    samplers: Vec<OperatorSampler>,
}

/// Each l and parity among some modes, as its mode with m = 0.
pub fn distinct_potentials(modes: &[Mode]) -> Vec<Mode> {
    let mut distinct: Vec<_> = modes.iter().map(|&mode| Mode { m: 0, ..mode }).collect();
    distinct.sort_unstable();
    distinct.dedup();
    distinct
}

impl<T: Number> Coefficients<T> {
    /// For the strips of a state, at t = 0. It uses the current thread pool if `parallel`.
    pub fn new(
        potential: Arc<dyn PotentialIn<T>>,
        state: &State<T>,
        scheme: &Scheme<T>,
        parallel: bool,
    ) -> Self {
        let (system, packing) = (state.system.clone(), scheme.packing);
        let blocks = state.strips.first().map_or(0..0, |strip| strip.blocks());
        let modes_of = |strip: usize| -> Vec<Mode> {
            state.functions_of(strip).iter().map(|f| Mode { m: 0, ..f.label.mode }).collect()
        };
        let of_strips: Vec<_> = (0..state.strips.len()).map(modes_of).collect();
        let mut potentials = of_strips.clone();
        potentials.sort_unstable();
        potentials.dedup();
        let place = |modes| potentials.partition_point(|other| other < modes);
        let potential_of = of_strips.iter().map(place).collect();

        let changes = |&block: &usize| {
            let first = packing.points_of(block..block + 1).start.min(system.grid.cells);
            !system.background.is_stationary_at(system.grid.x(first))
        };
        let changing = blocks.clone().take_while(changes).count();
        let (first_block, samplers) = (blocks.start, Vec::new());
        let mut evaluator =
            Evaluator { potential, system, packing, first_block, potentials, samplers };
        if changing > 0 && T::WORDS == 1 {
            let rows = blocks.len() * packing.profile_rows();
            let sampler = |first: usize| {
                let xs: Vec<f64> = evaluator.coordinates(first..rows.min(first + BATCH)).collect();
                OperatorSampler::new(&evaluator.system.background, &xs)
            };
            evaluator.samplers = (0..rows).step_by(BATCH).map(sampler).collect();
        }
        let mut now = evaluator.empty_table(blocks.len());
        evaluator.fill(&mut now, scheme, T::of(0.0), parallel);
        evaluator.samplers.truncate((changing * packing.profile_rows()).div_ceil(BATCH));
        Self { evaluator, potential_of, now, changing, samples: StepSamples::default() }
    }

    /// Makes ready for the step from `step`.
    pub fn move_to(&mut self, scheme: &Scheme<T>, step: u64, parallel: bool) {
        let Self { evaluator, now, changing: changing @ 1.., samples, .. } = self else { return };
        samples.cover(scheme.sampled_steps(step), |step, spare| {
            let mut table = spare.unwrap_or_else(|| evaluator.empty_table(*changing));
            let t = evaluator.system.schedule.precise_time(step);
            evaluator.fill(&mut table, scheme, t, parallel);
            table
        });
        let CoefficientTable { shared, own } = samples.at(step);
        now.shared[..shared.len()].copy_from_slice(shared);
        now.own.iter_mut().zip(own).for_each(|(now, own)| now[..own.len()].copy_from_slice(own));
    }

    /// a₁ to a₄ at a point.
    #[inline(always)]
    pub fn shared_at(&self, point: usize) -> [T; 4] {
        let (row, lane) = self.evaluator.packing.in_profile(self.evaluator.first_block, point);
        let [a1, a2, a3, a4] = &self.now.shared[row];
        [a1.get(lane), a2.get(lane), a3.get(lane), a4.get(lane)]
    }

    /// a₅ of all `N` functions of a strip at a point.
    #[inline(always)]
    pub fn own_at<const N: usize>(&self, strip: usize, point: usize) -> [T; N] {
        let packing = Packing::holding(N);
        let place = packing.block_of(point) - self.evaluator.first_block;
        let row = &self.now.own[self.potential_of[strip]][place * ROWS + point % ROWS];
        std::array::from_fn(|function| row.get(packing.lane(point, function)))
    }

    /// The master equation on some blocks of a strip, for the step that [`move_to`](Self::move_to)
    /// made ready.
    pub fn terms<'a>(
        &'a self,
        (scheme, step): (&Scheme<T>, u64),
        (strip, blocks): (usize, Range<usize>),
        scratch: &'a mut ChangeScratch<T>,
    ) -> Terms<'a, T> {
        let (own, rows) = (self.potential_of[strip], scheme.packing.profile_rows());
        let [first, end] = [blocks.start, blocks.end].map(|b| b - self.evaluator.first_block);
        let terms = Terms {
            shared: &self.now.shared[first * rows..],
            own: &self.now.own[own][first * ROWS..],
            ..Terms::default()
        };
        let end = end.min(self.changing);
        if first >= end {
            return terms;
        }
        let (steps, blend) = (scheme.sampled_steps(step), &scheme.blends(step).later_terms);
        let ChangeScratch { holds, shared: shared_changes, own: own_changes } = scratch;
        let held = holds.replace(((step, first, end), own));
        if held.is_none_or(|(place, _)| place != (step, first, end)) {
            let part = |table: &'a CoefficientTable<T>| &table.shared[first * rows..end * rows];
            let samples = self.samples.parts(steps.clone(), |table| part(table).as_flattened());
            scheme.blend_rows(blend, &samples, shared_changes);
        }
        if held != *holds {
            let samples = self.samples.parts(steps, |t| &t.own[own][first * ROWS..end * ROWS]);
            scheme.blend_rows(blend, &samples, own_changes);
        }
        Terms { shared_changes, own_changes, ..terms }
    }
}

/// One thread's later Taylor terms of the coefficients, which the next strip may share.
#[derive(Default)]
pub struct ChangeScratch<T> {
    /// Their step and the ends of their blocks, and which a₅ it is.
    holds: Option<((u64, usize, usize), usize)>,
    shared: Vec<Blended<T>>,
    own: Vec<Blended<T>>,
}

impl<T: Number> Evaluator<T> {
    fn empty_table(&self, blocks: usize) -> CoefficientTable<T> {
        CoefficientTable {
            shared: vec![Default::default(); blocks * self.packing.profile_rows()],
            own: self.potentials.iter().map(|_| vec![Row::default(); blocks * ROWS]).collect(),
        }
    }

    /// The x in each lane of some rows of a profile. Those beyond an edge repeat it, and are unused.
    fn coordinates<X: Number>(&self, rows: Range<usize>) -> impl Iterator<Item = X> {
        let (grid, first) = (self.system.grid, self.first_block * self.packing.profile_rows());
        let points = rows.flat_map(move |row| self.packing.profile_points(first + row));
        points.map(move |point| grid.x(point.min(grid.cells)))
    }

    fn fill(&self, table: &mut CoefficientTable<T>, scheme: &Scheme<T>, t: T, parallel: bool) {
        let (functions, mass) = (self.packing.functions(), self.system.background.mass());
        let mut own: Vec<_> =
            table.own.iter_mut().map(|a5| a5.chunks_mut(BATCH * functions)).collect();
        let batches = (table.shared.chunks_mut(BATCH).enumerate())
            .map(|batch| (batch, own.iter_mut().flat_map(Iterator::next).collect::<Vec<_>>()));
        for_each(batches.collect(), parallel, |((batch, shared), own)| {
            let radial = self.evaluate(scheme, t, batch, shared);
            let add = self.added_potential(batch * BATCH..batch * BATCH + shared.len());
            let fill = |mode, a5: &mut [Row<T>]| {
                self.potential.fill(scheme, mode, mass, shared, &radial, a5);
                add.iter().for_each(|add| add(mode, a5));
            };
            let mut profiles = Vec::new();
            for (modes, a5) in self.potentials.iter().zip(own) {
                if functions == 1 {
                    fill(modes[0], a5);
                    continue;
                }
                profiles.resize(shared.len(), Row::default());
                for (lane, &mode) in modes.iter().enumerate() {
                    if lane == 0 || mode != modes[lane - 1] {
                        fill(mode, &mut profiles);
                    }
                    for (rows, profile) in a5.as_chunks_mut::<ROWS>().0.iter_mut().zip(&profiles) {
                        (0..ROWS).for_each(|row| rows[row].set(lane, profile.get(row)));
                    }
                }
            }
        });
    }

    /// What takes α² dV from a₅ on some rows of a profile, if a potential is added.
    fn added_potential(&self, rows: Range<usize>) -> Option<impl Fn(Mode, &mut [Row<T>])> {
        let potential = self.system.added_potential.as_ref()?;
        let operator = |x| self.system.background.operator(DoubleDouble::default(), x);
        let operators: Vec<_> = self.coordinates(rows).map(operator).collect();
        Some(move |mode: Mode, a5: &mut [Row<T>]| {
            for (place, operator) in operators.iter().enumerate() {
                let (row, lane) = (&mut a5[place / LANES], place % LANES);
                row.set(lane, row.get(lane) - T::of_wide(potential.weighted(mode.l, operator)));
            }
        })
    }

    /// Sets a₁ to a₄ on one batch, and returns α²/r² and 1/r.
    fn evaluate(
        &self,
        scheme: &Scheme<T>,
        t: T,
        batch: usize,
        shared: &mut [[Row<T>; 4]],
    ) -> Vec<[Row<T>; 2]> {
        let mut radial = vec![[Row::default(); 2]; shared.len()];
        let Some(sampler) = self.samplers.get(batch) else {
            let xs = self.coordinates(batch * BATCH..batch * BATCH + shared.len());
            for (place, x) in xs.enumerate() {
                let values = self.system.background.operator(t, x).coefficients();
                let (row, lane) = (place / LANES, place % LANES);
                store(values, scheme, lane, &mut shared[row], &mut radial[row]);
            }
            return radial;
        };
        let mut planes = [[[0.0; LANES]; BATCH]; 6];
        sampler.sample(t.value(), planes.each_mut().map(|plane| plane.as_flattened_mut()));
        scheme.vectorised(
            #[inline(always)]
            || {
                let [c1, c2, c3, c4, weight, inverse_radius] = &planes;
                for (row, (shared, radial)) in shared.iter_mut().zip(&mut radial).enumerate() {
                    for lane in 0..LANES {
                        let at = |plane: &[[f64; LANES]; BATCH]| T::of(plane[row][lane]);
                        let values =
                            [at(c1), at(c2), at(c3), at(c4), at(weight), at(inverse_radius)];
                        store(values, scheme, lane, shared, radial);
                    }
                }
            },
        );
        radial
    }
}

/// Runs `work` on each item, on the current thread pool if `parallel`.
pub fn for_each<I: Send>(items: Vec<I>, parallel: bool, work: impl Fn(I) + Send + Sync) {
    if parallel { items.into_par_iter().for_each(work) } else { items.into_iter().for_each(work) }
}

/// Stores c1 to c4, α²/r² and 1/r of one lane as the kernel needs them.
#[inline(always)]
fn store<T: Number>(
    values: [T; 6],
    scheme: &Scheme<T>,
    lane: usize,
    shared: &mut [Row<T>; 4],
    radial: &mut [Row<T>; 2],
) {
    let [c1, c2, c3, c4, weight, inverse_radius] = values;
    shared[0].set(lane, c1 * scheme.per_difference);
    shared[1].set(lane, c2 * scheme.per_difference);
    shared[2].set(lane, c3 + scheme.damping);
    shared[3].set(lane, c4 - c1 * scheme.damping);
    radial[0].set(lane, weight);
    radial[1].set(lane, inverse_radius);
}

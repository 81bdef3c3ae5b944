//! A sharp source, as the corrections that its jump makes to a step and to what is read after it.
//!
//! None depends on the fields, so the stable step is that of a run without a source.

use std::collections::BTreeMap;
use std::ops::Range;

use num_complex::Complex64;

use super::state::{Label, State};
use super::step_samples::StepSamples;
use super::{Equation, Grid, JumpSample, PotentialIn, SharpSource, System};
use crate::geometry::{Background, WaveOperator};
use crate::math::lagrange::Interpolator;
use crate::math::power_series::{TERMS, powers};
use crate::numerics::jump::{
    COEFFICIENT_TERMS, Corrections, Jump, JumpEquation, JumpPlace, LanePolynomial, Lanes,
    add_scaled, weighted,
};
use crate::numerics::{Forcing, LANES, MARGIN, Number, ROWS, Row, Scheme, Strip, V, Y};
use crate::physics::Mode;

/// The coefficients' series are those of the polynomial through this many grid points.
const NODES: usize = 12;
/// A rank forgets the wave operators that it has found once it has this many.
const MOST_OPERATORS: usize = 4096;

/// The jump at one time, as far as all functions share it.
struct SharedJump {
    place: JumpPlace,
    equation: JumpEquation,
    nodes: Interpolator<f64, COEFFICIENT_TERMS>,
    /// α²/r² and 1/r at each of them.
    radial: Vec<[f64; 2]>,
    sample: JumpSample,
}

impl Grid {
    pub fn jump_place(&self, x: f64) -> JumpPlace {
        let spacing = self.spacing::<f64>();
        JumpPlace { index: (x - self.inner) / spacing, spacing }
    }
}

impl SharedJump {
    fn new(
        grid: &Grid,
        (x, sample): (f64, JumpSample),
        mut operator_at: impl FnMut(usize) -> WaveOperator<f64>,
    ) -> Self {
        let place = grid.jump_place(x);
        let nodes = Interpolator::uniform(grid.points(), place.spacing, NODES, place.index);
        let operators: Vec<_> = nodes.window().map(&mut operator_at).collect();
        let fixed = nodes.apply_each(|point| {
            let o = &operators[point - nodes.window().start];
            [o.c1, o.c2, o.c3, o.c4]
        });
        let radial = operators.iter().map(|o| [o.potential_weight, o.inverse_radius]).collect();
        Self { place, equation: JumpEquation::new(sample.path, fixed), nodes, radial, sample }
    }

    /// W = α² V at each node, for the mode in each lane.
    fn potentials(&self, equation: &dyn Equation, mass: f64, modes: &[Mode]) -> Vec<Lanes> {
        let at = |&[weight, inverse_radius]: &[f64; 2]| {
            let potential = |&mode| PotentialIn::<f64>::at(equation, mode, mass, inverse_radius);
            std::array::from_fn(|lane| modes.get(lane).map_or(0.0, |mode| weight * potential(mode)))
        };
        self.radial.iter().map(at).collect()
    }

    /// `fill` sets the lanes of one term of the data, given its place among a mode's.
    #[inline(always)]
    fn solve(&self, potentials: &[Lanes], fill: impl Fn(usize, &mut Lanes)) -> Jump {
        let mut series = [[0.0; LANES]; COEFFICIENT_TERMS];
        for ((_, weights), potential) in self.nodes.weights().zip(potentials) {
            for (sum, &weight) in series.iter_mut().zip(weights) {
                add_scaled(sum, potential, weight);
            }
        }
        let mut data = [[[0.0; LANES]; TERMS]; 2];
        for (term, lanes) in data.as_flattened_mut().iter_mut().enumerate() {
            fill(term, lanes);
        }
        self.equation.solve(&series, &data)
    }
}

/// What all functions share in the step from one time.
struct JumpStep {
    shared: SharedJump,
    /// With c1 and c2 at each of its points.
    derivative: (Corrections, Vec<[f64; 2]>),
    after_step: Corrections,
    /// Those that any correction touches.
    points: Range<usize>,
}

/// A sharp source on one rank.
#[derive(Default)]
pub struct JumpTerms {
    steps: StepSamples<Option<JumpStep>>,
    operators: BTreeMap<usize, WaveOperator<f64>>,
}

/// One thread's jump of the functions of a strip.
#[derive(Default)]
pub struct JumpScratch<T> {
    /// The first function and the step that `jump` belongs to.
    solved: Option<(usize, u64)>,
    jump: Box<Jump>,
    /// The first function and the first node that `potentials` belong to.
    sampled: Option<(usize, usize)>,
    potentials: Vec<Lanes>,
    pub forcings: [Forcing<T>; 2],
}

/// The jumps of Z, Z' and ∂t Z on one slice.
pub struct JumpOnSlice {
    pub place: JumpPlace,
    fields: [LanePolynomial; 3],
}

impl JumpOnSlice {
    /// What takes a grid point's Z, Z' and ∂t Z to the outer or the inner side, if it is not there.
    pub fn continuation(&self, point: usize, is_outer: bool) -> Option<[Lanes; 3]> {
        let weights = self.place.continuation(point, is_outer)?;
        Some(self.fields.each_ref().map(|field| weighted(field, &weights)))
    }

    /// For a stored slice: of each mode, with its real and its imaginary part in the first two lanes.
    pub fn of_modes(
        source: &dyn SharpSource,
        (equation, background, grid): (&dyn Equation, &Background, &Grid),
        modes: &[Mode],
        t: f64,
    ) -> Option<Vec<Self>> {
        let sample = source.position(t).zip(source.jump(t, modes))?;
        let shared = SharedJump::new(grid, sample, |point| background.operator(0.0, grid.x(point)));
        let of_mode = |(&mode, data): (&Mode, &[Complex64; 2 * TERMS])| {
            let potentials = shared.potentials(equation, background.mass(), &[mode; 2]);
            let jump = shared.solve(&potentials, |term, lanes| {
                lanes[..2].copy_from_slice(&[data[term].re, data[term].im]);
            });
            Self { place: shared.place, fields: jump.fields(&powers(0.0), 0.0) }
        };
        Some(modes.iter().zip(&shared.sample.data).map(of_mode).collect())
    }
}

impl System {
    pub(super) fn sharp_source(&self) -> Option<&dyn SharpSource> {
        self.source.as_ref()?.sharp()
    }

    /// The points whose centred differences reach across a sharp source at a time.
    pub(super) fn points_at_jump(&self, t: f64) -> Range<usize> {
        let x = self.sharp_source().and_then(|source| source.position(t));
        let reach = self.method.order as usize / 2;
        x.map_or(0..0, |x| self.grid.jump_place(x).points_within(reach, self.grid.points()))
    }
}

impl JumpTerms {
    /// Holds what these steps and the slice after them need, and nothing older.
    pub fn cover<T: Number>(&mut self, state: &State<T>, scheme: &Scheme<T>, steps: Range<u64>) {
        let System { background, grid, schedule, modes, .. } = &*state.system;
        let Some(source) = state.system.sharp_source() else { return };
        let stored = scheme.packing.points_of(state.strips[0].blocks());
        if self.operators.len() > MOST_OPERATORS {
            self.operators.clear();
        }
        let mut operator_at = |point: usize| {
            *self.operators.entry(point).or_insert_with(|| background.operator(0.0, grid.x(point)))
        };
        self.steps.cover(steps.start..steps.end + 1, |step, _| {
            let (t, x) = (schedule.time(step), source.position(schedule.time(step))?);
            let points = grid.jump_place(x).points_within(MARGIN, grid.points());
            if points.end <= stored.start || stored.end <= points.start {
                return None;
            }
            let sample = source.jump(t, &modes[state.share.modes.clone()])?;
            let shared = SharedJump::new(grid, (x, sample), &mut operator_at);
            // A particle that is gone has left through the inner edge.
            let next = source.position(schedule.time(step + 1)).unwrap_or(f64::MIN);
            let after_step = scheme.corrections_after_step(shared.place, grid.jump_place(next));
            let derivative = scheme.derivative_corrections(shared.place);
            let operators = derivative.iter().map(|&(point, _)| operator_at(point));
            let factors = operators.map(|o| [o.c1, o.c2]).collect();
            Some(JumpStep { shared, derivative: (derivative, factors), after_step, points })
        });
    }

    /// The step's shared part, with the jump of these functions in `scratch`, if it is near `points`.
    fn solved<T: Number>(
        &self,
        (system, scheme): (&System, &Scheme<T>),
        (labels, points): (&[Label], &Range<usize>),
        step: u64,
        scratch: &mut JumpScratch<T>,
    ) -> Option<&JumpStep> {
        let is_near = |it: &&JumpStep| it.points.start < points.end && points.start < it.points.end;
        let found = self.steps.at(step).as_ref().filter(is_near)?;
        let (shared, first) = (&found.shared, labels[0].local);
        if scratch.solved.replace((first, step)) != Some((first, step)) {
            let sampled = (first, shared.nodes.window().start);
            if scratch.sampled.replace(sampled) != Some(sampled) {
                let modes: Vec<Mode> = labels.iter().map(|label| label.mode).collect();
                let mass = system.background.mass();
                scratch.potentials = shared.potentials(&*system.equation, mass, &modes);
            }
            let fill = |term: usize, lanes: &mut Lanes| {
                for (lane, label) in lanes.iter_mut().zip(labels) {
                    *lane = label.part(shared.sample.data[label.local_mode][term]);
                }
            };
            scheme.vectorised(
                #[inline(always)]
                || *scratch.jump = shared.solve(&scratch.potentials, fill),
            );
        }
        Some(found)
    }

    /// Sets the forcings of y and v in the step from `step`, for the `active` blocks of a strip.
    pub fn fill<T: Number>(
        &self,
        (system, scheme): (&System, &Scheme<T>),
        (labels, active): (&[Label], &Range<usize>),
        step: u64,
        scratch: &mut JumpScratch<T>,
    ) {
        let packing = scheme.packing;
        scratch.forcings.iter_mut().for_each(|forcing| forcing.blocks = 0..0);
        scheme.vectorised(
            #[inline(always)]
            || {
                let points = packing.points_of(active.clone());
                let found = self.solved((system, scheme), (labels, &points), step, scratch)?;
                let (corrections, factors) = &found.derivative;
                let blocks =
                    packing.blocks_of(&(corrections.first()?.0..corrections.last()?.0 + 1));
                for (forcing, field) in scratch.forcings.iter_mut().zip([Y, V]) {
                    (forcing.field, forcing.blocks) = (field, blocks.clone());
                    forcing.values.clear();
                    forcing.values.resize(blocks.len() * ROWS, Default::default());
                }
                for (stage, shares) in scheme.shares.iter().enumerate() {
                    let mut weights = powers(system.schedule.dt);
                    for (term, weight) in weights.iter_mut().enumerate() {
                        *weight *= shares.get(term).map_or(0.0, |share| share.value());
                    }
                    let [_, y, v] = scratch.jump.fields(&weights, system.damping);
                    for ((point, shape), &[c1, c2]) in corrections.iter().zip(factors) {
                        let (of_y, mut of_v) = (weighted(&v, shape), [0.0; LANES]);
                        add_scaled(&mut of_v, &of_y, c1);
                        add_scaled(&mut of_v, &weighted(&y, shape), c2);
                        let row = (packing.block_of(*point) - blocks.start) * ROWS + point % ROWS;
                        for (forcing, lanes) in scratch.forcings.iter_mut().zip([of_y, of_v]) {
                            let row = &mut forcing.values[row][stage];
                            match packing.functions() {
                                1 => row.set(packing.lane(*point, 0), T::of(lanes[0])),
                                _ => *row = Row::from_lanes(|lane| T::of(lanes[lane])),
                            }
                        }
                    }
                }
                Some(())
            },
        );
    }

    /// Completes that step: it corrects the dissipation, and moves the jump.
    pub fn finish<T: Number>(
        &self,
        (system, scheme): (&System, &Scheme<T>),
        (labels, active): (&[Label], &Range<usize>),
        step: u64,
        (strip, scratch): (&mut Strip<T>, &mut JumpScratch<T>),
    ) {
        let points = scheme.packing.points_of(active.clone());
        let Some(found) = self.solved((system, scheme), (labels, &points), step, scratch) else {
            return;
        };
        scheme.vectorised(
            #[inline(always)]
            || {
                let fields = scratch.jump.fields(&powers(system.schedule.dt), system.damping);
                for (point, shape) in found.after_step.iter().filter(|it| points.contains(&it.0)) {
                    for (field, jump) in fields.iter().enumerate() {
                        strip.add_all(field, *point, &weighted(jump, shape));
                    }
                }
            },
        );
    }

    /// The jump of these functions after `step` steps, if a row is due and it is near the points.
    pub fn on_row<T: Number>(
        &self,
        (system, scheme): (&System, &Scheme<T>),
        near: (&[Label], &Range<usize>),
        step: u64,
        scratch: &mut JumpScratch<T>,
    ) -> Option<JumpOnSlice> {
        if !step.is_multiple_of(system.schedule.steps_per_row) {
            return None;
        }
        let place = self.solved((system, scheme), near, step, scratch)?.shared.place;
        Some(JumpOnSlice { place, fields: scratch.jump.fields(&powers(0.0), 0.0) })
    }
}

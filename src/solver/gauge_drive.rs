//! What a prescribed value of the lapse or the shift adds to the rate of its gauge field.
//!
//! Only this term depends on t when the value does, so only it is sampled once a step.

use std::ops::Range;

use super::Grid;
use super::coefficients::for_each;
use super::gauge_terms::PACKING;
use super::step_samples::StepSamples;
use crate::math::expression::{BatchProgram, Expression};
use crate::numerics::{Forcing, LANES, MAX_ORDER, Number, ROWS, Row, Scheme};

/// The rows that one thread evaluates at a time.
const BATCH: usize = 512;
/// A smaller term is taken for zero, because products of it would be slow, subnormal numbers.
const NEGLIGIBLE: f64 = 1e-136;

/// The term is `weight` times the value, plus `constant`, in each lane of a row.
#[derive(Clone, Copy, Default)]
pub struct DriveRow {
    pub weight: [f64; LANES],
    pub constant: [f64; LANES],
}

pub struct Drive<T> {
    /// The value on each batch of rows; none if it is zero.
    programs: Vec<BatchProgram>,
    changes: bool,
    /// At each step if the term changes, and else at step 0. A term that is zero has no rows.
    samples: StepSamples<Vec<Row<T>>>,
}

impl<T: Number> Drive<T> {
    pub fn new(value: Option<&Expression>, grid: &Grid, blocks: &Range<usize>) -> Self {
        let rows = blocks.start * ROWS..blocks.end * ROWS;
        let program = |value: &Expression, first: usize| {
            let points =
                (first..rows.end.min(first + BATCH)).flat_map(|row| PACKING.profile_points(row));
            value.at_places(&Vec::from_iter(points.map(|point| grid.x(point.min(grid.cells)))))
        };
        let programs =
            |value| rows.clone().step_by(BATCH).map(|first| program(value, first)).collect();
        Self {
            programs: value.map(programs).unwrap_or_default(),
            changes: value.is_some_and(Expression::depends_on_time),
            samples: StepSamples::default(),
        }
    }

    /// Whether the term differs from step to step.
    pub fn changes(&self) -> bool {
        self.changes
    }

    /// Holds the samples of these steps. `at` gives the time and the weights of a step.
    pub fn cover<'a>(
        &mut self,
        steps: Range<u64>,
        has_fixed_weights: bool,
        at: impl Fn(u64) -> (f64, &'a [DriveRow]),
        parallel: bool,
    ) {
        self.changes |= !has_fixed_weights;
        let Self { programs, changes, samples } = self;
        samples.cover(if *changes { steps } else { 0..1 }, |step, spare| {
            let ((t, weights), mut rows) = (at(step), spare.unwrap_or_default());
            if programs.is_empty() {
                rows.clear();
                if *changes || weights.iter().any(|row| row.constant != [0.0; LANES]) {
                    rows.extend(weights.iter().map(|row| row.term(&[0.0; LANES])));
                }
                return rows;
            }
            rows.resize(weights.len(), Row::default());
            let batches = programs.iter().zip(rows.chunks_mut(BATCH).zip(weights.chunks(BATCH)));
            for_each(
                batches.collect(),
                parallel && programs.len() > 1,
                |(program, (rows, weights))| {
                    program.evaluate(t, |_, first, values| {
                        for (row, values) in (first / LANES..).zip(values.as_chunks().0) {
                            rows[row] = weights[row].term(values);
                        }
                    });
                },
            );
            rows
        });
    }

    /// Sets a forcing for the step from `step` on some blocks, which have these `rows`.
    pub fn set(
        &self,
        (scheme, step): (&Scheme<T>, u64),
        (blocks, rows): (Range<usize>, Range<usize>),
        forcing: &mut Forcing<T>,
    ) {
        let step = if self.changes { step } else { scheme.earlier_samples() };
        let mut samples = [None; MAX_ORDER];
        for (sample, step) in samples.iter_mut().zip(scheme.sampled_steps(step)) {
            *sample = self.samples.at(if self.changes { step } else { 0 }).get(rows.clone());
        }
        forcing.set_sampled(scheme, blocks, step, &samples[..scheme.integrator.order]);
    }
}

impl DriveRow {
    /// A value counts for nothing where its weight is zero, even if it is not finite there.
    #[inline(always)]
    fn term<T: Number>(&self, values: &[f64; LANES]) -> Row<T> {
        Row::from_lanes(|lane| {
            let (weight, part) = (self.weight[lane], self.weight[lane] * values[lane]);
            let is_void = (weight == 0.0) | (part.abs() < NEGLIGIBLE);
            T::of(self.constant[lane] + if is_void { 0.0 } else { part })
        })
    }
}

//! A source, in the form that a stage of the kernel takes.

use std::collections::VecDeque;
use std::ops::Range;

use super::halo::overlap;
use super::state::Label;
use super::{Source, SourceSample, System};
use crate::math::lagrange::uniform_weights;
use crate::numerics::{Forcing, Number, Scheme};
use crate::physics::Mode;

/// The weights of some samples of a function in a stage's value of it, given the stage's weights of
/// the Taylor coefficients and theirs of the samples.
pub fn sample_weights<T: Number>(stage: &[T], taylor: &[Vec<f64>]) -> Vec<f64> {
    let weight =
        |sample: usize| stage.iter().zip(taylor).map(|(w, row)| w.value() * row[sample]).sum();
    (0..taylor[0].len()).map(weight).collect()
}

/// A source, sampled once a step. Its Taylor series in a step comes from the polynomial through
/// as many neighbouring samples as the integrator's order.
pub struct SourceTerms {
    /// For each stage, the weights of those samples.
    weights: Vec<Vec<f64>>,
    /// The step of the oldest sample.
    first: i64,
    samples: VecDeque<Option<SourceSample>>,
}

impl SourceTerms {
    pub fn new<T: Number>(scheme: &Scheme<T>) -> Self {
        let order = scheme.integrator.order;
        let taylor = uniform_weights(order, (order / 2 - 1) as f64, order);
        let weights =
            scheme.integrator.stages.iter().map(|stage| sample_weights(&stage.taylor, &taylor));
        Self { weights: weights.collect(), first: 0, samples: VecDeque::new() }
    }

    /// The samples that the step from `step` uses.
    fn window(&self, step: u64) -> Range<i64> {
        let count = self.weights[0].len() as i64;
        step as i64 + 1 - count / 2..step as i64 + 1 + count / 2
    }

    /// Holds the samples for these steps, and no older ones.
    pub fn cover(
        &mut self,
        system: &System,
        source: &dyn Source,
        modes: &[Mode],
        steps: Range<u64>,
    ) {
        let needed = self.window(steps.start).start..self.window(steps.end - 1).end;
        let stale = (needed.start - self.first).clamp(0, self.samples.len() as i64);
        self.samples.drain(..stale as usize);
        self.first = needed.start;
        for step in needed.skip(self.samples.len()) {
            let t = system.schedule.time(step.unsigned_abs()).copysign(step as f64);
            self.samples.push_back(source.sample(t, modes));
        }
    }

    /// Fills in one function's forcing for the step from `step`, if any of it lies on `points`.
    /// `terms` is scratch for the samples.
    #[inline(always)]
    pub fn fill(
        &self,
        label: Label,
        step: u64,
        points: &Range<usize>,
        forcing: &mut Forcing,
        terms: &mut Vec<f64>,
    ) {
        const CHUNK: usize = 16;
        let window = self.window(step).map(|step| &self.samples[(step - self.first) as usize]);
        let present =
            window.enumerate().filter_map(|(place, sample)| Some((place, sample.as_ref()?)));
        let extents =
            present.clone().map(|(_, sample)| sample.first..sample.first + sample.shapes[0].len());
        let extent = extents.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
        if overlap(&extent, points).is_none() {
            forcing.points = 0..0;
            return;
        }
        // Whole vectors, padded with zeros.
        let width = extent.len().next_multiple_of(CHUNK);
        terms.clear();
        terms.resize(self.weights[0].len() * width, 0.0);
        for (place, sample) in present {
            let amplitudes = &sample.amplitudes[label.local_mode * sample.shapes.len()..];
            let term = &mut terms[place * width + sample.first - extent.start..];
            for (shape, &amplitude) in sample.shapes.iter().zip(amplitudes) {
                let amplitude = label.part(amplitude);
                term.iter_mut().zip(shape).for_each(|(term, value)| *term += amplitude * value);
            }
        }
        forcing.values.resize(self.weights.len() * width, 0.0);
        for (values, weights) in forcing.values.chunks_exact_mut(width).zip(&self.weights) {
            for (chunk, values) in values.as_chunks_mut::<CHUNK>().0.iter_mut().enumerate() {
                let mut sums = [0.0; CHUNK];
                for (weight, term) in weights.iter().zip(terms.chunks_exact(width)) {
                    sums.iter_mut()
                        .zip(term.as_chunks::<CHUNK>().0[chunk])
                        .for_each(|(sum, term)| *sum += weight * term);
                }
                *values = sums;
            }
        }
        forcing.stride = width;
        forcing.points = extent;
    }
}

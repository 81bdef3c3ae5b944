//! A source, in the form that a stage of the kernel takes.

use std::ops::Range;

use super::state::State;
use super::step_samples::StepSamples;
use super::{Source, SourceSample};
use crate::numerics::{Forcing, MAX_ORDER, Number, Packing, Row, Scheme, SeparableSample, V};

/// A source on one rank, sampled once a step.
#[derive(Default)]
pub struct SourceTerms<T> {
    samples: StepSamples<Option<SeparableSample<T>>>,
    /// The newest sample that did not vanish, with its step.
    newest: Option<(u64, SourceSample)>,
}

impl<T: Number> SourceTerms<T> {
    /// Holds the samples for these steps, and no older ones.
    pub fn cover(
        &mut self,
        source: &dyn Source,
        state: &State<T>,
        scheme: &Scheme<T>,
        steps: Range<u64>,
    ) {
        let modes = &state.system.modes[state.share.modes.clone()];
        let points = scheme.packing.points_of(state.strips[0].blocks());
        let first = scheme.sampled_steps(steps.start).start;
        let needed = first..scheme.sampled_steps(steps.end - 1).end;
        self.samples.cover(needed, |step, _| {
            let sample = source.sample(state.system.schedule.time(step), modes, &points)?;
            let is_at_rest = self.newest.as_ref().is_some_and(|(earlier, last)| {
                (earlier + 1, last.first, &last.shapes) == (step, sample.first, &sample.shapes)
            });
            let (_, sample) = self.newest.insert((step, sample));
            Some(SeparableSample { is_at_rest, ..packed(sample, state, scheme.packing) })
        });
    }

    /// Sets the forcing of the `active` blocks of a strip, for the step from `step`.
    pub fn fill(
        &self,
        (scheme, step): (&Scheme<T>, u64),
        (strip, active): (usize, &Range<usize>),
        forcing: &mut Forcing<T>,
    ) {
        let mut samples = [None; MAX_ORDER];
        let order = scheme.integrator.order;
        for (sample, step) in samples[..order].iter_mut().zip(step..) {
            // Before t = 0 a source is as it is then: zero, or static.
            *sample = self.samples.at(step.saturating_sub(scheme.earlier_samples())).as_ref();
        }
        forcing.field = V;
        forcing.set_separable(scheme, (strip, active), &samples[..order]);
    }
}

/// A sample with its numbers in the lanes that the strips have them in.
fn packed<T: Number>(
    SourceSample { first, shapes, amplitudes }: &SourceSample,
    state: &State<T>,
    packing: Packing,
) -> SeparableSample<T> {
    let blocks = packing.blocks_of(&(*first..first + shapes[0].len()));
    let profile = |shape: &Vec<f64>| {
        let mut rows = vec![Row::default(); blocks.len() * packing.profile_rows()];
        for (point, &value) in (*first..).zip(shape) {
            let (row, lane) = packing.in_profile(blocks.start, point);
            rows[row].set(lane, T::of(value));
        }
        rows
    };
    let of_strip = |strip: usize| {
        let functions = state.functions_of(strip);
        let amplitude = move |shape: usize, lane: usize| {
            let label = functions.get(lane % packing.functions())?.label;
            Some(label.part(amplitudes[label.local_mode * shapes.len() + shape]))
        };
        (0..shapes.len())
            .map(move |shape| Row::from_lanes(|lane| T::of(amplitude(shape, lane).unwrap_or(0.0))))
    };
    let (shapes, strips) = (shapes.iter().map(profile).collect(), 0..state.strips.len());
    let amplitudes = strips.flat_map(of_strip).collect();
    SeparableSample { shapes, amplitudes, blocks, is_at_rest: false }
}

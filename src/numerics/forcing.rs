//! Given terms in the rates of the fields.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::blend::{Blend, Blended};
use super::block::{Block, Packing, ROWS, Row, vectors};
use super::block_table::BlockTable;
use super::lanes::{Number, Vector};
use super::{MAX_ORDER, Scheme};

/// A term in the rate of one field during one step, on any run of blocks.
#[derive(Default)]
pub struct Forcing<T> {
    pub field: usize,
    pub blocks: Range<usize>,
    /// For each row of those blocks, its value in each stage. Unused if there are `resting` shapes.
    pub values: Vec<Blended<T>>,
    pub(super) resting: Vec<RestingShape<T>>,
}

/// A part of a forcing in which only the amplitude changes during the step.
#[derive(Default)]
pub(super) struct RestingShape<T> {
    /// On the forcing's blocks.
    profile: Vec<Row<T>>,
    /// In each stage.
    amplitudes: Blended<T>,
}

/// A term at one time, as a sum of shapes in x. Each function has its own amplitudes of them.
pub struct SeparableSample<T> {
    pub blocks: Range<usize>,
    /// Profiles on those blocks.
    pub shapes: Vec<Vec<Row<T>>>,
    /// For each strip and then each shape, the amplitude in each lane.
    pub amplitudes: Vec<Row<T>>,
    /// Whether the sample one step earlier had the same shapes on the whole grid.
    pub is_at_rest: bool,
}

impl<T: Number> Forcing<T> {
    /// Takes its values from samples that surround the step, for the `active` blocks of
    /// strip number `strip`. A missing sample is zero.
    pub fn set_separable(
        &mut self,
        scheme: &Scheme<T>,
        (strip, active): (usize, &Range<usize>),
        samples: &[Option<&SeparableSample<T>>],
    ) {
        let extents = samples.iter().flatten().map(|sample| sample.blocks.clone());
        let extent = extents.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
        self.blocks = extent.start.max(active.start)..extent.end.min(active.end);
        if self.blocks.is_empty() {
            return;
        }
        let (blend, packing) =
            (&scheme.blends(scheme.earlier_samples()).stage_values, scheme.packing);
        if let [Some(first), later @ ..] = samples
            && later.iter().all(|sample| sample.is_some_and(|sample| sample.is_at_rest))
        {
            let (count, rows) = (first.shapes.len(), packing.profile_rows());
            let skipped = (self.blocks.start - first.blocks.start) * rows;
            self.resting.resize_with(count, RestingShape::default);
            for (index, shape) in self.resting.iter_mut().enumerate() {
                shape.profile.clear();
                shape.profile.extend(&first.shapes[index][skipped..][..self.blocks.len() * rows]);
                let mut amplitudes: [&[Row<T>]; MAX_ORDER] = [&[]; MAX_ORDER];
                for (amplitude, sample) in amplitudes.iter_mut().zip(samples.iter().flatten()) {
                    *amplitude = &sample.amplitudes[strip * count + index..];
                }
                let sums = std::slice::from_mut(&mut shape.amplitudes);
                scheme.blend_into(blend, &amplitudes[..samples.len()], sums);
            }
            return;
        }
        self.resting.clear();
        self.values.resize(self.blocks.len() * ROWS, Blended::default());
        scheme.arch.dispatch(SeparableBlend { forcing: self, blend, packing, strip, samples });
    }

    /// Takes its values from the samples for the step from `step`, which hold all rows of `blocks`.
    pub fn set_sampled(
        &mut self,
        scheme: &Scheme<T>,
        blocks: Range<usize>,
        step: u64,
        samples: &[Option<&[Row<T>]>],
    ) {
        self.blocks = if samples.iter().any(Option::is_some) { blocks } else { 0..0 };
        self.resting.clear();
        let zeros = vec![Row::default(); self.blocks.len() * ROWS];
        let samples: Vec<_> = samples.iter().map(|sample| sample.unwrap_or(&zeros)).collect();
        scheme.blend_rows(&scheme.blends(step).stage_values, &samples, &mut self.values);
    }

    /// Adds `weight` times a stage's values to a block of the field.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &self,
        (simd, packing): (S, Packing),
        stage: usize,
        weight: T,
        (block, rows): (usize, &mut Block<T>),
    ) {
        let (place, weight) = (block - self.blocks.start, weight.splat(simd));
        if self.resting.is_empty() {
            let values = &self.values[place * ROWS..][..ROWS];
            for (row, output) in rows.iter_mut().enumerate() {
                for lane in vectors::<S>() {
                    let value = values[row][stage].load(simd, lane);
                    output.store::<S>(lane, value.mul_add(weight, output.load(simd, lane)));
                }
            }
        }
        for RestingShape { profile, amplitudes } in &self.resting {
            let profile = &profile[place * packing.profile_rows()..][..packing.profile_rows()];
            for lane in vectors::<S>() {
                let amplitude = amplitudes[stage].load(simd, lane) * weight;
                for (row, output) in rows.iter_mut().enumerate() {
                    let value = packing.load_profile(simd, |row| &profile[row], row, lane);
                    output.store::<S>(lane, value.mul_add(amplitude, output.load(simd, lane)));
                }
            }
        }
    }
}

impl<T: Number> Forcing<T> {
    /// Takes its values from one column of the samples for the step from `step`.
    pub fn set_tabulated(
        &mut self,
        scheme: &Scheme<T>,
        (blocks, column): (Range<usize>, usize),
        step: u64,
        samples: &[&BlockTable<T>],
    ) {
        self.resting.clear();
        self.values.resize(blocks.len() * ROWS, Blended::default());
        let (blend, mut rows) = (&scheme.blends(step).stage_values, [&[][..]; MAX_ORDER]);
        for (block, values) in blocks.clone().zip(self.values.chunks_mut(ROWS)) {
            for (rows, sample) in rows.iter_mut().zip(samples) {
                *rows = &sample.at(block)[column];
            }
            scheme.blend_into(blend, &rows[..samples.len()], values);
        }
        self.blocks = blocks;
    }
}

impl<T: Number> SeparableSample<T> {
    /// The term on one block of a strip.
    #[inline(always)]
    fn expand<S: Simd>(
        &self,
        simd: S,
        packing: Packing,
        (strip, block): (usize, usize),
        term: &mut Block<T>,
    ) {
        let (count, rows) = (self.shapes.len(), packing.profile_rows());
        for lane in vectors::<S>() {
            let mut sums = [T::of(0.0).splat(simd); ROWS];
            for (index, shape) in self.shapes.iter().enumerate() {
                let shape = &shape[(block - self.blocks.start) * rows..][..rows];
                let amplitude = self.amplitudes[strip * count + index].load(simd, lane);
                for (row, sum) in sums.iter_mut().enumerate() {
                    let value = packing.load_profile(simd, |row| &shape[row], row, lane);
                    *sum = value.mul_add(amplitude, *sum);
                }
            }
            for (row, output) in term.iter_mut().enumerate() {
                output.store::<S>(lane, sums[row]);
            }
        }
    }
}

struct SeparableBlend<'a, T> {
    forcing: &'a mut Forcing<T>,
    blend: &'a Blend<T>,
    packing: Packing,
    strip: usize,
    samples: &'a [Option<&'a SeparableSample<T>>],
}

impl<T: Number> WithSimd for SeparableBlend<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { forcing: Forcing { blocks, values, .. }, blend, packing, strip, samples } = self;
        let mut terms = [Block::default(); MAX_ORDER];
        for block in blocks.clone() {
            for (place, sample) in samples.iter().enumerate() {
                let term = &mut terms[place];
                // Each arm is compiled for its own packing.
                match (sample.filter(|sample| sample.blocks.contains(&block)), packing) {
                    (None, _) => *term = Block::default(),
                    (Some(sample), Packing::Points) => {
                        sample.expand(simd, Packing::Points, (strip, block), term)
                    }
                    (Some(sample), Packing::Functions) => {
                        sample.expand(simd, Packing::Functions, (strip, block), term)
                    }
                }
            }
            let [a, b, c, d, e, f, g, h] = &terms;
            let terms: [&[Row<T>]; MAX_ORDER] = [a, b, c, d, e, f, g, h];
            let values = &mut values[(block - blocks.start) * ROWS..][..ROWS];
            blend.of_rows(simd, &terms[..samples.len()], values);
        }
    }
}

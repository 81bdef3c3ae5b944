//! From samples of a function, one a step, to what the stages of a step need of it.
//!
//! The function's Taylor series in a step is that of the polynomial through as many samples as the
//! step's order. They surround the step, except that none lies before t = 0.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::block::{Row, vectors};
use super::lanes::{Number, Vector};
use super::{MAX_ORDER, Scheme};
use crate::math::lagrange::uniform_weights;

/// The sums that a [`Blend`] makes of one row, and after them unused places.
pub type Blended<T> = [Row<T>; MAX_ORDER];

/// Weighted sums of the samples around a step.
pub struct Blend<T> {
    /// The place of a sample that is taken off all, so that a constant gives exactly zero.
    relative_to: Option<usize>,
    /// For each sum.
    weights: Vec<[T; MAX_ORDER]>,
}

/// The blends for one placing of the samples.
pub struct Blends<T> {
    /// The Taylor coefficients from the first power on.
    pub later_terms: Blend<T>,
    /// What each stage takes of a given function.
    pub stage_values: Blend<T>,
}

impl<T: Number> Blends<T> {
    /// `origin` is the place among the samples of the one at the step's start.
    pub(super) fn new(shares: &[[T; MAX_ORDER]], origin: usize) -> Self {
        let taylor = uniform_weights(shares.len(), T::of(origin as f64), shares.len());
        let padded =
            |row: &Vec<T>| std::array::from_fn(|i| row.get(i).copied().unwrap_or_default());
        let taylor: Vec<[T; MAX_ORDER]> = taylor.iter().map(padded).collect();
        let of_stage = |shares: &[T; MAX_ORDER]| {
            std::array::from_fn(|sample| {
                let terms = shares.iter().zip(&taylor).map(|(&share, row)| share * row[sample]);
                terms.fold(T::of(0.0), |sum, term| sum + term)
            })
        };
        Self {
            stage_values: Blend {
                relative_to: None,
                weights: shares.iter().map(of_stage).collect(),
            },
            later_terms: Blend { relative_to: Some(origin), weights: taylor[1..].to_vec() },
        }
    }
}

impl<T: Number> Scheme<T> {
    /// How many samples precede a step that they surround.
    pub fn earlier_samples(&self) -> u64 {
        self.integrator.order as u64 / 2 - 1
    }

    /// The steps whose samples the step from `step` uses.
    pub fn sampled_steps(&self, step: u64) -> Range<u64> {
        let first = step.saturating_sub(self.earlier_samples());
        first..first + self.integrator.order as u64
    }

    /// The blends of those samples.
    pub fn blends(&self, step: u64) -> &Blends<T> {
        &self.blends[step.min(self.earlier_samples()) as usize]
    }

    /// Blends tables row by row.
    pub fn blend_rows(&self, blend: &Blend<T>, samples: &[&[Row<T>]], sums: &mut Vec<Blended<T>>) {
        sums.resize(samples[0].len(), Blended::default());
        self.blend_into(blend, samples, sums);
    }

    /// Blends as many rows as there are `sums`.
    pub(super) fn blend_into(
        &self,
        blend: &Blend<T>,
        samples: &[&[Row<T>]],
        sums: &mut [Blended<T>],
    ) {
        self.arch.dispatch(RowBlend { blend, samples, sums });
    }
}

impl<T: Number> Blend<T> {
    pub fn of_numbers(&self, samples: &[T]) -> impl Iterator<Item = T> {
        let base = self.relative_to.map_or(T::of(0.0), |place| samples[place]);
        self.weights.iter().map(move |weights| {
            let terms =
                samples.iter().zip(weights).map(|(&value, &weight)| (value - base) * weight);
            terms.fold(T::of(0.0), |sum, term| sum + term)
        })
    }

    #[inline(always)]
    pub(super) fn of_rows<S: Simd>(&self, simd: S, samples: &[&[Row<T>]], sums: &mut [Blended<T>]) {
        match samples.len() {
            4 => self.of_rows_of::<S, 4>(simd, samples, sums),
            6 => self.of_rows_of::<S, 6>(simd, samples, sums),
            _ => self.of_rows_of::<S, 8>(simd, samples, sums),
        }
    }

    /// With a fixed number of samples, which then stay in registers.
    #[inline(always)]
    fn of_rows_of<S: Simd, const Q: usize>(
        &self,
        simd: S,
        samples: &[&[Row<T>]],
        sums: &mut [Blended<T>],
    ) {
        for (row, sums) in sums.iter_mut().enumerate() {
            for lane in vectors::<S>() {
                let mut values = [T::of(0.0).splat(simd); Q];
                for (place, value) in values.iter_mut().enumerate() {
                    *value = samples[place][row].load(simd, lane);
                }
                if let Some(place) = self.relative_to {
                    let base = samples[place][row].load(simd, lane);
                    for value in &mut values {
                        *value = *value - base;
                    }
                }
                for (sum, weights) in self.weights.iter().enumerate() {
                    let mut total = values[0] * weights[0].splat(simd);
                    for place in 1..Q {
                        total = values[place].mul_add(weights[place].splat(simd), total);
                    }
                    sums[sum].store::<S>(lane, total);
                }
            }
        }
    }
}

struct RowBlend<'a, T> {
    blend: &'a Blend<T>,
    samples: &'a [&'a [Row<T>]],
    sums: &'a mut [Blended<T>],
}

impl<T: Number> WithSimd for RowBlend<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.blend.of_rows(simd, self.samples, self.sums);
    }
}

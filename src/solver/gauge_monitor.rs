//! How large the gauge functions are, whether the grid resolves them, and whether they grow.

use std::f64::consts::LN_10;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::monitors::TOLERANCE;
use super::state::State;
use super::{GaugeSystem, System, length_scale};
use crate::math::{ExactSum, Real, to_digits};
use crate::numerics::{BLOCK, Number, stencil};

/// What the user gives is looked at on one in so many points.
const GIVEN_STRIDE: usize = 8;
/// Growth is exponential if two tenfold rises in a row take the same time within this factor. The
/// times of a power of t up to the third differ by more.
const STEADY: f64 = 2.0;
/// Beyond this size the sums of squares overflow, and a sample means nothing.
pub const LARGEST_GAUGE: f64 = 1e140;

/// What the gauge's monitors show after one step.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct GaugeSample {
    /// The root mean square over the interior of the proper length of the gauge vector.
    pub size: f64,
    /// The same of its p-th difference over 2^p, relative to the largest size so far.
    pub roughness: f64,
    /// The rate of an exponential growth that nothing drives, or else 0.
    pub growth_rate: f64,
}

impl GaugeSample {
    /// Its warnings, each after the words that tell whether it was given before.
    pub fn warnings(&self, time: f64) -> Vec<(&'static str, String)> {
        const ROUGH: &str = "the gauge functions are rough";
        const GROWING: &str = "the gauge functions grow";
        if !(..LARGEST_GAUGE).contains(&self.size) {
            return Vec::new();
        }
        let (mut warnings, is_rough) = (Vec::new(), self.roughness > TOLERANCE);
        if is_rough {
            let text = format!(
                "at t = {time} {ROUGH} on the scale of a cell, by {:.1e} of their size; they need \
                 more grid.cells, or gauge.outer if the outer edge is the cause. The waveforms are \
                 not affected",
                self.roughness
            );
            warnings.push((ROUGH, text));
        }
        if self.growth_rate > 0.0 {
            let cause = match is_rough {
                true => "They are not resolved, so the grid may be the cause",
                false => "They are resolved, so this growth belongs to the gauge itself",
            };
            let text = format!(
                "at t = {time} {GROWING} tenfold in every {} of t, and have the size {:.1e}. \
                 {cause}. The waveforms are not affected",
                to_digits(LN_10 / self.growth_rate, 2),
                self.size
            );
            warnings.push((GROWING, text));
        }
        warnings
    }
}

/// The sums over some points, which begin at a multiple of 64, of the squares of the gauge vector's
/// length, of its p-th difference, and of what the user gives.
pub fn gauge_sums<T: Number>(state: &State<T>, t: f64, points: Range<usize>) -> [ExactSum; 3] {
    let (system, mut sums) = (&*state.system, [ExactSum::default(); 3]);
    let Some(gauge) = &system.gauge else { return sums };
    let difference = stencil::dissipation(system.method.order as usize - 2);
    let (half, end) = (difference.len() - 1, points.end.min(gauge.interior_points()));
    for first in (points.start..end).step_by(BLOCK) {
        let points = first..end.min(first + BLOCK);
        let radii: Vec<f64> = points.clone().map(|point| system.radius(t, point)).collect();
        let around = first.saturating_sub(half)..(points.end + half).min(system.grid.points());
        for (strip, function) in state.strips.iter().zip(&state.functions) {
            let (mode, mut partial) = (function.label.mode, [0.0; 3]);
            let fields = [3, 4, 5].map(|field| {
                Vec::from_iter(around.clone().map(|point| strip.get(0, field, point).value()))
            });
            for (point, &r) in points.clone().zip(&radii) {
                let place = point - around.start;
                for (values, length) in fields.iter().zip(gauge.lengths(mode, r)) {
                    partial[0] += (length * values[place]).squared();
                    if half <= place && place + half < values.len() {
                        let pair =
                            |k: usize| difference[k] * (values[place - k] + values[place + k]);
                        let sum = difference[0] * values[place] + (1..=half).map(pair).sum::<f64>();
                        partial[1] += (length * sum).squared();
                    }
                }
                if point.is_multiple_of(GIVEN_STRIDE) {
                    partial[2] += GIVEN_STRIDE as f64 * gauge.given_squares(mode, t, point);
                }
            }
            sums.iter_mut().zip(partial).for_each(|(sum, term)| sum.add(term));
        }
    }
    sums
}

/// What the monitors remember of the gauge functions.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct GaugeHistory {
    largest_size: f64,
    /// The largest size so far of what drives them: their first values, the waves, and what is given.
    largest_drive: f64,
    /// Their size over that, when it had last risen tenfold, and the time of this.
    level: f64,
    level_time: f64,
    /// How long a tenfold rise then took.
    rise_time: f64,
    growth_rate: f64,
}

impl GaugeHistory {
    /// The sample that all ranks' sums make. `waves` is the integral of y² + (Z/M)².
    pub fn sample(
        &mut self,
        (system, gauge): (&System, &dyn GaugeSystem),
        t: f64,
        sums: &[ExactSum; 3],
        waves: f64,
    ) -> GaugeSample {
        let points = gauge.interior_points() as f64;
        let [size, difference, given] = sums.map(|sum| (sum.value() / points).sqrt());
        let waves = (waves / (system.grid.outer - system.grid.inner)).sqrt();
        let first = if self.largest_drive == 0.0 { size } else { 0.0 };
        let drive = length_scale(system.background.mass()) * given.max(waves);
        self.largest_drive = self.largest_drive.max(drive).max(first);
        self.largest_size = self.largest_size.max(size);
        if size > 0.0 {
            self.follow(t, size / self.largest_drive);
        }
        let roughness = if size == 0.0 { 0.0 } else { difference / self.largest_size };
        GaugeSample { size, roughness, growth_rate: self.growth_rate }
    }

    /// Takes in the ratio of the size to the drive at the time `t`.
    fn follow(&mut self, t: f64, ratio: f64) {
        let elapsed = t - self.level_time;
        if self.level == 0.0 {
            (self.level, self.level_time) = (ratio, t);
        } else if ratio >= 10.0 * self.level {
            let rise_time = elapsed / libm::log10(ratio / self.level);
            let is_steady = rise_time.max(self.rise_time) < STEADY * rise_time.min(self.rise_time);
            self.growth_rate = if is_steady { LN_10 / rise_time } else { 0.0 };
            (self.level, self.level_time, self.rise_time) = (ratio, t, rise_time);
        } else if elapsed > STEADY * self.rise_time {
            self.growth_rate = 0.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest rate that is found in 1,000 samples of a ratio.
    fn found(ratio: impl Fn(f64) -> f64) -> f64 {
        let mut history = GaugeHistory::default();
        let rates = (1..=1000).map(f64::from).map(|t| {
            history.follow(t, ratio(t));
            history.growth_rate
        });
        rates.fold(0.0, f64::max)
    }

    #[test]
    fn an_exponential_is_told_from_a_power_and_from_a_jump() {
        assert!((found(|t| Real::exp(0.02 * t)) - 0.02).abs() < 1e-12);
        assert_eq!(found(|t| t * t * t), 0.0);
        assert_eq!(found(|t| if t < 20.0 { 1.0 } else { 1e9 }), 0.0);
    }
}

//! The error that the spacing and the rounding of a tube's samples cause.

use num_complex::Complex64;

use super::EdgeSphere;
use super::edge_sphere::MAX_L_WITHOUT_SLOPE;
use crate::math::spline::{DEGREE, SplineBasis};
use crate::math::switch_on;
use crate::parallel::World;

/// A divided difference of this order holds the noise of the samples, and little of a smooth wave.
const NOISE_ORDER: usize = 48;
/// Packets, Gaussians and sines were sampled 4 to 100 times a period, some with 4 to 6 digits. The
/// true error was mostly 1 to 3 times the sum of the two parts below.
const SAFETY: f64 = 2.0;

/// Z on the edge for a rank's portion of the modes, at retarded times from the start.
pub struct EdgeSamples<'a> {
    pub edge: &'a EdgeSphere,
    pub times: &'a [f64],
    pub values: &'a [Vec<Complex64>],
    pub turn_on: f64,
    /// Later samples reach no observer.
    pub last_seen: f64,
}

#[derive(Clone, Copy, Default)]
pub struct PlacedError {
    pub size: f64,
    pub time: f64,
}

impl PlacedError {
    fn raise(&mut self, size: f64, time: f64) {
        if size > self.size {
            *self = Self { size, time };
        }
    }

    /// Collective. The largest of all ranks, at its earliest time.
    fn over_all(self, world: &World) -> Self {
        let [size] = world.largest([self.size]);
        let [time] = world.largest([if self.size == size { -self.time } else { f64::MIN }]);
        Self { size, time: -time }
    }
}

pub fn largest(values: impl Iterator<Item = Complex64>) -> f64 {
    values.map(|value| value.norm_sqr()).fold(0.0, f64::max).sqrt()
}

impl EdgeSamples<'_> {
    /// Collective. The error relative to the waves' peak, and where it is largest. `peaks` are
    /// those of all modes.
    pub fn error(&self, world: &World, peaks: &[f64]) -> PlacedError {
        let (interpolation, noise) =
            (self.interpolation_error(world), self.noise().over_all(world));
        let time = if noise.size > interpolation.size { noise.time } else { interpolation.time };
        let [peak] = world.largest([self.peak(world, peaks).max(f64::MIN_POSITIVE)]);
        PlacedError { size: (SAFETY * (interpolation.size + noise.size) / peak).min(1.0), time }
    }

    fn ramp(&self, time: f64) -> f64 {
        match time < self.turn_on && self.turn_on > 0.0 {
            true => switch_on::polynomial(time.max(0.0) / self.turn_on, 0.0)[0],
            false => 1.0,
        }
    }

    /// The differences between the splines of degrees 7, 9 and 11 fall geometrically, and the next
    /// one would be the error of the last.
    fn interpolation_error(&self, world: &World) -> PlacedError {
        let bases = [4, 2, 0].map(|less| SplineBasis::new(self.times, DEGREE - less));
        let fit = |basis: &SplineBasis| -> Vec<_> {
            self.values.iter().map(|series| basis.fit(series.iter().copied())).collect()
        };
        let splines = bases.each_ref().map(fit);
        let mut gaps = [PlacedError::default(); 2];
        for pair in self.times.windows(2).take_while(|pair| pair[0] <= self.last_seen) {
            let time = (pair[0] + pair[1]) / 2.0;
            let (places, ramp) = (bases.each_ref().map(|basis| basis.at(time)), self.ramp(time));
            for (k, gap) in gaps.iter_mut().enumerate() {
                let both = splines[k].iter().zip(&splines[k + 1]);
                let differences = both.map(|(a, b)| places[k].value(a) - places[k + 1].value(b));
                gap.raise(ramp * largest(differences), time);
            }
        }
        let [coarse, fine] = gaps.map(|gap| gap.over_all(world));
        PlacedError { size: fine.size * (fine.size / coarse.size).min(1.0), ..fine }
    }

    /// The largest divided difference, with weights whose squares add up to 1.
    fn noise(&self) -> PlacedError {
        let order = NOISE_ORDER.min(self.times.len() - 1);
        let mut noise = PlacedError::default();
        for (first, times) in self.times.windows(order + 1).enumerate().step_by(3) {
            let (middle, per_gap) = (times[order / 2], order as f64 / (times[order] - times[0]));
            if first > 0 && middle > self.last_seen {
                break;
            }
            let weight = |time: &f64| {
                let others = times.iter().filter(|&other| other != time);
                others.map(|other| (time - other) * per_gap).product::<f64>().recip()
            };
            let weights: Vec<f64> = times.iter().map(weight).collect();
            let norm = weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt();
            let difference = |series: &Vec<Complex64>| {
                series[first..].iter().zip(&weights).map(|(z, weight)| z * weight).sum()
            };
            noise.raise(largest(self.values.iter().map(difference)) / norm, middle);
        }
        noise
    }

    /// The peak of the strongest mode. Errors are short waves, which all get out, but a slow wave is
    /// weaker at null infinity than on the tube. It is 0 on the ranks that do not hold that mode.
    fn peak(&self, world: &World, peaks: &[f64]) -> f64 {
        let strongest = peaks.iter().copied().enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let (strongest, on_tube) = strongest.unwrap_or_default();
        let Some(index) = world.portion(peaks.len()).position(|own| own == strongest) else {
            return 0.0;
        };
        let mode = self.edge.modes[index];
        if mode.l > MAX_L_WITHOUT_SLOPE {
            return on_tube;
        }
        let basis = SplineBasis::new(self.times, 3);
        let ramped =
            self.values[index].iter().zip(self.times).map(|(z, &time)| z * self.ramp(time));
        let spline = basis.fit(ramped);
        let at = |time: f64| (self.edge.radius, basis.at(time).value(&spline));
        largest(self.edge.outgoing_wave(mode, self.times, at).far_away.into_iter()).min(on_tube)
    }
}

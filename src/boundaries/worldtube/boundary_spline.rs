//! The master functions on the inner edge, as smooth functions of the run's time.

use num_complex::Complex64;

use crate::math::spline::{DEGREE, SplineBasis};
use crate::math::switch_on;
use crate::physics::Mode;
use crate::solver::BoundaryData;

pub struct BoundarySpline {
    modes: Vec<Mode>,
    basis: SplineBasis,
    splines: Vec<Vec<Complex64>>,
    peaks: Vec<f64>,
    turn_on: f64,
}

impl BoundarySpline {
    /// `values` holds each of the sorted `modes` at the `times`, which are at least a step apart.
    pub fn new(modes: &[Mode], times: &[f64], values: &[Vec<Complex64>], turn_on: f64) -> Self {
        let basis = SplineBasis::new(times, DEGREE);
        let splines = values.iter().map(|series| basis.fit(series.iter().copied())).collect();
        let peak =
            |series: &Vec<Complex64>| series.iter().map(|z| z.norm_sqr()).fold(0.0, f64::max);
        let peaks = values.iter().map(|series| peak(series).sqrt()).collect();
        Self { modes: modes.to_vec(), basis, splines, peaks, turn_on }
    }

    fn index(&self, mode: Mode) -> usize {
        self.modes.binary_search(&mode).expect("the run's modes were all read")
    }

    /// The time of the largest interpolation error, and that error relative to the peak. It is
    /// estimated as the difference from a spline of lower degree.
    pub fn least_certain(&self, times: &[f64], values: &[Vec<Complex64>]) -> (f64, f64) {
        let basis = SplineBasis::new(times, DEGREE - 4);
        let rough: Vec<_> = values.iter().map(|series| basis.fit(series.iter().copied())).collect();
        let peak = self.peaks.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let error_at = |time: f64| {
            let (fine, coarse) = (self.basis.at(time), basis.at(time));
            let pairs = self.splines.iter().zip(&rough);
            let gaps = pairs.map(|(a, b)| (fine.value(a) - coarse.value(b)).l1_norm());
            (time, gaps.fold(0.0, f64::max) / peak)
        };
        let errors = times.windows(2).map(|pair| error_at((pair[0] + pair[1]) / 2.0));
        errors.fold((0.0, 0.0), |worst, next| if next.1 > worst.1 { next } else { worst })
    }
}

impl BoundaryData for BoundarySpline {
    fn peak(&self, mode: Mode) -> f64 {
        self.peaks[self.index(mode)]
    }

    fn taylor(&self, mode: Mode, t: f64, dt: f64, terms: &mut [Complex64]) {
        let middle = t + dt / 2.0;
        self.basis.on_piece(middle, t).taylor(&self.splines[self.index(mode)], dt, terms);
        if middle < self.turn_on {
            let ramp = switch_on::polynomial(t / self.turn_on, dt / self.turn_on);
            for k in (0..terms.len()).rev() {
                terms[k] = terms[..=k].iter().rev().zip(ramp).map(|(z, w)| z * w).sum();
            }
        }
    }
}

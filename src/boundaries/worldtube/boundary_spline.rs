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
    /// Unknown until it is set.
    pub sampling_error: Option<f64>,
}

impl BoundarySpline {
    /// `values` holds each of the sorted `modes` at the `times`, which are at least a step apart.
    pub fn new(modes: &[Mode], times: &[f64], values: &[Vec<Complex64>], turn_on: f64) -> Self {
        let basis = SplineBasis::new(times, DEGREE);
        let splines = values.iter().map(|series| basis.fit(series.iter().copied())).collect();
        let peak =
            |series: &Vec<Complex64>| series.iter().map(|z| z.norm_sqr()).fold(0.0, f64::max);
        let peaks = values.iter().map(|series| peak(series).sqrt()).collect();
        Self { modes: modes.to_vec(), basis, splines, peaks, turn_on, sampling_error: None }
    }

    fn index(&self, mode: Mode) -> usize {
        self.modes.binary_search(&mode).expect("the run's modes were all read")
    }
}

impl BoundaryData for BoundarySpline {
    fn peak(&self, mode: Mode) -> f64 {
        self.peaks[self.index(mode)]
    }

    fn sampling_error(&self) -> Option<f64> {
        self.sampling_error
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

//! The master functions on the inner edge, as smooth functions of the run's time.

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;

use crate::math::spline::{DEGREE, SplineBasis};
use crate::math::switch_on;
use crate::parallel::{Message, World};
use crate::physics::Mode;
use crate::solver::BoundaryData;

pub struct BoundarySpline {
    /// Those that have splines.
    modes: Vec<Mode>,
    basis: Arc<SplineBasis>,
    splines: Vec<Vec<Complex64>>,
    /// All modes of the run, in order, each with its largest |Z|.
    pub(super) peaks: Vec<(Mode, f64)>,
    turn_on: f64,
    /// Unknown until it is set.
    pub sampling_error: Option<f64>,
}

impl BoundarySpline {
    /// `values` holds each of the sorted `modes` at the `times`, which are at least a step apart.
    pub fn new(modes: &[Mode], times: &[f64], values: &[Vec<Complex64>], turn_on: f64) -> Self {
        let basis = Arc::new(SplineBasis::new(times, DEGREE));
        let splines = values.iter().map(|series| basis.fit(series.iter().copied())).collect();
        let peak =
            |series: &Vec<Complex64>| series.iter().map(|z| z.norm_sqr()).fold(0.0, f64::max);
        let peaks = modes.iter().zip(values).map(|(&mode, z)| (mode, peak(z).sqrt())).collect();
        Self { modes: modes.to_vec(), basis, splines, peaks, turn_on, sampling_error: None }
    }

    fn index(&self, mode: Mode) -> usize {
        self.modes.binary_search(&mode).expect("the run's modes were all read")
    }
}

impl BoundaryData for BoundarySpline {
    fn peak(&self, mode: Mode) -> f64 {
        self.peaks[self.peaks.partition_point(|&(other, _)| other < mode)].1
    }

    /// Each rank asks the holders of its modes, and they answer.
    fn with_modes(&self, world: &World, modes: Range<usize>) -> Option<Arc<dyn BoundaryData>> {
        if world.size() == 1 {
            return None;
        }
        let holders = world.holders(modes.clone(), self.peaks.len());
        let ask = |(rank, held): &(usize, Range<usize>)| Message {
            rank: *rank,
            values: vec![held.start as f64, held.end as f64],
        };
        let first = world.portion(self.peaks.len()).start;
        let answer = |Message { rank, values }| {
            let held = &self.splines[values[0] as usize - first..values[1] as usize - first];
            Message { rank, values: bytemuck::cast_slice(&held.concat()).to_vec() }
        };
        let questions = world.deliver(holders.iter().map(ask).collect());
        let answers = world.deliver(questions.into_iter().map(answer).collect());
        let mut splines = Vec::new();
        for ((_, held), Message { values, .. }) in holders.iter().zip(answers) {
            let each = values.chunks(values.len() / held.len());
            splines.extend(each.map(|spline| bytemuck::cast_slice(spline).to_vec()));
        }
        let modes = self.peaks[modes].iter().map(|&(mode, _)| mode).collect();
        Some(Arc::new(Self {
            modes,
            splines,
            basis: self.basis.clone(),
            peaks: self.peaks.clone(),
            ..*self
        }))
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

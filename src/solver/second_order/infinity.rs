//! What the children record at null infinity. With a dot for d/du:
//!
//! ```text
//! r h = −σ (Ψ − i Φ) + ∫ F du/σ        r Ψ4 = −r ḧ
//! ```

use num_complex::Complex64;

use super::source::MemoryFluxes;
use crate::error::Result;
use crate::geometry::WaveOperator;
use crate::math::lagrange::uniform_weights;
use crate::numerics::Scheme;
use crate::physics::potential::scaled_potential;
use crate::physics::radiation::strain_of_mode;
use crate::solver::engine::Engine;
use crate::solver::series::SECOND_ORDER_SERIES;
use crate::solver::state::{State, not_finite};
use crate::solver::step_samples::StepSamples;
use crate::solver::{RowPart, RowParts, System};

pub struct AtInfinity {
    pub fluxes: StepSamples<MemoryFluxes>,
    /// ∫ F du of each child function, on the rank that has null infinity.
    pub memory: Vec<f64>,
    /// The samples' weights in the integral over a step, for each number of them before it.
    weights: Vec<Vec<f64>>,
    /// For each row that has not been collected, and each function: ∫ F du, Ḟ and the forcing.
    observed: Vec<[f64; 3]>,
    operator: WaveOperator<f64>,
    /// The place of the first series in the table of waveforms.
    first_series: usize,
    harmonics: Vec<(u32, i32)>,
}

impl AtInfinity {
    pub fn new(first_order: &System, children: &State<f64>, scheme: &Scheme<f64>) -> Self {
        let System { background, grid, schedule, .. } = first_order;
        let (operator, order) = (background.operator(0.0, grid.outer), scheme.integrator.order);
        let weights = |origin: u64| {
            let taylor = uniform_weights(order, origin as f64, order);
            let mean =
                |k: usize| (1..).zip(&taylor).map(|(n, row)| row[k] / f64::from(n)).sum::<f64>();
            (0..order).map(|k| mean(k) * schedule.dt / operator.killing_t).collect()
        };
        let is_here = children.share.points.contains(&grid.cells);
        Self {
            fluxes: StepSamples::default(),
            memory: vec![0.0; if is_here { children.functions.len() } else { 0 }],
            weights: (0..=scheme.earlier_samples()).map(weights).collect(),
            observed: Vec::new(),
            operator,
            first_series: first_order.tables().waveforms.len() - SECOND_ORDER_SERIES.len(),
            harmonics: children.system.harmonics(),
        }
    }

    /// Adds the step from `step` to the memory.
    pub fn integrate(&mut self, step: u64, scheme: &Scheme<f64>) {
        let steps = scheme.sampled_steps(step);
        let weights = &self.weights[(step - steps.start) as usize];
        for (function, memory) in self.memory.iter_mut().enumerate() {
            let terms = steps
                .clone()
                .zip(weights)
                .map(|(at, weight)| weight * self.fluxes.at(at)[function][0]);
            *memory += terms.sum::<f64>();
        }
    }

    /// Keeps what the row at `step` needs, if there is one.
    pub fn observe(&mut self, step: u64, children: &Engine<f64>) {
        let System { grid, schedule, .. } = &*children.state.system;
        let is_due = step.is_multiple_of(schedule.steps_per_row);
        if let Some(samples) = children.tabulated.as_ref().filter(|_| is_due) {
            let (table, fluxes) = (samples.at(step), self.fluxes.at(step));
            let of = |k: usize| [self.memory[k], fluxes[k][1], table.get(k, grid.cells)];
            self.observed.extend((0..self.memory.len()).map(of));
        }
    }

    /// Each mode adds its own part to a harmonic, so that the sum is the same on any layout.
    pub fn add_rows(&mut self, children: &mut Engine<f64>, parts: &mut RowParts) -> Result<()> {
        let (mut samples, observed) =
            (std::mem::take(&mut children.samples), std::mem::take(&mut self.observed));
        samples.sort_unstable_by_key(|sample| (sample.row, sample.function));
        let (State { system, share, functions, .. }, o) = (&children.state, self.operator);
        let mut seen = samples.iter().zip(observed);
        for row in 0..if self.memory.is_empty() { 0 } else { parts.count } {
            for function in functions.chunk_by(|a, b| a.label.mode == b.label.mode) {
                let (mode, mut values) = (function[0].label.mode, [[0.0; 2]; 5]);
                let potential = o.potential_weight * scaled_potential(mode, 0.0);
                for part in 0..mode.parts() {
                    let (sample, [memory, flux_rate, forcing]) =
                        seen.next().expect("a sample in each row");
                    let [z, z_x, z_t, z_xx, z_tx] = sample.jet;
                    let z_tt = z_tx * o.c1 + z_xx * o.c2 + z_t * o.c3 + z_x * o.c4 - z * potential
                        + forcing;
                    let own = [
                        z,
                        sample.killing_rate,
                        z_tt * o.killing_t * o.killing_t,
                        memory,
                        flux_rate,
                    ];
                    if !own.iter().all(|value| value.is_finite()) {
                        let time = system.schedule.time(sample.row * system.schedule.steps_per_row);
                        return Err(not_finite(mode, system.grid.outer, time));
                    }
                    values.iter_mut().zip(own).for_each(|(value, own)| value[part] = own);
                }
                let [z, z_dot, z_ddot, memory, flux_rate] =
                    values.map(|[re, im]| Complex64::new(re, im));
                let mut push = |series: usize, column: usize, value: Complex64| {
                    let (series, numbers) = (self.first_series + series, &[value.re, value.im]);
                    parts.push(RowPart { series, row, start: 2 * column, numbers });
                };
                let column = share.modes.start + function[0].label.local_mode;
                push(0, column, z);
                push(1, column, z_dot);
                for (series, z, added) in [(2, z, memory), (3, -z_ddot, -flux_rate)] {
                    let (linear, added) = (strain_of_mode(mode, z), added / mode.sigma());
                    let both = [(1, linear[0] + added), (-1, linear[1] + mode.mirrored(added))];
                    for (sign, value) in both.into_iter().take(mode.parts()) {
                        let harmonic = (mode.l, sign * mode.m as i32);
                        push(series, self.harmonics.partition_point(|&it| it < harmonic), value);
                    }
                }
            }
        }
        Ok(())
    }
}

//! The same problem on a coarser grid, and the grid's error from the difference.

use ndarray::Array2;
use num_complex::Complex64;

use crate::analysis::fluxes::EnergyFlux;
use crate::analysis::orbit::Orbit;
use crate::analysis::record::{RecordedObserver, RecordedRun};
use crate::analysis::run::AnalysedRun;
use crate::analysis::signal::{integral, quadrature_weights};
use crate::error::Result;
use crate::problem::{Input, ParallelInput};
use crate::solver::series::{MASTER, MASTER_DOT};

/// The coarser grid has at most this share of the cells and of the steps, and if it can at least this.
const SHARES: [f64; 2] = [0.76, 0.7];
/// It keeps every row, or one in up to this many, so that whole steps fill its rows.
const MOST_STRIDE: u32 = 3;
/// In M: a bound orbit's grids are compared over one period, this long after the switch-on's junk.
const SETTLING: f64 = 150.0;
/// The error is taken to fall at no more than this order, as it does where a slow wave meets null
/// infinity, and at this share of a lower one.
const HIGHEST_ORDER: f64 = 5.0;
const ORDER_SHARE: f64 = 0.9;
/// Relative. Round-off does not fall with the spacing, so so much of a difference counts in full.
const ROUND_OFF: f64 = 1e-12;
/// Errors of both signs in a flux may cancel on the coarser grid and not on the finer one, so this
/// share of their sizes counts in any case.
const UNCANCELLED: f64 = 0.06;
/// In M: a particle that starts beyond this comes from afar.
const FAR: f64 = 30.0;

/// The run's input with a wider spacing and a step longer in proportion to `dt`. The second takes
/// whatever step is stable, in case the first one's is not.
pub fn coarser_inputs(run: &AnalysedRun, dt: f64) -> [Input; 2] {
    let mut input = run.record.labels.input.clone();
    let interval = input.output.interval.unwrap_or(dt);
    let fine = |stride: u32| (interval / dt).round() * f64::from(stride);
    let share = |stride: u32| (SHARES[0] * fine(stride)).floor() / fine(stride);
    let strides = || 1..=MOST_STRIDE;
    let nearest = strides().rev().max_by(|&a, &b| share(a).total_cmp(&share(b)));
    let stride = strides().find(|&stride| share(stride) >= SHARES[1]).or(nearest).unwrap_or(1);

    let interval = interval * f64::from(stride);
    input.grid.cells = input.grid.cells.map(|cells| (cells as f64 * share(stride)) as u64);
    input.time.step = Some(interval / (fine(stride) * share(stride)).round());
    (input.output.interval, input.output.snapshot_interval) = (Some(interval), None);
    (input.scheme.cfl, input.checkpoint.interval, input.output.directory) = (None, None, None);
    input.parallel = ParallelInput::default();
    if let Some(period) = run.period() {
        let time = &run.record.time;
        let enough = |observer: &RecordedObserver| {
            let until = run.clean_span(observer)[0] + SETTLING * run.mass + period;
            time.get(observer.clock.partition_point(|&t| t < until)).copied()
        };
        let ends: Option<Vec<f64>> = run.observers().map(enough).collect();
        input.time.end = ends.and_then(|ends| ends.into_iter().reduce(f64::max)).or(input.time.end);
    }
    let mut second = input.clone();
    second.time.step = None;
    [input, second]
}

/// The orbit, if its particle is switched on so far out that this leaves an offset in Z.
fn orbit_from_afar<'a>(run: &'a AnalysedRun) -> Option<&'a Orbit> {
    let is_far = |orbit: &&Orbit| orbit.point_mass().path.events[0].r > FAR * run.mass;
    run.orbit.as_ref().filter(|orbit| orbit.period().is_none()).filter(is_far)
}

/// The series in which the waveforms are checked.
pub fn checked_series(run: &AnalysedRun) -> &'static str {
    orbit_from_afar(run).map_or(MASTER, |_| MASTER_DOT)
}

/// The span of an observer's clock in which they are. The first half of an approach is left out.
pub fn checked_span(run: &AnalysedRun, observer: &RecordedObserver) -> [f64; 2] {
    let [from, to] = run.counted_span(observer);
    let burst = orbit_from_afar(run).map_or(from, |orbit| orbit.burst(observer.place));
    [from.max(0.5 * (from + burst.min(to))), to]
}

/// The rows that a run shares with its coarser one.
pub struct GridComparison<'a> {
    run: &'a AnalysedRun<'a>,
    coarser: &'a RecordedRun<'a>,
    stride: usize,
    rows: usize,
    /// The finer run's error, for a difference of 1.
    factor: f64,
}

impl<'a> GridComparison<'a> {
    pub fn new(run: &'a AnalysedRun<'a>, coarser: &'a RecordedRun<'a>) -> Self {
        let [fine, coarse] = [run.record, coarser].map(|record| &record.labels.input);
        let interval = |input: &Input| input.output.interval.unwrap_or(1.0);
        let cells = |input: &Input| input.grid.cells.unwrap_or(1) as f64;
        let stride = (interval(coarse) / interval(fine)).round() as usize;
        let order = (ORDER_SHARE * f64::from(fine.scheme.lowest_order())).min(HIGHEST_ORDER);
        Self {
            run,
            coarser,
            stride,
            rows: coarser.time.len().min(run.record.time.len().div_ceil(stride)),
            factor: (libm::pow(cells(fine) / cells(coarse), order) - 1.0).recip(),
        }
    }

    /// The shared rows' times on an observer's clock, and the span of them that counts.
    fn span(&self, observer: &RecordedObserver) -> (Vec<f64>, [f64; 2]) {
        let clock: Vec<f64> = (0..self.rows).map(|row| observer.clock[row * self.stride]).collect();
        let [from, to] = self.run.clean_span(observer);
        let to = to.min(clock[self.rows - 1]);
        (clock, [self.run.period().map_or(from, |period| from.max(to - period)), to])
    }

    fn error(&self, difference: f64, scale: f64) -> f64 {
        (self.factor * difference).max(difference.min(ROUND_OFF * scale))
    }

    /// The largest error of any mode in the run's [`checked_series`], whose peak is `scale`. It is `None`
    /// if there are no rows to compare.
    pub fn waveform_error(
        &self,
        observer: &RecordedObserver,
        master: &Array2<Complex64>,
        scale: f64,
    ) -> Result<Option<f64>> {
        let (coarse, (clock, [from, to])) =
            (self.coarser.table(observer, checked_series(self.run))?, self.span(observer));
        let from =
            if self.run.period().is_some() { from } else { checked_span(self.run, observer)[0] };
        let rows = (0..self.rows).filter(|&row| (from..=to).contains(&clock[row]));
        let largest = |row: usize| {
            let pairs = master.row(row * self.stride).into_iter().zip(coarse.row(row));
            pairs.map(|(a, b)| (a - b).norm_sqr()).fold(0.0, f64::max)
        };
        Ok(rows.map(largest).reduce(f64::max).map(|square| self.error(square.sqrt(), scale)))
    }

    /// The error of the `energy` at an end, or of a bound orbit's mean flux.
    pub fn energy_error(&self, observer: &RecordedObserver, energy: f64) -> Result<Option<f64>> {
        let (clock, span) = self.span(observer);
        if self.rows < 2 || span[1] <= span[0] {
            return Ok(None);
        }
        let fine = EnergyFlux::at(self.run.record, observer)?.values;
        let coarse = EnergyFlux::at(self.coarser, observer)?.values;
        let weights = quadrature_weights(&clock, span);
        let gap = |row: usize| fine[row * self.stride] - coarse[row];
        let difference = integral(&weights, gap)
            .abs()
            .max(UNCANCELLED * integral(&weights, |row| gap(row).abs()));
        let duration = self.run.period().map_or(1.0, |_| span[1] - span[0]);
        Ok(Some(self.error(difference / duration, energy)))
    }
}

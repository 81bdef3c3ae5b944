//! How long a plan's run will take, from a count of its work.
//!
//! The costs were measured on one core with AVX-512. Other machines differ by a factor of 2 or 3.

use super::Plan;
use crate::numerics::instruction_set;

/// In nanoseconds: one stage of one function at one point, at order 8 in space.
const STAGE: f64 = 1.2;
/// A grid costs as much as if it had this many more points.
const EDGE_POINTS: f64 = 20.0;
/// What multiplies that cost.
const WITHOUT_AVX_512: f64 = 1.5;
const DOUBLE_DOUBLE: f64 = 15.0;
const GAUGE: f64 = 8.0;
const TIME_DEPENDENT: f64 = 3.0;
/// In nanoseconds for each step: a time-dependent slicing at one point, a source, and that source
/// in one function.
const SLICING: f64 = 30.0;
const SOURCE: [f64; 2] = [3000.0, 300.0];
/// What multiplies the cost of a second-order function; and in nanoseconds, one coupling at one point.
const FORCED: f64 = 2.0;
const COUPLING: f64 = 3.0;
/// In nanoseconds: one function at one observer in one row.
const SAMPLE: f64 = 400.0;
/// In seconds: the set-up and the files of a small run.
const START: f64 = 0.02;
/// The coarser run that checks an accuracy adds this share.
const CHECK: f64 = 0.5;

impl Plan {
    /// The wall time, with one thread on each rank.
    pub fn seconds(&self) -> f64 {
        let system = self.system();
        let points = system.grid.points() as f64 / self.layout.radial_ranks() as f64;
        let mode_ranks = self.layout.mode_ranks().min(system.modes.len());
        let functions = system.functions.count() as f64 / mode_ranks as f64;
        let is_varying = !system.background.is_stationary();
        let factors = [
            (!instruction_set().1.contains("512"), WITHOUT_AVX_512),
            (system.is_double_double(), DOUBLE_DOUBLE),
            (system.gauge.is_some(), GAUGE),
            (is_varying, TIME_DEPENDENT),
        ];
        let factor: f64 = factors.iter().filter(|it| it.0).map(|it| it.1).product();
        let [space, time] =
            [system.method.order as u8, system.method.time_order as u8].map(f64::from);
        let stages = time * (space + 8.0) / 16.0;
        let mut step = STAGE * stages * factor * functions * (points + EDGE_POINTS);
        if is_varying {
            step += SLICING * points;
        }
        if system.source.is_some() {
            step += SOURCE[0] + SOURCE[1] * functions;
        }
        if let Some(children) = &system.children {
            let evolved = system.functions.count() as f64
                + FORCED * children.functions() as f64 / self.layout.mode_ranks() as f64;
            let products = COUPLING * children.couplings as f64 / self.layout.mode_ranks() as f64;
            step += (STAGE * stages * evolved + products) * (points + EDGE_POINTS);
        }
        let samples = system.schedule.rows() as f64 * system.observers.len() as f64 * functions;
        let run = START + 1e-9 * (step * system.schedule.end_step as f64 + SAMPLE * samples);
        run * self.problem.resolved.accuracy.map_or(1.0, |_| 1.0 + CHECK)
    }
}

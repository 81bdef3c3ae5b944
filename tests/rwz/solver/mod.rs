//! The evolution itself: its accuracy, its orders, its stability and its refusals.

mod bounds;
mod convergence;
mod double_double;
mod late_times;
mod monitors;
mod refusals;
mod waveforms;

use crate::support::Waveforms;

/// d ln|Z|/d ln t at the row where the observer's `clock` first reaches `time`.
fn local_exponent(run: &Waveforms, observer: &str, clock: &str, time: f64) -> f64 {
    let times = run.real(clock, 0);
    let row = times.partition_point(|&t| t < time);
    let rate = run.real(&format!("observers/{observer}/master_dot"), 0)[row];
    times[row] * rate / run.master(observer, 0)[row].re
}

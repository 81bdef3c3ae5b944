//! Point masses.

mod absorption;
mod accuracy;
mod bounds;
mod encounters;
mod guards;
mod inclined;
mod inspirals;
mod layouts;
mod orbits;
mod plunges;
mod redshift;
mod scheme;
mod sharp;
mod trajectories;

use num_complex::Complex64;
use serde_json::Value;

use crate::support::*;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Reports on the run in a folder.
fn report(sandbox: &Sandbox, folder: &str) -> Value {
    sandbox.succeed(0, &format!("report {folder}"));
    sandbox.json(&format!("{folder}/report.json"))
}

/// r h_lm at null infinity, at the given retarded times.
fn strain(run: &Waveforms, l: f64, m: f64, times: &[f64]) -> Vec<Complex64> {
    let (degrees, orders) = (run.real("harmonics", 0), run.real("harmonics", 1));
    let column = degrees.iter().zip(&orders).position(|pair| pair == (&l, &m)).unwrap();
    let clock = run.real("observers/infinity/retarded_time", 0);
    let values = run.column("observers/infinity/strain", column);
    times.iter().map(|&u| interpolate(&clock, &values, u)).collect()
}

/// The last retarded time at null infinity.
fn last_time(run: &Waveforms) -> f64 {
    *run.real("observers/infinity/retarded_time", 0).last().unwrap()
}

fn evenly_spaced(from: f64, to: f64, count: u32) -> Vec<f64> {
    (0..count).map(|i| from + (to - from) * f64::from(i) / f64::from(count)).collect()
}

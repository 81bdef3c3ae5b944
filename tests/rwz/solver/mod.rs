//! The evolution itself: its accuracy, its orders, its stability and its refusals.

mod bounds;
mod company;
mod convergence;
mod double_double;
mod late_times;
mod monitors;
mod refusals;
mod waveforms;

use ndarray::ArrayView1;
use num_complex::Complex64;
use rwz::{Parameters, Simulation};

use crate::support::repository;

/// `inputs/NAME.yaml`.
fn example(name: &str) -> Parameters {
    Parameters::from_file(repository(&format!("inputs/{name}.yaml")))
}

#[track_caller]
fn evolve(parameters: Parameters) -> Simulation {
    let mut simulation = Simulation::new(&parameters).unwrap();
    simulation.run().unwrap();
    simulation
}

#[track_caller]
fn series(run: &Simulation, observer: &str, quantity: &str, column: usize) -> Vec<Complex64> {
    run.waveform(observer, quantity).unwrap().column(column).to_vec()
}

#[track_caller]
fn master(run: &Simulation, observer: &str, mode: usize) -> Vec<Complex64> {
    series(run, observer, "master", mode)
}

/// Retarded time at null infinity, and coordinate time elsewhere.
fn clock<'a>(run: &'a Simulation, observer: &str) -> ArrayView1<'a, f64> {
    if observer == "infinity" { run.null_times(observer).unwrap() } else { run.times() }
}

/// d ln|Z|/d ln t at the row where the observer's clock first reaches `time`.
fn local_exponent(run: &Simulation, observer: &str, time: f64) -> f64 {
    let times = clock(run, observer);
    let row = times.iter().position(|&t| t >= time).unwrap();
    times[row] * series(run, observer, "master_dot", 0)[row].re / master(run, observer, 0)[row].re
}

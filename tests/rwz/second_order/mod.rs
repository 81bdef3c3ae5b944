//! Second-order perturbations, and single tones as initial data.

mod bounds;
mod jobs;
mod ratios;
mod refusals;
mod waveforms;

use num_complex::Complex64;
use rwz::Simulation;
use serde_json::Value;

use crate::support::{numbers, reference};

const SECOND: &str = "second_order/infinity";

#[track_caller]
fn evolve(input: &str) -> Simulation {
    let mut simulation = Simulation::from_yaml(input).unwrap();
    simulation.run().unwrap();
    simulation
}

/// A list of `tests/reference/second_order.json`.
fn cases(list: &str) -> Vec<Value> {
    reference("second_order.json")[list]["cases"].as_array().unwrap().clone()
}

fn complex(pair: &Value) -> Complex64 {
    Complex64::new(numbers(pair)[0], numbers(pair)[1])
}

/// The second order's strain or Ψ4 in one harmonic.
#[track_caller]
fn harmonic(run: &Simulation, quantity: &str, wanted: (u32, i32)) -> Vec<Complex64> {
    let column = run.second_order_harmonics().binary_search(&wanted).unwrap();
    run.waveform(SECOND, quantity).unwrap().column(column).to_vec()
}

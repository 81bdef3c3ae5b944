//! Scalar and electromagnetic fields, and added potentials.

mod bounds;
mod commands;
mod massive;
mod observables;
mod potentials;
mod references;
mod refusals;

use num_complex::Complex64;
use rwz::{Parameters, Simulation};
use serde_json::{Value, json};

use crate::support::{numbers, reference, repository};

#[track_caller]
fn evolve(parameters: &Parameters) -> Simulation {
    let mut simulation = Simulation::new(parameters).unwrap();
    simulation.run().unwrap();
    simulation
}

#[track_caller]
fn evolve_text(input: &str) -> Simulation {
    evolve(&Parameters::from_yaml(input))
}

#[track_caller]
fn series(run: &Simulation, observer: &str, quantity: &str, column: usize) -> Vec<Complex64> {
    run.waveform(observer, quantity).unwrap().column(column).to_vec()
}

/// A list of `tests/reference/fields.json`.
fn cases(list: &str) -> Vec<Value> {
    reference("fields.json")[list].as_array().unwrap().clone()
}

/// The field, the potential, the mode and the pulse of one of its cases.
fn problem(case: &Value) -> Parameters {
    let (field, parity) = match case["field"].as_str().unwrap() {
        "regge-wheeler" => (json!("gravitational"), "odd"),
        "zerilli" => (json!("gravitational"), "even"),
        "scalar" => {
            (json!({"kind": "scalar", "mass": case["mass"].as_f64().unwrap_or(0.0)}), "even")
        }
        other => (json!(other), "even"),
    };
    let mut input = json!({"field": field, "modes": {"l": case["l"], "parity": parity}});
    if let Some(pulse) = case.get("pulse") {
        input["initial_data"] = pulse.clone();
    }
    if let Some(bump) = case.get("bump") {
        input["potential"] = json!({
            "kind": bump["shape"], "height": bump["height"], "center": bump["center"], "width": bump["width"],
        });
    }
    if let Some(alpha) = case["alpha"].as_object() {
        let terms: Vec<_> =
            alpha.iter().map(|(j, size)| format!("{size}*(2*M/r)^{j}/(2*M)^2")).collect();
        input["potential"] = json!({"kind": "formula", "dv": terms.join(" + ")});
    }
    Parameters::from_yaml(&input.to_string())
}

fn frequency_of(case: &Value) -> Complex64 {
    Complex64::new(case["omega_re"].as_f64().unwrap(), case["omega_im"].as_f64().unwrap())
}

fn complex(pair: &Value) -> Complex64 {
    Complex64::new(numbers(pair)[0], numbers(pair)[1])
}

/// The report's tone that is nearest to `expected`, and its distance from that.
#[track_caller]
fn nearest_tone(report: &Value, expected: Complex64) -> (&Value, f64) {
    let tones = report["ringdown"].as_array().unwrap().iter();
    let distances = tones.map(|tone| (tone, (complex(&tone["omega"]) - expected).norm()));
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).expect("the report lists a tone")
}

/// The slicing of an example.
fn background_of(example: &str) -> Value {
    let text = std::fs::read_to_string(repository(&format!("inputs/{example}.yaml"))).unwrap();
    serde_yaml::from_str::<Value>(&text).unwrap()["background"].clone()
}

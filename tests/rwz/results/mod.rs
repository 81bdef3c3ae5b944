//! From a run to a result: waves and fluxes, the report, convergence studies and exports.

mod bounds;
mod convergence;
mod export;
mod report;
mod ringdown;
mod waves;

use serde_json::Value;

use crate::support::Sandbox;

/// Reports on a folder, and returns its `report.json`.
#[track_caller]
fn report(sandbox: &Sandbox, folder: &str) -> Value {
    sandbox.succeed(0, &format!("report {folder}"));
    sandbox.json(&format!("{folder}/report.json"))
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn text(sandbox: &Sandbox, name: &str) -> String {
    std::fs::read_to_string(sandbox.path(name)).unwrap()
}

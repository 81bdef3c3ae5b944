//! What was run, and how far it has come.

use serde_json::{Value, json};

use super::page::Report;
use crate::analysis::run::AnalysedRun;
use crate::math::plain;

pub fn add(run: &AnalysedRun, report: &mut Report) {
    let (record, modes) = (run.record, run.modes);
    let input = json!(record.labels.input);
    let text = |pointer: &str| match input.pointer(pointer) {
        Some(Value::String(text)) => Some(text.clone()),
        Some(Value::Number(number)) => number.as_f64().map(plain),
        _ => None,
    };
    let or_unknown = |pointer: &str| text(pointer).unwrap_or("?".into());
    let status = record.labels.status.clone().unwrap_or("unknown".into());
    let time = record.time.last().copied().unwrap_or(0.0);

    report.begin("Run");
    report.fact("Status", format!("{status}, t = {} of {}", plain(time), or_unknown("/time/end")));
    let origins = [
        text("/source/kind").map(|kind| format!("a point mass ({kind})")),
        text("/worldtube/format").map(|format| format!("a worldtube ({format})")),
        text("/initial_data/kind").filter(|kind| kind != "zero").map(|kind| format!("{kind} data")),
    ];
    if origins.iter().any(Option::is_some) {
        report.fact("Waves from", origins.into_iter().flatten().collect::<Vec<_>>().join(" and "));
    }
    let (field, field_mass) = (or_unknown("/field/kind"), record.equation.field_mass());
    if field != "gravitational" {
        let mass =
            if field_mass > 0.0 { format!(", μ = {}", plain(field_mass)) } else { "".into() };
        report.fact("Field", field + &mass);
    }
    if let Some(kind) = text("/potential/kind") {
        let key = |name: &str| Some(format!(", {name} {}", text(&format!("/potential/{name}"))?));
        let keys: String =
            ["height", "center", "width", "dv"].into_iter().filter_map(key).collect();
        report.fact("Added potential", kind + &keys);
    }
    report.fact(
        "Background",
        format!("{}, M = {}", or_unknown("/background/slicing"), or_unknown("/mass")),
    );
    report.fact(
        "Modes",
        match modes {
            [first, .., last] if first.l != last.l => {
                format!("{}, l = {} to {}", modes.len(), first.l, last.l)
            }
            [first, _, ..] => format!("{}, l = {}", modes.len(), first.l),
            _ => modes.iter().map(ToString::to_string).collect(),
        },
    );
    let [cells, order, precision] =
        ["/grid/cells", "/scheme/order", "/scheme/precision"].map(or_unknown);
    report.fact("Scheme", format!("{cells} cells, order {order}, {precision}"));
    record.labels.warnings.iter().for_each(|warning| report.warning(warning));
    if status != "finished" {
        report.warning("the run has not finished; all results are for the rows written so far.");
    }
    if let Some(error) = &run.orbit_error {
        report.warning(format!(
            "the orbit is unknown, so the results include the start-up junk ({error})."
        ));
    }
    report.store("version", env!("CARGO_PKG_VERSION"));
    report.store("status", status);
    report.store("time", time);
    report.store("mass", record.labels.input.mass);
}

//! The error of the energies, by cause.

use serde_json::{Map, Value, json};

use super::page::{Report, ReportTable, measured, rough};
use crate::analysis::budget::{EnergyBudget, ErrorPart};
use crate::analysis::record::RecordedObserver;
use crate::analysis::run::AnalysedRun;

/// A larger relative error is worth a warning.
pub const TOLERANCE: f64 = 1e-3;
/// An error below this share of the energy at both ends is not, however faint the wave at one.
const NEGLIGIBLE: f64 = 1e-10;

pub fn budget_at<'a>(
    budgets: &'a [EnergyBudget<'a>],
    observer: &RecordedObserver,
) -> Option<&'a EnergyBudget<'a>> {
    budgets.iter().find(|budget| budget.observer.place == observer.place)
}

/// The energy or the mean flux with its error.
pub fn stated(budget: &EnergyBudget) -> String {
    let Some(error) = budget.error() else {
        return format!("{}, with an unknown error", rough(budget.energy));
    };
    let limit = budget.parts.iter().find_map(|(_, part)| match part {
        ErrorPart::OtherModes => Some(" in the chosen modes"),
        ErrorPart::Lingering => Some(" by the run's end"),
        _ => None,
    });
    measured(budget.energy, error) + limit.unwrap_or_default()
}

pub fn add(run: &AnalysedRun, budgets: &[EnergyBudget], report: &mut Report) {
    report.begin("Errors");
    let quantity = if run.period().is_some() { "mean dE/dt" } else { "energy" };
    let mut errors = json!({"infinity": null, "horizon": null});
    let mut parts = errors.clone();
    let both_ends: f64 = budgets.iter().map(|budget| budget.energy).sum();
    for budget in budgets {
        let (observer, name) = (budget.observer, &budget.observer.name);
        errors[name] = budget.error().into();
        let sizes = budget.parts.map(|(cause, part)| (cause.key().into(), part.size().into()));
        parts[name] = Value::Object(Map::from_iter(sizes));
        let subject = format!("the {quantity} at {observer}");
        if let Some((cause, reason)) = budget.unknown() {
            let cause = cause.name();
            report.warning(format!("{subject} has an unknown error from {cause}: {reason}."));
        }
        let Some((cause, size)) = budget.largest().filter(|&(_, size)| size > 0.0) else {
            continue;
        };
        report.fact(format!("Largest at {observer}"), format!("{}, {}", cause.name(), rough(size)));
        let error = budget.error().unwrap_or(size);
        if error > TOLERANCE * budget.energy && error > NEGLIGIBLE * both_ends {
            report.warning(format!(
                "{subject} is {} and may be off by {}, mostly from {}; {}.",
                rough(budget.energy),
                rough(error),
                cause.name(),
                cause.remedy(run)
            ));
        }
    }
    report.store("energy_error", errors);
    report.store("error_budget", parts);

    let Some(first) = budgets.first() else {
        report.fact("No error to state", format!("there is no {quantity} at either end"));
        return;
    };
    report.text(format!(
        "Estimates of the absolute error of the {quantity}, which add up to the one after ±. A \
         cause that does not apply has 0."
    ));
    let cell = |part: ErrorPart| match part {
        ErrorPart::Estimated(size) => rough(size),
        ErrorPart::Unknown(reason) => format!("not estimated: {reason}"),
        ErrorPart::OtherModes => "not estimated: the chosen modes do not tell of the others".into(),
        ErrorPart::Lingering => "not estimated: the field stays around the hole".into(),
    };
    let row = |k: usize| {
        let cells = budgets.iter().map(|budget| cell(budget.parts[k].1));
        std::iter::once(first.parts[k].0.name().into()).chain(cells).collect()
    };
    let places = budgets.iter().map(|budget| format!("at {}", budget.observer));
    let headers: Vec<String> = std::iter::once("cause".into()).chain(places).collect();
    report.table(ReportTable::new(&headers, (0..first.parts.len()).map(row)));
}

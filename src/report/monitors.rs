//! The reduction constraint and the energy balance.

use serde_json::json;

use super::page::{Plot, Report, rough};
use super::shared::curve;
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::solver::{MONITOR_TOLERANCE, series};

/// The relative errors, with their names.
const ERRORS: [(&str, &str); 2] =
    [(series::CONSTRAINT, "constraint violation"), (series::ENERGY_BALANCE, "energy imbalance")];

const ENERGIES: [(&str, &str); 3] = [
    (series::ENERGY_ON_SLICE, "on the slice"),
    (series::ENERGY_THROUGH_INNER, "through the inner edge"),
    (series::ENERGY_THROUGH_OUTER, "through the outer edge"),
];

pub fn add(run: &AnalysedRun, report: &mut Report) -> Result<()> {
    let read = |quantity| run.record.monitor_to_end(quantity);
    let Some(times) = read(series::TIME)? else { return Ok(()) };
    let points = |values: &[f64]| curve(&times, 0..times.len(), |row| values[row]);

    report.begin("Monitors");
    let mut errors =
        Plot::new("Errors that the run monitors", "coordinate time t", "relative error")
            .log_y(1e-3 * run.record.epsilon());
    let (mut largest, mut warnings) = (json!({}), Vec::new());
    for (key, name) in ERRORS {
        let Some(values) = read(key)? else { continue };
        let worst = values.iter().map(|value| value.abs()).max_by(f64::total_cmp).unwrap_or(0.0);
        report.fact(format!("Largest {name}"), rough(worst));
        if worst > MONITOR_TOLERANCE || worst.is_nan() {
            warnings.push(format!("the {name} reaches {}; raise grid.cells.", rough(worst)));
        }
        largest[key] = worst.into();
        errors.line(name, points(&values));
    }
    warnings.into_iter().for_each(|warning| report.warning(warning));
    report.text(
        "The constraint compares the evolved Z′ with the derivative of the evolved Z. Without a \
         source, the energy on the slice and the energy that has left through its edges add up to \
         a constant.",
    );
    let mut energies = Plot::new("Where the energy is", "coordinate time t", "energy");
    for (key, name) in ENERGIES {
        energies.line(name, read(key)?.map_or(Vec::new(), |values| points(&values)));
    }
    report.plot(errors);
    report.plot(energies);
    report.store("monitors", largest);
    Ok(())
}

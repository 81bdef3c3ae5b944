//! A point mass's orbit, and its fluxes averaged over the last period.

use std::f64::consts::TAU;

use serde_json::json;

use super::fluxes::{RadiatedByMode, table_by_mode};
use super::page::{Plot, ReportSection, number};
use super::{Report, ReportContext};
use crate::error::Result;
use crate::math::plain;

pub fn add(context: &ReportContext, report: &mut Report) -> Result<()> {
    let Some(orbit) = &context.orbit else { return Ok(()) };
    let (mut section, mut json) = (ReportSection::new("Orbit"), json!({}));
    for (key, name, value) in orbit.elements() {
        section.fact(name, plain(value));
        json[key] = value.into();
    }

    if let Some(period) = orbit.period() {
        let mut means = Vec::new();
        json["mean_flux"] = json!({"infinity": null, "horizon": null});
        section.text("Means over the last period of the run, which the start-up junk has left.");
        for observer in context.observers().filter(|observer| observer.radius().is_none()) {
            let Some(weights) = context.mean_weights(observer) else {
                let [clean, end] = context.clean_span(observer);
                let missing = plain((clean + period - end).ceil());
                let reason =
                    format!("the run must go on for another {missing} to hold a clean period");
                section.fact(format!("No mean flux at {observer}"), reason);
                continue;
            };
            let mean = RadiatedByMode::sum(context.record, observer, &weights)?;
            for (name, total) in ["dE/dt", "dJz/dt"].into_iter().zip(mean.totals()) {
                section.fact(format!("Mean {name} at {observer}"), number(total));
            }
            json["mean_flux"][&observer.name] = mean.json(context.modes);
            means.push(mean);
        }
        let means: Vec<&RadiatedByMode> = means.iter().collect();
        section.table(table_by_mode(context.modes, &means, ["dE/dt", "dJz/dt"]).on_terminal());
    }

    let mut plot = Plot::new("The orbit in its plane", "x", "y").equal_axes();
    plot.line("point mass", orbit.path().into_iter().map(|[x, y]| (x, y)));
    let horizon = 2.0 * context.record.labels.input.mass;
    let angles = (0..=100).map(|k| TAU * f64::from(k) / 100.0);
    plot.guide("horizon", angles.map(|angle| (horizon * angle.cos(), horizon * angle.sin())));
    section.plot(plot);
    report.store("orbit", json);
    report.sections.push(section);
    Ok(())
}

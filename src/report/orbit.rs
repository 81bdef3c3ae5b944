//! A point mass's orbit, and its fluxes averaged over the last period.

use std::f64::consts::TAU;

use serde_json::json;

use super::errors::{budget_at, stated};
use super::fluxes::{json_by_mode, table_by_mode};
use super::merger;
use super::page::{Plot, Report, significant};
use crate::analysis::budget::{EnergyBudget, GridQuality};
use crate::analysis::fluxes::RadiatedByMode;
use crate::analysis::in_plane::OrbitalFrame;
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::math::plain;
use crate::sources::SourceInput;
use crate::sources::particle::Course;

pub fn add(
    run: &AnalysedRun,
    quality: &GridQuality,
    budgets: &[EnergyBudget],
    report: &mut Report,
) -> Result<()> {
    let Some(orbit) = &run.orbit else { return Ok(()) };
    report.begin("Orbit");
    let mut json = json!({});
    for (key, name, value) in orbit.elements() {
        report.fact(name, plain(value));
        json[key] = value.into();
    }

    if let Course::Encounter(encounter) = orbit.course() {
        report.fact("outcome", if orbit.is_scattered() { "scattered" } else { "captured" });
        json["captured"] = orbit.falls_in().into();
        if encounter.energy > 1.0 {
            report.text(
                "A particle that moves at infinity has a constant strain before the encounter. The \
                 radiated Jz depends on that constant, and so on the frame; the energy does not.",
            );
        }
    }
    if orbit.falls_in() {
        merger::add(run, orbit, (quality, budgets), &mut json, report)?;
    }
    if let Some(period) = orbit.period() {
        let frame = OrbitalFrame::of(run);
        let is_circular = matches!(run.record.labels.input.source, Some(SourceInput::Circular(_)));
        if frame.is_none() && !is_circular {
            report.warning(
                "a tilted orbit's modes do not repeat with the radial period, so these means are \
                 those of the last period alone; with `modes.m: all` they are means over all time.",
            );
        }
        let mut means = Vec::new();
        json["mean_flux"] = json!({"infinity": null, "horizon": null});
        report.text("Means over the last period of the run, which is free of start-up junk.");
        for observer in run.ends() {
            let Some(weights) = run.mean_weights(observer) else {
                let [clean, end] = run.clean_span(observer);
                let missing = plain((clean + period - end).ceil());
                let reason =
                    format!("the run must go on for another {missing} to hold a clean period");
                report.fact(format!("No mean flux at {observer}"), reason);
                continue;
            };
            let mean = match &frame {
                Some(frame) => frame.means(run, observer, &weights)?,
                None => RadiatedByMode::sum(run.record, observer, &weights)?,
            };
            if let Some(budget) = budget_at(budgets, observer) {
                report.fact(format!("Mean dE/dt at {observer}"), stated(budget));
                let torque = significant(mean.totals()[1], budget.relative_error_of_sums());
                report.fact(format!("Mean dJz/dt at {observer}"), torque);
            }
            json["mean_flux"][&observer.name] = json_by_mode(&mean);
            means.push(mean);
        }
        report.table(table_by_mode(&means, budgets, ["dE/dt", "dJz/dt"]).on_terminal());
    }

    let mut plot = Plot::new("The orbit in its plane", "x", "y").equal_axes();
    plot.line("point mass", orbit.path().into_iter().map(|[x, y]| (x, y)));
    let horizon = 2.0 * run.mass;
    let angles = (0..=100).map(|k| TAU * f64::from(k) / 100.0);
    plot.guide("horizon", angles.map(|angle| (horizon * angle.cos(), horizon * angle.sin())));
    report.plot(plot);
    report.store("orbit", json);
    Ok(())
}

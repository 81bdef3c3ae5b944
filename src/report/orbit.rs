//! A point mass's orbit, and its fluxes averaged over the last period.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use super::errors::{TOLERANCE, budget_at, stated};
use super::fluxes::{NOISE, json_by_mode, table_by_mode, written_spin};
use super::merger;
use super::page::{Plot, Report, measured};
use crate::analysis::budget::{EnergyBudget, GridQuality};
use crate::analysis::fluxes::RadiatedByMode;
use crate::analysis::in_plane::OrbitalFrame;
use crate::analysis::orbit::Orbit;
use crate::analysis::redshift::{Redshift, geodesic_redshift};
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::math::plain;
use crate::physics::Mode;
use crate::sources::SourceInput;
use crate::sources::particle::{Course, LOWEST_TRANSFERRED_L};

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
        json["redshift"] = add_redshift(run, orbit, report)?;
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
            let mut mean = match &frame {
                Some(frame) => frame.means(run, observer, &weights)?,
                None => RadiatedByMode::sum(run.record, observer, &weights)?,
            };
            let absorption = run.absorption(observer)?;
            absorption.inspect(|absorption| absorption.replace(&mut mean, 1.0));
            if let Some(budget) = budget_at(budgets, observer) {
                let is_noise = |(mode, share): (&Mode, &Option<f64>)| {
                    mode.l >= LOWEST_TRANSFERRED_L && mode.m > 0 && *share > Some(NOISE)
                };
                if absorption.is_none() && run.modes.iter().zip(&budget.mode_errors).any(is_noise) {
                    let remedy = "for it, set source.flux_radius, with every m of a tilted orbit and \
                                  more than a clean period";
                    report.fact("No flux into the horizon at high l", remedy);
                }
                report.fact(format!("Mean dE/dt at {observer}"), stated(budget));
                let torque = written_spin(mean.totals(), run.mass, budget.relative_error_of_sums());
                report.fact(format!("Mean dJz/dt at {observer}"), torque);
            }
            json["mean_flux"][&observer.name] = json_by_mode(&mean, budgets);
            means.push(mean);
        }
        report.table(table_by_mode(&means, budgets, run, ["dE/dt", "dJz/dt"]).on_terminal());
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

/// Detweiler's redshift of a bound orbit, and its entry in `report.json`.
fn add_redshift(run: &AnalysedRun, orbit: &Orbit, report: &mut Report) -> Result<Value> {
    let Some(geodesic) = geodesic_redshift(orbit, run.mass) else { return Ok(Value::Null) };
    report.fact("redshift U0, the mean dT/dτ", format!("{geodesic:.9}"));
    let Redshift { first_order, errors, highest_l } = match Redshift::new(run, orbit, geodesic)? {
        Ok(redshift) => redshift,
        Err(reason) => {
            report.fact("No redshift U1", reason);
            return Ok(json!({"U0": geodesic, "U1": null, "error": null}));
        }
    };
    let error: f64 = errors.iter().sum();
    let remedies = ["raise grid.cells", "raise modes.l", "raise time.end"];
    let largest = errors.iter().zip(remedies).max_by(|a, b| a.0.total_cmp(b.0));
    let stated = format!("{}, from l ≤ {highest_l}", measured(first_order, error));
    report.fact("redshift U1, its term in μ/M", stated);
    let tolerance = run.record.labels.input.accuracy.unwrap_or(TOLERANCE);
    if let Some((_, remedy)) = largest.filter(|_| error > tolerance * first_order.abs()) {
        report.warning(format!("the redshift U1 may be off by {error:.1e}; {remedy}."));
    }
    let [grid, cut_in_l, junk] = errors;
    let budget = json!({"grid": grid, "cut_in_l": cut_in_l, "junk": junk});
    Ok(json!({"U0": geodesic, "U1": first_order, "error": error, "error_budget": budget}))
}

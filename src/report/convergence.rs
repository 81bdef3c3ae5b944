//! The orders and errors of a convergence study.

use serde_json::{Value, json};

use super::Report;
use super::page::{Plot, ReportSection, ReportTable, measured, rough};
use super::shared::{curve, label};
use crate::analysis::convergence::{ModeConvergence, Regime, Study};
use crate::analysis::run::AnalysedRun;
use crate::analysis::signal::quadrature_weights;
use crate::error::Result;

pub fn add(run: &AnalysedRun, study: &Study, report: &mut Report) -> Result<()> {
    let mut section = ReportSection::new("Convergence");
    let verdict = study.verdict();
    let order = |order: Option<f64>| order.map_or("none".into(), |order| format!("{order:.2}"));
    let cells: Vec<String> = study.levels.iter().map(|level| level.cells.to_string()).collect();
    section.fact("Cells of the levels", cells.join(", "));
    section.fact(
        "Measured order",
        format!("{}, by design {}", order(verdict.order), study.design.lowest),
    );
    section.fact("Error of the finest, over peak", rough(verdict.error));
    let energies = add_energies(run, study, &mut section)?;
    if let Some(caveat) = verdict.regime.caveat() {
        section.warning(caveat);
    }
    let unconverged =
        study.series.iter().filter(|series| series.estimate.regime == Regime::NotConvergent);
    if let count @ 1.. = unconverged.count()
        && verdict.regime != Regime::NotConvergent
    {
        section.warning(format!(
            "{count} series with smaller errors are not in the convergent regime."
        ));
    }
    section.text(
        "The spacing and the time step halve from level to level. Errors are the largest over time; \
         in the table each is relative to its own series' peak. The sections below show the finest \
         level, and extrapolated.h5 holds Richardson's extrapolation.",
    );
    let rows = study.series.iter().map(|series| {
        let estimate = &series.estimate;
        let error = rough(estimate.error / series.peak);
        vec![
            label(series.mode),
            series.observer.clone(),
            order(estimate.order),
            error,
            estimate.regime.to_string(),
        ]
    });
    section.table(
        ReportTable::new(&["mode", "observer", "order", "error", "regime"], rows).on_terminal(),
    );

    report.store("convergence", study.json());
    report.store("energy_error", energies);
    draw(study, &cells, &mut section);
    report.sections.push(section);
    Ok(())
}

/// The energies, or a bound orbit's mean fluxes, with their error bars.
fn add_energies(run: &AnalysedRun, study: &Study, section: &mut ReportSection) -> Result<Value> {
    let mut errors = json!({"infinity": null, "horizon": null});
    let complete = study.records.iter().all(|record| record.time.len() == run.record.time.len());
    for observer in run.observers().filter(|observer| complete && observer.radius().is_none()) {
        let whole = |_| quadrature_weights(&observer.clock, run.clean_span(observer));
        let (name, weights) = match run.period() {
            Some(_) => ("Mean dE/dt", run.mean_weights(observer)),
            None => ("Energy", run.clean_rows(observer).map(whole)),
        };
        let Some(weights) = weights else { continue };
        let (finest, error) = study.energy_and_error(observer, &weights)?;
        section.fact(format!("{name} at {observer}"), measured(finest, error));
        errors[&observer.name] = error.into();
    }
    Ok(errors)
}

fn draw(study: &Study, cells: &[String], section: &mut ReportSection) {
    let worst = &study.series[0];
    let place = format!("{} at {}", label(worst.mode), worst.observer);
    let floor = 1e-5 * worst.estimate.error / worst.peak;
    let mut history =
        Plot::new(format!("Differences between levels, {place}"), "coordinate time t", "|δZ|/peak")
            .log_y(floor);
    for (level, difference) in
        study.worst_differences.iter().enumerate().rev().take(Plot::MAX_CURVES).rev()
    {
        let points =
            curve(&study.time, 0..study.time.len(), |row| difference[row].norm() / worst.peak);
        history.line(format!("{} − {} cells", cells[level + 1], cells[level]), points);
    }
    let error = worst.estimate.correction(&study.worst_differences);
    history.guide(
        "error of the finest",
        curve(&study.time, 0..error.len(), |row| error[row].norm() / worst.peak),
    );
    section.plot(history);

    let mut decline = Plot::new("Largest difference from the next level", "cells", "|δZ|/peak")
        .log_x()
        .log_y(0.0);
    let sizes = |series: &ModeConvergence| -> Vec<(f64, f64)> {
        let pairs = study.levels.iter().zip(&series.estimate.differences);
        pairs.map(|(level, size)| (level.cells as f64, size / series.peak)).collect()
    };
    for series in study.series.iter().take(3) {
        decline.dotted(format!("{} at {}", label(series.mode), series.observer), sizes(series));
    }
    if let [(first, size), .., (last, _)] = sizes(worst)[..] {
        let design = study.design.lowest;
        decline.guide(
            format!("order {design}"),
            [(first, size), (last, size * (first / last).powf(design))],
        );
        section.plot(decline);
    }
}

//! The orders and errors of a convergence study.

use num_complex::Complex64;

use super::page::{Plot, Report, ReportTable, rough};
use super::shared::{curve, label};
use crate::analysis::budget::{EnergyBudget, GridQuality};
use crate::analysis::convergence::{ModeConvergence, Regime, Study};
use crate::analysis::run::AnalysedRun;
use crate::error::Result;

pub fn add(study: &Study, report: &mut Report) {
    report.begin("Convergence");
    let verdict = study.verdict();
    let order = |order: Option<f64>| order.map_or("none".into(), |order| format!("{order:.2}"));
    let cells: Vec<String> = study.levels.iter().map(|level| level.cells.to_string()).collect();
    report.fact("Cells of the levels", cells.join(", "));
    let design = study.design.lowest;
    report.fact("Measured order", format!("{}, by design {design}", order(verdict.order)));
    report.fact("Error of the finest, over peak", rough(verdict.total_error()));
    match verdict.sampling_error {
        Some(0.0) => {}
        Some(error) => report.fact("Of that, from the data's sampling", rough(error)),
        None => {
            report.warning("the error leaves out that of the data's sampling, which is unknown.")
        }
    }
    if let Some(caveat) = verdict.regime.caveat() {
        report.warning(caveat);
    }
    let unconverged =
        study.series.iter().filter(|series| series.estimate.regime == Regime::NotConvergent);
    if let count @ 1.. = unconverged.count()
        && verdict.regime != Regime::NotConvergent
    {
        report.warning(format!(
            "{count} series with smaller errors are not in the convergent regime."
        ));
    }
    report.text(
        "The spacing and the time step halve from level to level. Errors are the largest over time; \
         in the table each is relative to its own series' peak. The sections below show the finest \
         level, and extrapolated.h5 holds Richardson's extrapolation.",
    );
    let rows = study.series.iter().map(|series| {
        let ModeConvergence { observer, mode, peak, estimate, .. } = series;
        let (order, error) = (order(estimate.order), rough(estimate.error / peak));
        vec![label(*mode), observer.clone(), order, error, estimate.regime.to_string()]
    });
    let headers = ["mode", "observer", "order", "error", "regime"];
    report.table(ReportTable::new(&headers, rows).on_terminal());

    report.store("convergence", study.json());
    draw(study, &cells, report);
}

/// Replaces the monitors' estimate of the grid's error by what the levels show.
pub fn measure_grid(
    run: &AnalysedRun,
    study: &Study,
    quality: &GridQuality,
    budgets: &mut [EnergyBudget],
) -> Result<()> {
    let complete = study.records.iter().all(|record| record.time.len() == run.record.time.len());
    for budget in budgets.iter_mut().filter(|_| complete) {
        let Some(weights) = run.energy_weights(budget.observer) else { continue };
        budget.measure_grid(study.energy_error(budget.observer, &weights)?, quality);
    }
    Ok(())
}

fn draw(study: &Study, cells: &[String], report: &mut Report) {
    let worst = &study.series[0];
    let name = |series: &ModeConvergence| format!("{} at {}", label(series.mode), series.observer);
    let relative =
        |z: &[Complex64]| curve(&study.time, 0..z.len(), |row| z[row].norm() / worst.peak);
    let title = format!("Differences between levels, {}", name(worst));
    let floor = 1e-5 * worst.estimate.error / worst.peak;
    let mut history = Plot::new(title, "coordinate time t", "|δZ|/peak").log_y(floor);
    let differences = &study.worst_differences;
    for (level, difference) in differences.iter().enumerate().rev().take(Plot::MAX_CURVES).rev() {
        let legend = format!("{} − {} cells", cells[level + 1], cells[level]);
        history.line(legend, relative(difference));
    }
    history.guide("error of the finest", relative(&worst.estimate.correction(differences)));
    report.plot(history);

    let mut decline = Plot::new("Largest difference from the next level", "cells", "|δZ|/peak")
        .log_x()
        .log_y(0.0);
    let sizes = |series: &ModeConvergence| -> Vec<(f64, f64)> {
        let pairs = study.levels.iter().zip(&series.estimate.differences);
        pairs.map(|(level, size)| (level.cells as f64, size / series.peak)).collect()
    };
    for series in study.series.iter().take(3) {
        decline.dotted(&name(series), sizes(series));
    }
    if let [(first, size), .., (last, _)] = sizes(worst)[..] {
        let design = study.design.lowest;
        let expected = size * (first / last).powf(design);
        decline.guide(format!("order {design}"), [(first, size), (last, expected)]);
        report.plot(decline);
    }
}

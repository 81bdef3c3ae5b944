//! The check of a run against the accuracy that its input asks for.

use serde_json::json;

use super::page::{Report, ReportTable, rough};
use crate::analysis::accuracy::ObserverAccuracy;
use crate::analysis::budget::{EnergyBudget, GridQuality};
use crate::analysis::run::AnalysedRun;
use crate::solver::series::MASTER_DOT;

/// Replaces the monitors' estimate of the grid's error by what the check's coarser run has shown.
pub fn measure_grid(run: &AnalysedRun, quality: &GridQuality, budgets: &mut [EnergyBudget]) {
    let Some(check) = &run.record.labels.accuracy else { return };
    for budget in budgets {
        let measured = check.observers.get(&budget.observer.name);
        if let Some(share) = measured.and_then(|observer| observer.energy_from_grid) {
            budget.measure_grid(share * budget.energy, quality);
        }
    }
}

pub fn add(run: &AnalysedRun, report: &mut Report) {
    let labels = &run.record.labels;
    let Some(requested) = labels.input.accuracy else { return };
    report.begin("Accuracy");
    report.store("accuracy", json!(labels.accuracy));
    let Some(check) = &labels.accuracy else {
        report.warning(format!(
            "accuracy {requested:e} is not checked; `rwz run` does that at the end."
        ));
        return;
    };
    report.fact("Accuracy", check.outcome());
    if check.series == MASTER_DOT {
        let reason = "the switch-on leaves a slowly fading offset in Z and in the strain";
        report.fact("Checked in Ż", reason);
    }
    report.text(
        "The run was compared with one on a coarser grid. A waveform's error is the largest of any \
         mode, over the peak of all modes at its observer. An energy's is relative to that energy.",
    );
    let row = |(name, at): (&String, &ObserverAccuracy)| {
        let [waveform, energy] = [at.waveform, at.energy].map(|it| it.map_or("none".into(), rough));
        vec![name.clone(), waveform, energy]
    };
    let headers = ["observer", "error of the waveforms", "error of the energy"];
    report.table(ReportTable::new(&headers, check.observers.iter().map(row)));
}

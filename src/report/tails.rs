//! The late-time power law of each mode, and its local exponent.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::Report;
use super::page::{Plot, ReportSection, ReportTable, rough};
use super::shared::{DRAWN_OBSERVERS, curve, entry, label};
use crate::analysis::record::RecordedObserver;
use crate::analysis::run::AnalysedRun;
use crate::analysis::tails::{ModeTail, ObservedTails, fit_tails};
use crate::error::Result;
use crate::math::plain;

#[derive(Default)]
struct TailFindings {
    rows: Vec<Vec<String>>,
    entries: Vec<Value>,
    plots: Vec<Plot>,
}

pub fn add(run: &AnalysedRun, report: &mut Report) -> Result<()> {
    let mut section = ReportSection::new("Tails");
    let mut found = TailFindings::default();
    if run.never_decays().is_none() {
        run.observers().try_for_each(|observer| examine(run, observer, &mut found))?;
    }
    if found.rows.is_empty() {
        let otherwise = "no power law is clear of the ringing and the noise; try a later time.end";
        section.fact("No tail to fit", run.never_decays().unwrap_or(otherwise));
    } else {
        section.text(
            "The exponent is p in a fit of Z ∝ (t − t₀)^p with a free origin t₀. The local exponent \
             is t Ż/Z at the end of the fit, with t Schwarzschild's time, or u at null infinity, or \
             v at the horizon. Price's law holds for generic data of compact support; data at rest \
             on a static slice decay one power faster, and data that reach infinity more slowly.",
        );
        let headers = ["mode", "observer", "exponent", "local", "Price's law", "until", "|Z|/peak"];
        section.table(ReportTable::new(&headers, found.rows).on_terminal());
        found.plots.into_iter().take(2 * DRAWN_OBSERVERS).for_each(|plot| section.plot(plot));
    }
    report.store("tails", found.entries);
    report.sections.push(section);
    Ok(())
}

fn examine(run: &AnalysedRun, observer: &RecordedObserver, found: &mut TailFindings) -> Result<()> {
    let Some(ObservedTails { times, time_label, tails }) = fit_tails(run, observer)? else {
        return Ok(());
    };
    let mut decay = Plot::new(format!("Tails at {observer}"), time_label, "|Z|").log_x();
    let faintest = tails.iter().map(|tail| tail.z[tail.fit.rows[1]].abs());
    decay = decay.log_y(1e-3 * faintest.fold(f64::MAX, f64::min));
    let mut exponents = Plot::new(format!("Local exponent at {observer}"), time_label, "t Ż/Z");
    let mut drawn = BTreeSet::new();
    for ModeTail { mode, fit, price, relative_amplitude, z, local } in tails {
        let ([first, last], local) = (fit.rows, |row: usize| local[row]);
        found.rows.push(vec![
            label(mode),
            observer.name.clone(),
            format!("{:.3}", fit.exponent),
            format!("{:.3}", local(last)),
            plain(price),
            plain(times[last].round()),
            rough(relative_amplitude),
        ]);
        found.entries.push(entry(
            mode,
            json!({
                "observer": observer.name,
                "exponent": fit.exponent,
                "local_exponent": local(last),
                "price_exponent": price,
                "window": [times[first], times[last]],
                "relative_amplitude": relative_amplitude,
            }),
        ));

        if drawn.len() < Plot::MAX_CURVES && drawn.insert((mode.l, mode.parity)) {
            // The exponent is drawn for as long as it stays near the fitted one.
            let strays = |&row: &usize| (local(row) / local(last) - 1.0).abs() > 0.4;
            let steady = (0..first).rfind(strays).map_or(0, |row| row + 1)
                ..(last..times.len()).find(strays).unwrap_or(times.len());
            exponents.guide(
                if drawn.len() == 1 { "Price's law" } else { "" },
                [steady.start, steady.end - 1].map(|row| (times[row], price)),
            );
            exponents.line(label(mode), curve(&times, steady, local));
            let start = times.partition_point(|&t| t < times[times.len() - 1] / 50.0);
            decay.line(label(mode), curve(&times, start..times.len(), |row| z[row]));
        }
    }
    if !drawn.is_empty() {
        found.plots.extend([decay, exponents]);
    }
    Ok(())
}

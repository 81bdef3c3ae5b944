//! The late-time power law of each mode, and its local exponent.

use std::collections::BTreeSet;

use serde_json::json;

use super::page::{Plot, Report, ReportTable, rough};
use super::shared::{DRAWN_OBSERVERS, curve, entry, label};
use crate::analysis::record::RecordedObserver;
use crate::analysis::run::AnalysedRun;
use crate::analysis::tails::{ModeTail, ObservedTails, fit_tails};
use crate::error::Result;
use crate::initial_data::InitialDataInput;
use crate::math::plain;

pub fn add(run: &AnalysedRun, report: &mut Report) -> Result<()> {
    let (mut rows, mut entries, mut plots) = (Vec::new(), Vec::new(), Vec::new());
    let mut is_resolved = true;
    let stays = run.orbit.as_ref().is_some_and(|orbit| !orbit.falls_in());
    let data = &run.record.labels.input.initial_data;
    let is_cut = matches!(data, Some(InitialDataInput::PainleveGullstrandPair(_)));
    let obstacle =
        (run.never_decays())
            .or(stays.then_some("the particle's own field hides it"))
            .or(is_cut
                .then_some("it comes from the far part of these data, which the grid leaves out"));
    for observer in run.observers().filter(|_| obstacle.is_none()) {
        let Some(found) = fit_tails(run, observer)? else { continue };
        for ModeTail { mode, fit, price, relative_amplitude, local, .. } in &found.tails {
            let (window, local) = (fit.rows.map(|row| found.times[row]), local[fit.rows[1]]);
            rows.push(vec![
                label(*mode),
                observer.name.clone(),
                format!("{:.3}", fit.exponent),
                format!("{local:.3}"),
                price.map_or("unknown".into(), plain),
                plain(window[1].round()),
                rough(*relative_amplitude),
            ]);
            let fields = json!({
                "observer": observer.name,
                "exponent": fit.exponent,
                "local_exponent": local,
                "price_exponent": price,
                "window": window,
                "relative_amplitude": relative_amplitude,
            });
            entries.push(entry(*mode, fields));
        }
        is_resolved &= found.tails.iter().all(|tail| tail.is_resolved);
        if !found.tails.is_empty() && plots.len() < DRAWN_OBSERVERS {
            plots.push(draw(observer, found));
        }
    }
    report.begin("Tails");
    if rows.is_empty() {
        let otherwise = "no power law is clear of the ringing and the noise; try a later time.end";
        report.fact("No tail to fit", obstacle.unwrap_or(otherwise));
    } else {
        report.text(
            "The exponent is p in a fit of Z ∝ (t − t₀)^p with a free origin t₀. The local exponent \
             is t Ż/Z at the end of the fit, with t Schwarzschild's time, or u at null infinity, or \
             v at the horizon. Price's law is for data of compact support. It is given one power \
             faster for a pulse at rest on a static slice, and one power slower for a pair of holes, \
             whose data reach infinity. Data from a file may do either.",
        );
        if run.record.equation.field_mass() > 0.0 {
            report.text(
                "A massive field oscillates as sin μt, and the fit is of its amplitude. Its law is \
                 −l − 3/2 well before t = 1/(μ³M²), and −5/6 well after.",
            );
        }
        let headers = ["mode", "observer", "exponent", "local", "Price's law", "until", "|Z|/peak"];
        report.table(ReportTable::new(&headers, rows).on_terminal());
        if !is_resolved {
            report.warning(
                "the grid is too coarse near null infinity for a tail this late, so its exponent \
                 may be off by 10 % or more; raise grid.cells.",
            );
        }
        plots.into_iter().flatten().for_each(|plot| report.plot(plot));
    }
    report.store("tails", entries);
    Ok(())
}

fn draw(observer: &RecordedObserver, found: ObservedTails) -> [Plot; 2] {
    let ObservedTails { times, time_label, tails } = found;
    let mut decay = Plot::new(format!("Tails at {observer}"), time_label, "|Z|").log_x();
    let faintest = tails.iter().map(|tail| tail.z[tail.fit.rows[1]].abs());
    decay = decay.log_y(1e-3 * faintest.fold(f64::MAX, f64::min));
    let mut exponents = Plot::new(format!("Local exponent at {observer}"), time_label, "t Ż/Z");
    let mut drawn = BTreeSet::new();
    for ModeTail { mode, fit, price, z, local, .. } in tails {
        let ([first, last], local) = (fit.rows, |row: usize| local[row]);
        if drawn.len() < Plot::MAX_CURVES && drawn.insert((mode.l, mode.parity)) {
            // The exponent is drawn for as long as it stays near the fitted one.
            let strays = |&row: &usize| (local(row) / local(last) - 1.0).abs() > 0.4;
            let steady = (0..first).rfind(strays).map_or(0, |row| row + 1)
                ..(last..z.len()).find(strays).unwrap_or(z.len());
            if let Some(price) = price {
                exponents.guide(
                    if drawn.len() == 1 { "Price's law" } else { "" },
                    [steady.start, steady.end - 1].map(|row| (times[row], price)),
                );
            }
            exponents.line(label(mode), curve(&times, steady, local));
            let start = times.partition_point(|&t| t < times[times.len() - 1] / 50.0);
            decay.line(label(mode), curve(&times, start..z.len(), |row| z[row]));
        }
    }
    [decay, exponents]
}

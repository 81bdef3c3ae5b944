//! The late-time power law of each mode, and its local exponent.

use std::collections::BTreeSet;

use num_complex::Complex64;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::context::{DRAWN_OBSERVERS, curve, entry, label};
use super::page::{Plot, ReportSection, ReportTable, rough};
use super::{Report, ReportContext};
use crate::analysis::record::RecordedObserver;
use crate::analysis::signal::{Tail, fit_tail, principal_direction};
use crate::error::Result;
use crate::math::{peak, plain};
use crate::solver::ObserverInput;
use crate::solver::series::{MASTER, MASTER_DOT};

#[derive(Default)]
struct Findings {
    rows: Vec<Vec<String>>,
    entries: Vec<Value>,
    plots: Vec<Plot>,
}

pub fn add(context: &ReportContext, report: &mut Report) -> Result<()> {
    let mut section = ReportSection::new("Tails");
    let mut found = Findings::default();
    if context.never_decays().is_none() {
        context.observers().try_for_each(|observer| examine(context, observer, &mut found))?;
    }
    if found.rows.is_empty() {
        let otherwise = "no power law is clear of the ringing and the noise; try a later time.end";
        section.fact("No tail to fit", context.never_decays().unwrap_or(otherwise));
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

fn examine(
    context: &ReportContext,
    observer: &RecordedObserver,
    found: &mut Findings,
) -> Result<()> {
    let Some(rows) = context.clean_rows(observer) else { return Ok(()) };
    let (times, time_label) = match context.record.schwarzschild_time(observer) {
        Some(times) => (times, "Schwarzschild time"),
        None => (observer.clock.clone(), observer.clock_label()),
    };
    let times = &times[rows.clone()];
    let master = context.record.series(observer, MASTER)?;
    let master_dot = context.record.series(observer, MASTER_DOT)?;
    let real_parts = |k: usize| {
        let direction = principal_direction(&master[k][rows.clone()]);
        let real = |z: &Complex64| (z * direction).re;
        [&master[k], &master_dot[k]].map(|z| z[rows.clone()].iter().map(real).collect::<Vec<_>>())
    };
    let fit = |k: usize| {
        let [z, z_dot] = real_parts(k);
        Some((k, fit_tail(times, &z, &z_dot)?))
    };
    let tails: Vec<(usize, Tail)> = (0..master.len()).into_par_iter().filter_map(fit).collect();

    let mut decay = Plot::new(format!("Tails at {observer}"), time_label, "|Z|").log_x();
    let faintest = tails.iter().map(|(k, tail)| master[*k][rows.start + tail.rows[1]].norm());
    decay = decay.log_y(1e-3 * faintest.fold(f64::MAX, f64::min));
    let mut exponents = Plot::new(format!("Local exponent at {observer}"), time_label, "t Ż/Z");
    let mut drawn = BTreeSet::new();
    for (k, tail) in tails {
        let (mode, [first, last], [z, z_dot]) = (context.modes[k], tail.rows, real_parts(k));
        let local = |row: usize| times[row] * z_dot[row] / z[row];
        let size = z[last].abs() / peak(&master[k]);
        let degree = f64::from(mode.l);
        let at_infinity = observer.place == ObserverInput::Infinity;
        let price = if at_infinity { -degree - 2.0 } else { -2.0 * degree - 3.0 };
        found.rows.push(vec![
            label(mode),
            observer.name.clone(),
            format!("{:.3}", tail.exponent),
            format!("{:.3}", local(last)),
            plain(price),
            plain(times[last].round()),
            rough(size),
        ]);
        found.entries.push(entry(
            mode,
            json!({
                "observer": observer.name,
                "exponent": tail.exponent,
                "local_exponent": local(last),
                "price_exponent": price,
                "window": [times[first], times[last]],
                "relative_amplitude": size,
            }),
        ));

        if drawn.len() < Plot::MAX_CURVES && drawn.insert((mode.l, mode.parity)) {
            // The exponent is drawn for as long as it stays near the fitted one.
            let wild = |&row: &usize| (local(row) / local(last) - 1.0).abs() > 0.4;
            let calm = (0..first).rfind(wild).map_or(0, |row| row + 1)
                ..(last..times.len()).find(wild).unwrap_or(times.len());
            exponents.guide(
                if drawn.len() == 1 { "Price's law" } else { "" },
                [calm.start, calm.end - 1].map(|row| (times[row], price)),
            );
            exponents.line(label(mode), curve(times, calm, local));
            let start = times.partition_point(|&t| t < times[times.len() - 1] / 50.0);
            decay.line(label(mode), curve(times, start..times.len(), |row| z[row]));
        }
    }
    if !drawn.is_empty() {
        found.plots.extend([decay, exponents]);
    }
    Ok(())
}

//! The fitted ringdown of each mode, against Leaver's frequencies.

use std::collections::BTreeMap;

use num_complex::Complex64;
use serde_json::json;

use super::page::{Plot, Report, ReportTable, rough};
use super::shared::{curve, entry, label};
use crate::analysis::run::AnalysedRun;
use crate::analysis::tones::{ModeRingdown, fit_modes, leaver_frequencies};
use crate::error::Result;
use crate::math::plain;
use crate::solver::series::MASTER;

pub fn add(run: &AnalysedRun, report: &mut Report) -> Result<()> {
    report.begin("Ringdown");
    if let Some(reason) = run.never_decays() {
        report.fact("No ringdown to fit", reason);
        report.store("ringdown", json!([]));
        return Ok(());
    }
    let leaver = leaver_frequencies(run);
    let outcomes = fit_modes(run, &leaver)?;
    let fits = || outcomes.iter().enumerate().filter_map(|(k, fit)| Some((k, fit.as_ref().ok()?)));

    let mut failures = BTreeMap::<_, Vec<_>>::new();
    for (&mode, outcome) in run.modes.iter().zip(&outcomes) {
        if let Err(failure) = outcome {
            failures.entry(failure.reason()).or_default().push(mode);
        }
    }
    for (reason, modes) in failures {
        let which =
            if let [mode] = modes[..] { label(mode) } else { format!("{} modes", modes.len()) };
        report.fact(format!("No ringdown to fit in {which}"), reason);
    }

    let (mut rows, mut entries, mut gaps) = (Vec::new(), Vec::new(), BTreeMap::new());
    let written = |omega: Complex64| {
        // Eight digits, whatever the unit of time.
        let decimals = (7.0 - omega.re.abs().log10().floor()).clamp(0.0, 300.0) as usize;
        format!("{:.decimals$} − {:.decimals$}i", omega.re, -omega.im)
    };
    let pair = |omega: Complex64| [omega.re, omega.im];
    for (k, ModeRingdown { observer, ringdown, .. }) in fits() {
        let (mode, tone) = (run.modes[k], ringdown.fundamental);
        let expected = leaver[&mode.l];
        let gap = (tone.omega - expected[0]).norm();
        gaps.entry(mode.l).and_modify(|most| *most = gap.max(*most)).or_insert(gap);
        rows.push(vec![
            label(mode),
            written(tone.omega),
            rough(tone.uncertainty),
            written(expected[0]),
            rough(gap),
            observer.name.clone(),
        ]);
        let overtone = ringdown.overtone.map(|tone| {
            json!({"omega": pair(tone.omega), "uncertainty": tone.uncertainty, "leaver": pair(expected[1])})
        });
        let fields = json!({
            "omega": pair(tone.omega),
            "uncertainty": tone.uncertainty,
            "leaver": pair(expected[0]),
            "observer": observer.name,
            "window": ringdown.window,
            "overtone": overtone,
        });
        entries.push(entry(mode, fields));
    }
    report.store("ringdown", entries);
    let lowest = fits().filter(|&(k, _)| Some(&run.modes[k].l) == gaps.keys().next());
    let Some((k, fit)) = lowest.max_by(|a, b| a.1.peak.total_cmp(&b.1.peak)) else {
        return Ok(());
    };
    report.text(
        "The fundamental tone, Z ∝ exp(−iωt), from a fit of free exponentials in a window that is \
         chosen automatically. ± is the spread between neighbouring windows; it leaves out the \
         error of the evolution, which the difference from Leaver's continued fraction includes.",
    );
    let headers = ["mode", "fitted ω", "±", "Leaver's ω", "difference", "observer"];
    report.table(ReportTable::new(&headers, rows).on_terminal());
    draw_fit(run, k, fit, report)?;
    if gaps.len() > 2 {
        let mut plot =
            Plot::new("Largest difference from Leaver's frequency", "l", "|δω|").log_y(0.0);
        plot.dotted("", gaps.into_iter().map(|(l, gap)| (f64::from(l), gap)));
        report.plot(plot);
    }
    Ok(())
}

fn draw_fit(run: &AnalysedRun, k: usize, fit: &ModeRingdown, report: &mut Report) -> Result<()> {
    let ModeRingdown { observer, ringdown, direction, .. } = fit;
    let [from, to] = ringdown.window;
    let (clock, omega) = (&observer.clock, ringdown.fundamental.omega);
    let series = run.record.series(observer, MASTER)?.swap_remove(k);
    let z = |row: usize| (series[row] * direction).re;
    let tone =
        |row: usize| (ringdown.amplitude * (-Complex64::I * omega * (clock[row] - from)).exp()).re;
    // The tone is drawn back in time until it would be three times as large as the signal.
    let (damping_time, mut highest) = (-1.0 / omega.im, ringdown.amplitude.norm());
    let earlier = observer.rows_in([f64::NEG_INFINITY, from]).rev().take_while(|&row| {
        highest = highest.max(z(row).abs());
        ringdown.amplitude.norm() * ((from - clock[row]) / damping_time).exp() < 3.0 * highest
    });
    let start = earlier.last().map_or(from, |row| clock[row]);
    let rows = |before: f64, end: f64| observer.rows_in([start - before * damping_time, end]);
    let title = format!("Ringdown of {} at {observer}", label(run.modes[k]));
    let legend =
        format!("fundamental, fitted from {} to {}", plain(from.round()), plain(to.round()));

    let end = start + 7.0 * damping_time;
    let mut linear = Plot::new(&title, observer.clock_label(), "Z");
    linear.line("evolution", curve(clock, rows(4.0, end), z));
    linear.guide(legend, curve(clock, rows(0.0, end), tone));
    report.plot(linear);

    let end = to + 6.0 * damping_time;
    let floor = ringdown.amplitude.norm() * 1e-2 * ((from - end) / damping_time).exp();
    let mut logarithmic = Plot::new(&title, observer.clock_label(), "|Z|").log_y(floor);
    logarithmic.line("evolution", curve(clock, rows(4.0, end), z));
    let rest = curve(clock, rows(0.0, end), |row| z(row) - tone(row));
    logarithmic.line("without the fundamental: overtones, then the tail", rest);
    report.plot(logarithmic);
    Ok(())
}

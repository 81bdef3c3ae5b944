//! The fitted ringdown of each mode, against Leaver's frequencies.

use std::collections::BTreeMap;

use num_complex::Complex64;
use serde_json::{Value, json};

use super::found_tones;
use super::merger;
use super::page::{Plot, Report, ReportTable, rough, significant};
use super::shared::{curve, entry, label};
use crate::analysis::budget::GridQuality;
use crate::analysis::run::AnalysedRun;
use crate::analysis::signal::Tone;
use crate::analysis::tones::{ModeRingdown, ToneAmplitudes, fit_modes, leaver_frequencies};
use crate::error::Result;
use crate::math::plain;
use crate::solver::ObserverInput;
use crate::solver::series::MASTER;

pub fn add(run: &AnalysedRun, quality: &GridQuality, report: &mut Report) -> Result<()> {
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
        if let Err(failure) = outcome
            && leaver.contains_key(&mode.l)
        {
            failures.entry(failure.reason()).or_default().push(mode);
        }
    }
    for (reason, modes) in failures {
        let which =
            if let [mode] = modes[..] { label(mode) } else { format!("{} modes", modes.len()) };
        report.fact(format!("No ringdown to fit in {which}"), reason);
    }

    let (mut rows, mut entries, mut gaps) = (Vec::new(), Vec::new(), BTreeMap::new());
    let mut merger_rows = Vec::new();
    for (k, ModeRingdown { observer, ringdown, amplitudes, .. }) in fits() {
        let (mode, tone) = (run.modes[k], ringdown.fundamental);
        let expected = leaver[&mode.l];
        let gap = (tone.omega - expected[0]).norm();
        gaps.entry(mode.l).and_modify(|most| *most = gap.max(*most)).or_insert(gap);
        let error = uncertainty(run, quality, tone, expected[0]);
        // Over a window of six damping times, the frequency's error goes into the amplitude.
        let share = (6.0 * error / tone.omega.im.abs()).max(1e-3);
        let direct = amplitudes[0].map(|it| it.direct);
        rows.push(vec![
            label(mode),
            written(tone.omega, error),
            rough(error),
            written(expected[0], 0.0),
            rough(gap),
            observer.name.clone(),
            direct.map_or("none".into(), |direct| significant(direct.norm(), Some(share))),
            direct.map_or("none".into(), |direct| format!("{:.2}", direct.arg())),
            plain(ringdown.window[0]),
        ]);
        let json = |n: usize, tone| {
            tone_json(
                tone,
                uncertainty(run, quality, tone, expected[n]),
                Some(expected[n]),
                amplitudes[n],
            )
        };
        let mut fields = json(0, tone);
        fields["observer"] = json!(observer.name);
        fields["window"] = json!(ringdown.window);
        fields["overtone"] = ringdown.overtone.map(|tone| json(1, tone)).into();
        let at_merger = amplitudes[0].filter(|_| observer.place == ObserverInput::Infinity);
        if let Some((json, row)) =
            at_merger.and_then(|it| merger::tone_at_merger(run, mode, (it, expected[0]), share))
        {
            fields["at_merger"] = json;
            merger_rows.push(row);
        }
        entries.push(entry(mode, fields));
    }
    let lowest = fits().filter(|&(k, _)| Some(&run.modes[k].l) == gaps.keys().next());
    if let Some(leading) = lowest.max_by(|a, b| a.1.peak.total_cmp(&b.1.peak)) {
        show_fits(run, leading, [rows, merger_rows], gaps, report)?;
    }
    // A massive field also has quasi-bound states.
    if run.record.labels.input.potential.is_some() || run.has_long_range {
        let known = |k: usize| {
            let fit = outcomes[k].iter().map(|fit| &fit.ringdown);
            fit.flat_map(|it| [Some(it.fundamental), it.overtone]).flatten().collect()
        };
        entries.extend(found_tones::add(run, quality, known, report)?);
    }
    report.store("ringdown", entries);
    Ok(())
}

/// A frequency to the digits that hold, and at most eight, whatever the unit of time.
pub fn written(omega: Complex64, error: f64) -> String {
    let last = (omega.re.abs().log10().floor() - 7.0).max(error.log10().floor());
    let (decimals, sign) =
        ((-last).clamp(0.0, 300.0) as usize, if omega.im > 0.0 { '+' } else { '−' });
    format!("{:.decimals$} {sign} {:.decimals$}i", omega.re, omega.im.abs())
}

/// The tables of all fits, the figures of the leading one, and each l's gap from Leaver's value.
fn show_fits(
    run: &AnalysedRun,
    (k, fit): (usize, &ModeRingdown),
    [rows, merger_rows]: [Vec<Vec<String>>; 2],
    gaps: BTreeMap<u32, f64>,
    report: &mut Report,
) -> Result<()> {
    report.text(
        "The fundamental tone, Z ∝ exp(−iωt), from a fit of free exponentials in a window that is \
         chosen automatically. ± adds the spread between neighbouring windows to the errors of the \
         grid and of the data, and is no less than the difference from Leaver's value. \
         The tone is amplitude × exp(i phase − iω (t − t₀)), on the observer's \
         clock, plus its mirror image of frequency −conj ω, which report.json has too.",
    );
    let headers = [
        "mode",
        "fitted ω",
        "±",
        "Leaver's ω",
        "difference",
        "observer",
        "amplitude",
        "phase",
        "t₀",
    ];
    report.table(ReportTable::new(&headers, rows).on_terminal());
    let headers = ["mode", "its r h/μ, continued back to the merger", "phase", "mirror image"];
    report.table(ReportTable::new(&headers, merger_rows).on_terminal());
    draw_fit(run, k, fit, report)?;
    if gaps.len() > 2 {
        let mut plot =
            Plot::new("Largest difference from Leaver's frequency", "l", "|δω|").log_y(0.0);
        plot.dotted("", gaps.into_iter().map(|(l, gap)| (f64::from(l), gap)));
        report.plot(plot);
    }
    Ok(())
}

/// The spread between windows, and the errors of the grid and of the data. The monitors may miss
/// those of a faint mode or of an edge, so it is never less than the distance from Leaver's value.
fn uncertainty(run: &AnalysedRun, quality: &GridQuality, tone: Tone, leaver: Complex64) -> f64 {
    let share = quality.frequency_error() + run.record.labels.sampling_error.unwrap_or(0.0);
    (tone.uncertainty + share * tone.omega.norm()).max((tone.omega - leaver).norm())
}

pub fn tone_json(
    tone: Tone,
    uncertainty: f64,
    leaver: Option<Complex64>,
    amplitudes: Option<ToneAmplitudes>,
) -> Value {
    json!({
        "omega": [tone.omega.re, tone.omega.im],
        "uncertainty": uncertainty,
        "spread": tone.uncertainty,
        "leaver": leaver.map(|omega| [omega.re, omega.im]),
        "reference_time": amplitudes.map(|it| it.time),
        "amplitude": amplitudes.map(|it| it.direct.norm()),
        "phase": amplitudes.map(|it| it.direct.arg()),
        "mirror_amplitude": amplitudes.map(|it| it.mirror.norm()),
        "mirror_phase": amplitudes.map(|it| it.mirror.arg()),
    })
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

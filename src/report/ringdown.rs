//! The fitted ringdown of each mode, against Leaver's frequencies.

use std::collections::BTreeMap;

use num_complex::Complex64;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::context::{curve, entry, label};
use super::page::{Plot, ReportSection, ReportTable, rough};
use super::{Report, ReportContext};
use crate::analysis::record::RecordedObserver;
use crate::analysis::signal::{
    EvenSampling, NoRingdown, Ringdown, fit_ringdown, principal_direction,
};
use crate::error::Result;
use crate::math::{peak, plain};
use crate::physics::Mode;
use crate::physics::radiation::quasinormal_frequency;
use crate::solver::series::MASTER;

/// A mode is not fitted at further observers once M ω is known this well.
const GOOD_ENOUGH: f64 = 1e-7;

struct Fit<'a> {
    observer: &'a RecordedObserver,
    ringdown: Ringdown,
    /// The fundamental's window on the observer's clock.
    window: [f64; 2],
    /// The factor that made the series real.
    direction: Complex64,
    peak: f64,
}

type Outcome<'a> = std::result::Result<Fit<'a>, NoRingdown>;

pub fn add(context: &ReportContext, report: &mut Report) -> Result<()> {
    let mut section = ReportSection::new("Ringdown");
    let mut entries = Vec::new();
    match context.never_decays() {
        Some(reason) => section.fact("No ringdown to fit", reason),
        None => entries = describe(context, &mut section)?,
    }
    report.store("ringdown", entries);
    report.sections.push(section);
    Ok(())
}

fn describe(context: &ReportContext, section: &mut ReportSection) -> Result<Vec<Value>> {
    let mut leaver = BTreeMap::new();
    for mode in context.modes {
        let frequency = |n| quasinormal_frequency(mode.l, n) / context.record.labels.input.mass;
        leaver.entry(mode.l).or_insert_with(|| [0, 1].map(frequency));
    }
    let outcomes = fit_modes(context, &leaver)?;
    let fits = || outcomes.iter().enumerate().filter_map(|(k, fit)| Some((k, fit.as_ref().ok()?)));

    let mut failures = BTreeMap::<_, Vec<_>>::new();
    for (&mode, outcome) in context.modes.iter().zip(&outcomes) {
        if let Err(failure) = outcome {
            failures.entry(failure.reason()).or_default().push(mode);
        }
    }
    for (reason, modes) in failures {
        let which =
            if let [mode] = modes[..] { label(mode) } else { format!("{} modes", modes.len()) };
        section.fact(format!("No ringdown to fit in {which}"), reason);
    }

    let (mut rows, mut entries, mut gaps) = (Vec::new(), Vec::new(), BTreeMap::new());
    let written = |omega: Complex64| {
        // Eight digits, whatever the unit of time.
        let decimals = (7.0 - omega.re.abs().log10().floor()).clamp(0.0, 300.0) as usize;
        format!("{:.decimals$} − {:.decimals$}i", omega.re, -omega.im)
    };
    let pair = |omega: Complex64| [omega.re, omega.im];
    for (k, Fit { observer, ringdown, window, .. }) in fits() {
        let (mode, tone) = (context.modes[k], ringdown.fundamental);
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
        entries.push(entry(
            mode,
            json!({
                "omega": pair(tone.omega),
                "uncertainty": tone.uncertainty,
                "leaver": pair(expected[0]),
                "observer": observer.name,
                "window": window,
                "overtone": overtone,
            }),
        ));
    }
    let lowest = fits().filter(|&(k, _)| Some(&context.modes[k].l) == gaps.keys().next());
    let Some((k, fit)) = lowest.max_by(|a, b| a.1.peak.total_cmp(&b.1.peak)) else {
        return Ok(entries);
    };
    section.text(
        "The fundamental tone, Z ∝ exp(−iωt), from a fit of free exponentials in a window that is \
         chosen automatically. ± is the spread between neighbouring windows; it leaves out the \
         error of the evolution, which the difference from Leaver's continued fraction includes.",
    );
    let headers = ["mode", "fitted ω", "±", "Leaver's ω", "difference", "observer"];
    section.table(ReportTable::new(&headers, rows).on_terminal());
    draw_fit(context, k, fit, section)?;
    if gaps.len() > 2 {
        let mut plot =
            Plot::new("Largest difference from Leaver's frequency", "l", "|δω|").log_y(0.0);
        plot.dotted("", gaps.into_iter().map(|(l, gap)| (f64::from(l), gap)));
        section.plot(plot);
    }
    Ok(entries)
}

/// The best fit of each mode among the observers, or the failure that came closest to one.
fn fit_modes<'a>(
    context: &ReportContext<'a>,
    leaver: &BTreeMap<u32, [Complex64; 2]>,
) -> Result<Vec<Outcome<'a>>> {
    let mut outcomes: Vec<Option<Outcome>> = context.modes.iter().map(|_| None).collect();
    let mass = context.record.labels.input.mass;
    let uncertainty = |outcome: &Option<Outcome>| match outcome {
        Some(Ok(fit)) => fit.ringdown.fundamental.uncertainty * mass,
        _ => f64::INFINITY,
    };
    for observer in context.observers() {
        let Some(rows) = context.clean_rows(observer) else { continue };
        let sampling = EvenSampling::new(&observer.clock[rows.clone()]);
        let master = context.record.series(observer, MASTER)?;
        let improve = |((best, z), mode): ((&mut Option<Outcome<'a>>, &Vec<Complex64>), &Mode)| {
            if uncertainty(best) < GOOD_ENOUGH {
                return;
            }
            let direction = principal_direction(&z[rows.clone()]);
            let real: Vec<f64> = z[rows.clone()].iter().map(|z| (z * direction).re).collect();
            let fitted = fit_ringdown(&sampling.apply(&real), sampling.step, leaver[&mode.l]);
            let new = Some(fitted.map(|ringdown| {
                let window = ringdown.window.map(|time| sampling.start + time);
                Fit { observer, ringdown, window, direction, peak: peak(&z[rows.clone()]) }
            }));
            let better = match (&*best, &new) {
                (None, _) => true,
                (Some(Err(old)), Some(Err(new))) => new > old,
                _ => uncertainty(&new) < uncertainty(best),
            };
            if better {
                *best = new;
            }
        };
        outcomes.par_iter_mut().zip(&master).zip(context.modes).for_each(improve);
    }
    Ok(outcomes.into_iter().map(|outcome| outcome.unwrap_or(Err(NoRingdown::TooShort))).collect())
}

fn draw_fit(
    context: &ReportContext,
    k: usize,
    fit: &Fit,
    section: &mut ReportSection,
) -> Result<()> {
    let Fit { observer, ringdown, window: [from, to], direction, .. } = fit;
    let (clock, omega) = (&observer.clock, ringdown.fundamental.omega);
    let series = context.record.series(observer, MASTER)?.swap_remove(k);
    let z = |row: usize| (series[row] * direction).re;
    let tone =
        |row: usize| (ringdown.amplitude * (-Complex64::I * omega * (clock[row] - from)).exp()).re;
    let rows_in = |from: f64, to: f64| {
        clock.partition_point(|&t| t < from)..clock.partition_point(|&t| t <= to)
    };
    // The tone is drawn from as far back as it does not outgrow the signal.
    let (damping_time, mut highest) = (-1.0 / omega.im, ringdown.amplitude.norm());
    let earlier = rows_in(f64::NEG_INFINITY, *from).rev().take_while(|&row| {
        highest = highest.max(z(row).abs());
        ringdown.amplitude.norm() * ((from - clock[row]) / damping_time).exp() < 3.0 * highest
    });
    let start = earlier.last().map_or(*from, |row| clock[row]);
    let rows = |before: f64, end: f64| rows_in(start - before * damping_time, end);
    let title = format!("Ringdown of {} at {observer}", label(context.modes[k]));
    let legend =
        format!("fundamental, fitted from {} to {}", plain(from.round()), plain(to.round()));

    let end = start + 7.0 * damping_time;
    let mut linear = Plot::new(&title, observer.clock_label(), "Z");
    linear.line("evolution", curve(clock, rows(4.0, end), z));
    linear.guide(legend, curve(clock, rows(0.0, end), tone));
    section.plot(linear);

    let end = to + 6.0 * damping_time;
    let floor = ringdown.amplitude.norm() * 1e-2 * ((from - end) / damping_time).exp();
    let mut logarithmic = Plot::new(&title, observer.clock_label(), "|Z|").log_y(floor);
    logarithmic.line("evolution", curve(clock, rows(4.0, end), z));
    let rest = curve(clock, rows(0.0, end), |row| z(row) - tone(row));
    logarithmic.line("without the fundamental: overtones, then the tail", rest);
    section.plot(logarithmic);
    Ok(())
}

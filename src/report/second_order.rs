//! The second order: its size beside the first, its quadratic modes, its memory and its tails.

use num_complex::Complex64;
use serde_json::{Value, json};

use super::page::{Plot, Report, ReportTable, rough};
use super::ringdown::written;
use super::shared::{curve, entry, label, leading_modes};
use crate::analysis::budget::GridQuality;
use crate::analysis::quadratic_modes::{self, QuadraticMode};
use crate::analysis::record::RecordedObserver;
use crate::analysis::run::AnalysedRun;
use crate::analysis::tails::{ModeTail, fit_tails};
use crate::error::Result;
use crate::initial_data::InitialDataInput;
use crate::math::{peak, plain};
use crate::physics::second_order::SignedMode;
use crate::physics::{Mode, Parity};
use crate::solver::ObserverInput;
use crate::solver::series::{MASTER, STRAIN};

/// The memory counts as final if its last stretch, in M, changes it by less than this share.
const LAST_STRETCH: f64 = 20.0;
const SETTLED: f64 = 1e-3;
/// A ratio has the grid's errors of two parents and of a child with shorter waves. On coarse grids
/// that was up to 1.5 times the first order's error.
const GRID_ERRORS_IN_RATIO: f64 = 4.0;

pub fn add(run: &AnalysedRun, quality: &GridQuality, report: &mut Report) -> Result<()> {
    let first = run.observers().find(|observer| observer.place == ObserverInput::Infinity);
    let Some((first, second)) = first.zip(run.record.second_order.as_ref()) else { return Ok(()) };
    report.begin("Second order");
    let size = add_size(run, [first, second], report)?;
    let error = GRID_ERRORS_IN_RATIO * quality.frequency_error()
        + run.record.labels.sampling_error.unwrap_or(0.0);
    add_quadratic_modes(quadratic_modes::fit(run, second, error)?, run.mass, report);
    let (memory, tails) = (add_memory(run, second, report)?, add_tails(run, second, report)?);
    report.store("second_order", json!({"size": size, "memory": memory, "tails": tails}));
    Ok(())
}

fn pair(z: Complex64) -> [f64; 2] {
    [z.re, z.im]
}

/// The peak of the second order's strain over that of the first, each summed over its harmonics.
fn add_size(run: &AnalysedRun, orders: [&RecordedObserver; 2], report: &mut Report) -> Result<f64> {
    let mut sizes = Vec::new();
    for order in orders {
        let strain = run.record.table(order, STRAIN)?;
        let norms =
            strain.rows().into_iter().map(|row| row.iter().fold(0.0, |sum, h| h.norm().hypot(sum)));
        sizes.push(norms.collect::<Vec<f64>>());
    }
    let peaks = [0, 1].map(|order| sizes[order].iter().copied().fold(0.0, f64::max));
    let (size, children) = (peaks[1] / peaks[0], run.record.modes_at(orders[1]));
    report.fact(
        "Modes",
        if let [only] = children { label(*only) } else { children.len().to_string() },
    );
    let is_prescribed =
        run.record.labels.input.initial_data.as_ref().is_some_and(|data| data.is_metric());
    let caveat = if is_prescribed {
        ", only an order of magnitude: the true second-order data are not zero"
    } else {
        ""
    };
    let shown = if peaks[0] > 0.0 {
        format!("{}{caveat}", rough(size))
    } else {
        "no waves have arrived".into()
    };
    report.fact("Peak strain over the first order's", shown);
    report.fact(
        "Depend on the second order's zero start",
        "its waveform and size, but not R or the memory",
    );
    report.text(
        "This size counts the evolved modes, and grows in proportion to the amplitude. The second \
         order starts from zero, which is a choice: other data would add a linear wave that is as \
         large. Its waveform, its size and its own tones depend on that choice. The ratios of the \
         quadratic modes and the final memory do not, nor do the tails of data that vanish near null \
         infinity.",
    );

    let (clock, rows) = (&orders[0].clock, 0..orders[0].clock.len());
    let mut both =
        Plot::new("Both orders at null infinity", orders[0].clock_label(), "√Σ |r h_lm|²")
            .log_y(1e-8 * peaks[0].min(peaks[1]));
    for (name, sizes) in ["first order", "second order, with the memory"].into_iter().zip(&sizes) {
        both.line(name, curve(clock, rows.clone(), |row| sizes[row]));
    }
    report.plot(both);
    let master = run.record.series(orders[1], MASTER)?;
    let floor = 1e-12 * master.iter().map(|z| peak(z)).fold(0.0, f64::max);
    let mut modes =
        Plot::new("Second-order master functions", orders[0].clock_label(), "|Z|").log_y(floor);
    for k in leading_modes(children, &master) {
        modes.line(label(children[k]), curve(clock, rows.clone(), |row| master[k][row].norm()));
    }
    report.plot(modes);
    Ok(size)
}

fn signed_label(SignedMode { mode, m, .. }: SignedMode) -> String {
    format!("({}, {m}) {}", mode.l, mode.parity)
}

fn add_quadratic_modes(mut fits: Vec<QuadraticMode>, mass: f64, report: &mut Report) {
    let error = |fit: &QuadraticMode| fit.uncertainty / fit.ratio.norm();
    fits.sort_by(|a, b| error(a).total_cmp(&error(b)));
    let json = |fit: &QuadraticMode| {
        let ([a, b], Mode { l, m, parity }) =
            (fit.parents.map(|it| json!([it.mode.l, it.m, it.mode.parity])), fit.child);
        json!({
            "a": a, "b": b, "child": [l, m, parity], "omega": pair(fit.omega),
            "fitted_omega": pair(fit.fitted_omega), "ratio": pair(fit.ratio),
            "uncertainty": fit.uncertainty, "window_start": fit.start,
        })
    };
    report.store("quadratic_modes", fits.iter().map(json).collect::<Vec<_>>());
    let Some(best) = fits.first() else {
        return report.fact(
            "No quadratic mode to fit",
            "none is steady, output.interval is too long for it, or several pairs drive it at one \
             frequency; fundamental tones of the kind quasinormal on minimal-gauge give the cleanest",
        );
    };
    report.text(
        "If the parents' strains hold the tones A exp(−iωu), the child's holds R A_a A_b \
         exp(−i (ω_a + ω_b) u). ± adds the spread between neighbouring fits to the errors of the grid \
         and of the data. A pair is left out if its ratio is not steady, or if another pair drives the \
         same child at the same frequency. Bucciotti, Juliano, Kuntz and Trincherini have published \
         such ratios (arXiv:2406.14611).",
    );
    if mass != 1.0 {
        let note = format!("1/length; the published ratios are M R, with M = {}", plain(mass));
        report.fact("Unit of the ratio R", note);
    }
    let row = |fit: &QuadraticMode| {
        vec![
            fit.parents.map(signed_label).join(" × "),
            label(fit.child),
            written(fit.ratio, fit.uncertainty),
            rough(fit.uncertainty),
            written(fit.omega, 0.0),
            written(fit.fitted_omega, (fit.fitted_omega - fit.omega).norm()),
        ]
    };
    let headers = ["parents", "child", "ratio R", "±", "ω_a + ω_b", "fitted ω"];
    report.table(ReportTable::new(&headers, fits.iter().map(row)).on_terminal());

    let title = format!("The quadratic mode in {}", label(best.child));
    let mut plot = Plot::new(title, "retarded time u", "Re r h, over its size at first");
    let [parent, _, child] = best.tones[0].1.map(|tone| tone.norm());
    let drawn = |value: &dyn Fn([Complex64; 3]) -> Complex64| -> Vec<_> {
        best.tones.iter().map(|&(time, tones)| (time, value(tones).re)).collect()
    };
    plot.line(format!("parent {}", signed_label(best.parents[0])), drawn(&|it| it[0] / parent));
    plot.line("child, without its other tones and its tail", drawn(&|it| it[2] / child));
    plot.guide("R × the parents' product", drawn(&|[a, b, _]| best.ratio * a * b / child));
    report.plot(plot);
}

/// Christodoulou's memory is what the even strain has beyond −σ Ψ.
fn add_memory(
    run: &AnalysedRun,
    second: &RecordedObserver,
    report: &mut Report,
) -> Result<Vec<Value>> {
    let (strain, master) = (run.record.table(second, STRAIN)?, run.record.table(second, MASTER)?);
    let (harmonics, last) = (run.record.harmonics_at(second), second.clock.len() - 1);
    let earlier = second
        .clock
        .partition_point(|&u| u < second.clock[last] - LAST_STRETCH * run.mass)
        .min(last - 1);
    let of_mode = |(k, &mode): (usize, &Mode)| {
        let [own, image] = [1, -1]
            .map(|sign| harmonics.partition_point(|&it| it < (mode.l, sign * mode.m as i32)));
        let at = |row: usize| {
            (strain[[row, own]] + mode.mirrored(strain[[row, image]])) / 2.0
                + master[[row, k]] * mode.sigma()
        };
        (mode, at(last), (at(last) - at(earlier)).norm())
    };
    let even =
        run.record.modes_at(second).iter().enumerate().filter(|it| it.1.parity == Parity::Even);
    let mut memory: Vec<_> = even.map(of_mode).collect();
    memory.sort_by(|a, b| b.1.norm().total_cmp(&a.1.norm()));
    let Some(&(_, largest, _)) = memory.first() else { return Ok(Vec::new()) };
    report.text(
        "The memory is the lasting change of r h_lm that the first order's flux of energy has made \
         since t = 0. The strain includes it.",
    );
    let row = |&(mode, value, change): &(Mode, Complex64, f64)| {
        vec![label(mode), format!("{:.5e}", value.re), format!("{:.5e}", value.im), rough(change)]
    };
    let recent = format!("change in the last {} M", plain(LAST_STRETCH));
    report.table(
        ReportTable::new(
            &["memory in", "real part", "imaginary part", &*recent],
            memory.iter().map(row),
        )
        .on_terminal(),
    );
    if memory.iter().any(|it| it.2 > SETTLED * largest.norm()) {
        report.warning(
            "the memory is still changing at the end; raise time.end for its final value.",
        );
    }
    Ok(memory
        .into_iter()
        .map(|(mode, value, change)| {
            entry(mode, json!({"value": pair(value), "recent_change": change}))
        })
        .collect())
}

fn add_tails(
    run: &AnalysedRun,
    second: &RecordedObserver,
    report: &mut Report,
) -> Result<Vec<Value>> {
    // The grid leaves out the far part of these data, from which their tail comes.
    if let Some(InitialDataInput::PainleveGullstrandPair(_)) = run.record.labels.input.initial_data
    {
        return Ok(Vec::new());
    }
    let Some(found) = fit_tails(run, second)?.filter(|found| !found.tails.is_empty()) else {
        report.fact(
            "No tail to fit",
            "no power law is clear of the ringing and the noise; try a later time.end",
        );
        return Ok(Vec::new());
    };
    report.text(
        "Tails are fitted as at first order. For data that vanish near null infinity, the source \
         makes those of l ≥ 3 approach u^−(l+1), one power slower than Price's law, which l = 2 keeps.",
    );
    let (mut rows, mut entries) = (Vec::new(), Vec::new());
    for ModeTail { mode, fit, local, .. } in &found.tails {
        let (window, local) = (fit.rows.map(|row| found.times[row]), local[fit.rows[1]]);
        let (price, until) = (-f64::from(mode.l) - 2.0, window[1].round());
        rows.push(vec![
            label(*mode),
            format!("{:.3}", fit.exponent),
            format!("{local:.3}"),
            plain(price),
            plain(until),
        ]);
        entries.push(entry(
            *mode,
            json!({"exponent": fit.exponent, "local_exponent": local, "window": window}),
        ));
    }
    report.table(
        ReportTable::new(&["tail in", "exponent", "local", "Price's law", "until"], rows)
            .on_terminal(),
    );
    if found.tails.iter().any(|tail| !tail.is_resolved) {
        report.warning("the grid is too coarse near null infinity for a second-order tail this late; raise grid.cells.");
    }
    Ok(entries)
}

//! The horizon's moments, its growth and its shape.

mod portrait;

use ndarray::Array2;
use num_complex::Complex64;
use serde_json::{Value, json};

use super::ViewingAngles;
use super::errors::budget_at;
use super::page::{Plot, Report, ReportTable, significant};
use super::shared::{curve, visible_rows};
use crate::analysis::budget::EnergyBudget;
use crate::analysis::horizon::{MOMENT_DEFINITION, RecordedHorizon, horizon_observer};
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::math::{peak, plain};
use crate::physics::horizon::area_per_energy;

/// The moments that the page's table has; `report.json` has all.
const MAX_LISTED: usize = 40;

/// One moment with m ≥ 0 that does not vanish. It is zero in the rows that are not valid.
struct MomentSeries {
    name: &'static str,
    harmonic: (u32, i32),
    values: Vec<Complex64>,
    /// The row of its largest modulus.
    strongest: usize,
}

pub fn add(
    run: &AnalysedRun,
    budgets: &[EnergyBudget],
    view: ViewingAngles,
    report: &mut Report,
) -> Result<()> {
    if !horizon_observer(run.record).is_ok_and(|observer| observer.has_history()) {
        report.store("horizon", Value::Null);
        return Ok(());
    }
    report.begin("Horizon");
    let horizon = match RecordedHorizon::new(run) {
        Ok(horizon) => horizon,
        Err(error) => {
            report.fact("No geometry", error.to_string());
            report.store("horizon", Value::Null);
            return Ok(());
        }
    };
    let mut json = add_growth(run, &horizon, budget_at(budgets, horizon.observer), report);
    let limits = horizon.limits();
    limits.iter().for_each(|(name, text)| report.fact(*name, text));
    json["limits"] = limits.iter().map(|(name, text)| format!("{name}: {text}")).collect();
    report.text(MOMENT_DEFINITION);
    horizon.doubts(run).iter().for_each(|doubt| report.text(format!("Note that {doubt}.")));
    json["definition"] = "equal-area".into();
    json["moments"] = add_moments(&horizon, report);
    draw_areas(&horizon, report);
    portrait::add(&horizon, view, report)?;
    report.store("horizon", json);
    Ok(())
}

/// The growth over the valid rows, or a bound orbit's mean rate.
fn add_growth(
    run: &AnalysedRun,
    horizon: &RecordedHorizon,
    budget: Option<&EnergyBudget>,
    report: &mut Report,
) -> Value {
    let (series, rows) = (&horizon.series, horizon.growth_rows());
    let mut json = json!({"growth": null, "mean_area_rate": null});
    let share = budget.and_then(|it| Some(it.error()? / it.energy));
    if let Some(budget) = budget.filter(|_| run.period().is_some()) {
        let rate = area_per_energy(run.mass) * budget.energy;
        report.fact("Mean dA/dv", significant(rate, share));
        json["mean_area_rate"] = rate.into();
    }
    if rows.len() < 2 {
        return json;
    }
    let (first, last) = (rows.start, rows.end - 1);
    let [area, mass] = [&series.area_apparent, &series.mass_growth].map(|it| it[last] - it[first]);
    let spin = (&series.spin_growth.row(last) - &series.spin_growth.row(first)).to_vec();
    let window = [first, last].map(|row| series.advanced_time[row]);
    json["growth"] = json!({"area": area, "mass": mass, "spin": spin, "window": window});
    if run.period().is_none() {
        let share = share.map(|share| share + series.growth_error);
        let ([area, mass], [from, to]) = ([area, mass].map(|it| significant(it, share)), window);
        let text = format!("{area} and {mass}, from v = {} to {}", plain(from), plain(to));
        report.fact("Growth of area and mass", text);
    }
    json
}

fn add_moments(horizon: &RecordedHorizon, report: &mut Report) -> Value {
    let (series, times) = (&horizon.series, &horizon.observer.clock);
    let Some(last) = (0..times.len()).rfind(|&row| horizon.is_valid(row)) else { return json!([]) };
    let mut moments = Vec::new();
    for (k, &harmonic) in series.harmonics.iter().enumerate().filter(|(_, it)| it.1 >= 0) {
        for (name, table) in [("I", &series.mass_moments), ("L", &series.spin_moments)] {
            let values = valid_column(horizon, table, k);
            let top = peak(&values);
            let strongest = values.iter().position(|z| z.norm() >= top * (1.0 - 1e-12));
            if let Some(strongest) = strongest.filter(|_| top > 0.0) {
                moments.push(MomentSeries { name, harmonic, values, strongest });
            }
        }
    }
    let largest = |it: &MomentSeries| it.values[it.strongest].norm();
    let entry = |it: &MomentSeries| {
        let ((l, m), end) = (it.harmonic, it.values[last]);
        json!({
            "moment": it.name, "l": l, "m": m, "largest": largest(it),
            "time_of_largest": times[it.strongest], "last": [end.re, end.im], "last_time": times[last],
        })
    };
    let json = moments.iter().map(entry).collect();

    moments.sort_by(|a, b| largest(b).total_cmp(&largest(a)));
    let label = |it: &MomentSeries| format!("{}({}, {})", it.name, it.harmonic.0, it.harmonic.1);
    let row = |it: &MomentSeries| {
        let [largest, last] = [largest(it), it.values[last].norm()].map(|it| format!("{it:.2e}"));
        vec![label(it), largest, plain(times[it.strongest]), last]
    };
    let last_header = format!("modulus at v = {}", plain(times[last]));
    let headers = ["moment", "largest modulus", "at v", &last_header];
    report.table(ReportTable::new(&headers, moments.iter().take(MAX_LISTED).map(row)));

    moments.truncate(Plot::MAX_CURVES);
    let drawn: Vec<&[Complex64]> = moments.iter().map(|it| &it.values[..]).collect();
    let rows = visible_rows(&drawn, 0..last + 1);
    let mut plot = Plot::new("The horizon's multipole moments", "advanced time v", "real part");
    for moment in &moments {
        let value = |row| if horizon.is_valid(row) { moment.values[row].re } else { f64::NAN };
        plot.line(label(moment), curve(times, rows.clone(), value));
    }
    report.plot(plot);
    json
}

fn valid_column(horizon: &RecordedHorizon, table: &Array2<Complex64>, k: usize) -> Vec<Complex64> {
    let value = |row| if horizon.is_valid(row) { table[[row, k]] } else { Complex64::ZERO };
    (0..table.nrows()).map(value).collect()
}

fn draw_areas(horizon: &RecordedHorizon, report: &mut Report) {
    let (series, times, rows) = (&horizon.series, &horizon.observer.clock, horizon.growth_rows());
    if rows.len() < 2 {
        return;
    }
    // The figure ends soon after the growth does.
    let (start, end) = (series.area_apparent[rows.start], series.area_apparent[rows.end - 1]);
    let grown = rows.clone().find(|&row| end - series.area_apparent[row] < 1e-3 * (end - start));
    let shown = |rows: std::ops::Range<usize>| {
        rows.start
            ..grown.map_or(rows.end, |row| rows.end.min(row + (row - rows.start.min(row)) / 4 + 2))
    };
    let mut plot = Plot::new("The growth of the horizons' areas", "advanced time v", "area");
    plot.line("apparent", curve(times, shown(rows), |row| series.area_apparent[row] - start));
    let event = shown(horizon.event_rows());
    plot.line("event", curve(times, event, |row| series.area_event[row] - start));
    report.plot(plot);
}

//! The size, the roughness and the growth of evolved gauge functions.

use std::f64::consts::LN_10;

use serde_json::json;

use super::page::{Plot, Report, rough};
use super::shared::curve;
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::math::to_digits;
use crate::solver::{LARGEST_GAUGE, MONITOR_TOLERANCE, series};

pub fn add(run: &AnalysedRun, report: &mut Report) -> Result<()> {
    let read = |quantity| run.record.monitor_to_end(quantity);
    let (Some(times), Some(sizes), Some(roughness), Some(rates)) = (
        read(series::TIME)?,
        read(series::GAUGE_SIZE)?,
        read(series::GAUGE_ROUGHNESS)?,
        read(series::GAUGE_GROWTH_RATE)?,
    ) else {
        return Ok(());
    };
    let end = sizes.iter().take_while(|&&size| size < LARGEST_GAUGE).count();
    let overflow = times.get(end).copied();
    let [times, sizes, roughness, rates] =
        [&times, &sizes, &roughness, &rates].map(|it| &it[..end]);
    let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
    let (size, worst) = (largest(sizes), largest(roughness));
    // The latest rate is the nearest to that of the fastest mode.
    let growing = rates.iter().rposition(|&rate| rate > 0.0);
    let is_own = growing.map(|row| roughness[row] <= MONITOR_TOLERANCE);

    report.begin("Gauge");
    if let Some(outer) = run.record.labels.input.gauge.as_ref().and_then(|keys| keys.outer) {
        report.fact("Lapse and shift as prescribed", format!("up to x = {outer}"));
    }
    if let Some(time) = overflow {
        let time = time.round();
        report.warning(format!(
            "the gauge functions exceed {LARGEST_GAUGE:e} at t = {time}, and their monitors end there."
        ));
    }
    report.fact("Largest size of the gauge functions", rough(size));
    report.fact("Largest roughness", rough(worst));
    let growth = growing.map_or("none found".into(), |row| {
        let until = if row + 1 < rates.len() {
            format!(", until about t = {}", times[row].round())
        } else {
            String::new()
        };
        let cause =
            if is_own == Some(true) { "the gauge's own" } else { "not resolved by the grid" };
        format!("tenfold in every {} of t{until} ({cause})", to_digits(LN_10 / rates[row], 2))
    });
    report.fact("Exponential growth", growth);
    report.text(
        "The size is the root mean square of the proper length by which the gauge moves points from \
         Regge and Wheeler's. The roughness is the share of it that changes from cell to cell. \
         Neither affects the waveforms.",
    );
    let mut plot =
        Plot::new("The gauge functions", "coordinate time t", "size, or relative roughness")
            .log_y(1e-3 * run.record.epsilon() * size.min(1.0));
    for (name, values) in [("size", sizes), ("roughness", roughness)] {
        plot.line(name, curve(times, 0..times.len(), |row| values[row]));
    }
    report.plot(plot);
    let results = json!({
        "size": size,
        "roughness": worst,
        "growth_rate": growing.map(|row| rates[row]),
        "growth_is_resolved": is_own,
    });
    report.store("gauge", results);
    Ok(())
}

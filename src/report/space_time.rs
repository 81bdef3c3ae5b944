//! The stored slices of a leading mode, as a picture.

use super::page::{Picture, Plot, Report};
use super::shared::{label, leading_modes};
use crate::analysis::record::SliceStore;
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::math::{peak, plain};
use crate::solver::series::MASTER;

const MAX_ROWS: usize = 300;
const MAX_COLUMNS: usize = 600;
const MAX_PROFILES: usize = 5;
/// Powers of ten below the peak that the colours cover.
const DECADES: f64 = 4.0;

pub fn add(run: &AnalysedRun, store: &dyn SliceStore, report: &mut Report) -> Result<()> {
    let times = store.times();
    let (Some(start), Some(end)) = (times.first(), times.last()) else { return Ok(()) };
    let leading = match run.observers().next() {
        Some(observer) => leading_modes(run.modes, &run.record.series(observer, MASTER)?),
        None => Vec::new(),
    };
    let mode = leading.first().copied().unwrap_or(0);

    // Each row is the slice nearest to its time, since a restart may have changed the interval.
    let count = times.len().min(MAX_ROWS);
    let spacing = if count > 1 { (end - start) / (count - 1) as f64 } else { 1.0 };
    let (mut x, mut slices) = (Vec::new(), Vec::new());
    for row in 0..count {
        let earliest = start + spacing * (row as f64 - 0.5);
        let slice = times.partition_point(|&t| t < earliest).min(times.len() - 1);
        let profile = store.profile(slice, mode, MAX_COLUMNS)?;
        x = profile.x;
        slices.push((times[slice], profile.master));
    }
    let top = slices.iter().map(|(_, z)| peak(z)).fold(0.0, f64::max);
    if top == 0.0 || slices.iter().any(|(_, z)| z.len() != x.len()) {
        return Ok(());
    }

    // Late slices that lie wholly below the colour scale are left out.
    let coloured = slices.iter().rposition(|(_, z)| (peak(z) / top).log10() > -DECADES);
    slices.truncate(coloured.unwrap_or(0) + 2);

    let name = label(run.modes[mode]);
    let mut profiles = Plot::new(format!("{name} on some slices"), "coordinate x", "Re Z");
    let visible = slices.iter().rposition(|(_, z)| peak(z) > 0.1 * top).unwrap_or(0) + 1;
    for (time, z) in slices[..visible].iter().step_by(visible.div_ceil(MAX_PROFILES)) {
        let points = x.iter().zip(z).map(|(&x, z)| (x, z.re));
        profiles.line(format!("t = {}", plain(*time)), points);
    }
    let picture = Picture {
        x_range: [x[0], x[x.len() - 1]],
        y_range: [-0.5, slices.len() as f64 - 0.5].map(|rows| start + rows * spacing),
        rows: slices
            .iter()
            .map(|(_, z)| z.iter().map(|z| (z.norm() / top).log10()).collect())
            .collect(),
        scale: [-DECADES, 0.0],
    };
    report.begin("Space-time");
    let title = format!("log₁₀ of |Z|/peak for {name}");
    report.plot(Plot::new(title, "coordinate x", "coordinate time t").picture(picture));
    report.plot(profiles);
    Ok(())
}

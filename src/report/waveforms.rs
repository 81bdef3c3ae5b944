//! The waves from one direction, and the master functions at each observer.

use std::ops::Range;

use num_complex::Complex64;

use super::context::{DRAWN_OBSERVERS, curve, label};
use super::page::{Plot, ReportSection};
use super::{Report, ReportContext, ViewingAngles};
use crate::analysis::record::RecordedObserver;
use crate::error::Result;
use crate::math::{peak, plain};
use crate::physics::radiation::spin_harmonic;
use crate::solver::series::{MASTER, PSI4, STRAIN};

pub fn add(context: &ReportContext, report: &mut Report) -> Result<()> {
    let mut section = ReportSection::new("Waveforms");
    if let Some(observer) =
        context.observers().find(|observer| context.record.has(observer, STRAIN))
    {
        add_view(context, observer, &mut section)?;
    }
    section.text(
        "The master functions Z are Zerilli's Ψ for even parity and Regge and Wheeler's Φ for odd. \
         Curves are labelled (l, m). Of many modes, only the strongest are drawn.",
    );
    for observer in context.observers().take(DRAWN_OBSERVERS) {
        let master = context.record.series(observer, MASTER)?;
        let leading = context.leading_modes(&master);
        let drawn = || leading.iter().map(|&k| &master[k][..]);
        let (clock, title) = (&observer.clock, format!("Master functions at {observer}"));

        // The axis ends a little below the faintest late signal, however small that is.
        let late =
            drawn().map(|z| peak(&z[z.len() - z.len().div_ceil(10)..])).fold(f64::MAX, f64::min);
        let noise = context.record.epsilon() * drawn().map(peak).fold(0.0, f64::max);
        let mut linear = Plot::new(&title, observer.clock_label(), "Re Z");
        let mut logarithmic =
            Plot::new(&title, observer.clock_label(), "|Z|").log_y(1e-3 * late.max(1e-6 * noise));
        let rows = visible_rows(&drawn().collect::<Vec<_>>(), 0..clock.len());
        for &k in &leading {
            let (name, z) = (label(context.modes[k]), &master[k]);
            linear.line(&name, curve(clock, rows.clone(), |row| z[row].re));
            logarithmic.line(name, curve(clock, 0..clock.len(), |row| z[row].norm()));
        }
        section.plot(linear);
        section.plot(logarithmic);
    }
    report.sections.push(section);
    Ok(())
}

/// The sum of all harmonics in the chosen direction.
fn add_view(
    context: &ReportContext,
    observer: &RecordedObserver,
    section: &mut ReportSection,
) -> Result<()> {
    let (ViewingAngles { theta, phi }, clock) = (context.view, &observer.clock);
    let Some(clean) = context.clean_rows(observer) else { return Ok(()) };
    let view = format!("at {observer}, from θ = {}°, φ = {}°", plain(theta), plain(phi));
    section.text(format!(
        "The strain is h = h₊ − i h×, and Ψ4 = −d²h/du² at null infinity.{}",
        if observer.radius().is_some() {
            " At a finite radius both hold only up to terms of order 1/r."
        } else {
            ""
        }
    ));
    for (quantity, name, legend, sign) in
        [(STRAIN, "r h", ["h₊", "h×"], -1.0), (PSI4, "r Ψ4", ["real part", "imaginary part"], 1.0)]
    {
        let mut sum = vec![Complex64::ZERO; clock.len()];
        let harmonics = context.record.labels.harmonics.iter();
        for (&(l, m), series) in harmonics.zip(context.record.series(observer, quantity)?) {
            let harmonic = spin_harmonic(-2, l, m, theta.to_radians(), phi.to_radians());
            sum.iter_mut().zip(series).for_each(|(sum, value)| *sum += value * harmonic);
        }
        let rows = visible_rows(&[&sum], clean.clone());
        let mut plot = Plot::new(format!("{name} {view}"), observer.clock_label(), name);
        plot.line(legend[0], curve(clock, rows.clone(), |row| sum[row].re));
        plot.line(legend[1], curve(clock, rows, |row| sign * sum[row].im));
        section.plot(plot);
    }
    Ok(())
}

/// The part of `rows` in which a linear axis shows more than a flat line.
pub fn visible_rows(series: &[&[Complex64]], rows: Range<usize>) -> Range<usize> {
    let least = 1e-3 * series.iter().map(|z| peak(&z[rows.clone()])).fold(0.0, f64::max);
    let visible = |&row: &usize| series.iter().any(|z| z[row].norm() > least);
    match (rows.clone().find(visible), rows.clone().rfind(visible)) {
        (Some(first), Some(last)) => {
            let margin = (last - first) / 20 + 2;
            first.saturating_sub(margin).max(rows.start)..rows.end.min(last + margin)
        }
        _ => rows,
    }
}

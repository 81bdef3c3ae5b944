//! The waves from one direction, and the master functions at each observer.

use num_complex::Complex64;

use super::ViewingAngles;
use super::page::{Plot, Report};
use super::shared::{DRAWN_OBSERVERS, curve, label, leading_modes, visible_rows};
use crate::analysis::record::RecordedObserver;
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::math::{peak, plain};
use crate::physics::radiation::spin_harmonic;
use crate::solver::FarField;
use crate::solver::series::{MASTER, RETARDED_TIME};

pub fn add(run: &AnalysedRun, view: ViewingAngles, report: &mut Report) -> Result<()> {
    report.begin("Waveforms");
    let field = run.record.equation.description();
    let sees_waves = |at: &&RecordedObserver| {
        at.clock_name == RETARDED_TIME && run.record.has(at, field.far_fields[0].series)
    };
    if let Some(observer) = run.observers().find(sees_waves) {
        add_view(run, observer, view, report)?;
    }
    report.text(format!(
        "{} Curves are labelled (l, m). Of many modes, only the strongest are drawn.",
        field.masters
    ));
    for observer in run.observers().take(DRAWN_OBSERVERS) {
        let master = run.record.series(observer, MASTER)?;
        let leading = leading_modes(run.modes, &master);
        let drawn = || leading.iter().map(|&k| &master[k][..]);
        let (clock, title) = (&observer.clock, format!("Master functions at {observer}"));

        // The axis ends a little below the faintest late signal, however small that is.
        let late =
            drawn().map(|z| peak(&z[z.len() - z.len().div_ceil(10)..])).fold(f64::MAX, f64::min);
        let noise = run.record.epsilon() * drawn().map(peak).fold(0.0, f64::max);
        let mut linear = Plot::new(&title, observer.clock_label(), "Re Z");
        let mut logarithmic =
            Plot::new(&title, observer.clock_label(), "|Z|").log_y(1e-3 * late.max(1e-6 * noise));
        let rows = visible_rows(&drawn().collect::<Vec<_>>(), 0..clock.len());
        for &k in &leading {
            let (name, z) = (label(run.modes[k]), &master[k]);
            linear.line(&name, curve(clock, rows.clone(), |row| z[row].re));
            logarithmic.line(name, curve(clock, 0..clock.len(), |row| z[row].norm()));
        }
        report.plot(linear);
        report.plot(logarithmic);
    }
    Ok(())
}

/// The sum of all harmonics in the chosen direction.
fn add_view(
    run: &AnalysedRun,
    observer: &RecordedObserver,
    ViewingAngles { theta, phi }: ViewingAngles,
    report: &mut Report,
) -> Result<()> {
    let clock = &observer.clock;
    let Some(clean) = run.clean_rows(observer) else { return Ok(()) };
    let view = format!("at {observer}, from θ = {}°, φ = {}°", plain(theta), plain(phi));
    let (field, spin) = (run.record.equation.description(), run.record.equation.spin() as i32);
    let caveat = " At a finite radius this holds only up to terms of order 1/r.";
    let caveat = if observer.radius().is_some() && spin > 0 { caveat } else { "" };
    report.text(format!("{}{caveat}", field.conventions));
    let recorded = field.far_fields.iter().filter(|it| run.record.has(observer, it.series));
    for &FarField { series: quantity, name, parts } in recorded {
        let mut sum = vec![Complex64::ZERO; clock.len()];
        let harmonics = run.record.labels.harmonics.iter();
        for (&(l, m), series) in harmonics.zip(run.record.series(observer, quantity)?) {
            let harmonic = spin_harmonic(-spin, l, m, theta.to_radians(), phi.to_radians());
            sum.iter_mut().zip(series).for_each(|(sum, value)| *sum += value * harmonic);
        }
        let rows = visible_rows(&[&sum], clean.clone());
        let mut plot = Plot::new(format!("{name} {view}"), observer.clock_label(), name);
        for &(legend, factor) in parts {
            plot.line(legend, curve(clock, rows.clone(), |row| (sum[row] * factor).re));
        }
        report.plot(plot);
    }
    Ok(())
}

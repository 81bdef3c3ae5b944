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
use crate::solver::series::{MASTER, PSI4, STRAIN};

pub fn add(run: &AnalysedRun, view: ViewingAngles, report: &mut Report) -> Result<()> {
    report.begin("Waveforms");
    if let Some(observer) = run.observers().find(|observer| run.record.has(observer, STRAIN)) {
        add_view(run, observer, view, report)?;
    }
    report.text(
        "The master functions Z are Zerilli's Ψ for even parity and Regge and Wheeler's Φ for odd. \
         Curves are labelled (l, m). Of many modes, only the strongest are drawn.",
    );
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
    let caveat = " At a finite radius both hold only up to terms of order 1/r.";
    let caveat = if observer.radius().is_some() { caveat } else { "" };
    let conventions = "The strain is h = h₊ − i h×, and Ψ4 = −d²h/du² at null infinity.";
    report.text(format!("{conventions}{caveat}"));
    for (quantity, name, legend, sign) in
        [(STRAIN, "r h", ["h₊", "h×"], -1.0), (PSI4, "r Ψ4", ["real part", "imaginary part"], 1.0)]
    {
        let mut sum = vec![Complex64::ZERO; clock.len()];
        let harmonics = run.record.labels.harmonics.iter();
        for (&(l, m), series) in harmonics.zip(run.record.series(observer, quantity)?) {
            let harmonic = spin_harmonic(-2, l, m, theta.to_radians(), phi.to_radians());
            sum.iter_mut().zip(series).for_each(|(sum, value)| *sum += value * harmonic);
        }
        let rows = visible_rows(&[&sum], clean.clone());
        let mut plot = Plot::new(format!("{name} {view}"), observer.clock_label(), name);
        plot.line(legend[0], curve(clock, rows.clone(), |row| sum[row].re));
        plot.line(legend[1], curve(clock, rows, |row| sign * sum[row].im));
        report.plot(plot);
    }
    Ok(())
}

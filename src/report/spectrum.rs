//! The energy's spectrum at null infinity and at the horizon.

use std::collections::BTreeMap;

use num_complex::Complex64;
use serde_json::json;

use super::page::{Plot, ReportSection};
use super::{Report, ReportContext};
use crate::analysis::signal::Spectrometer;
use crate::error::Result;
use crate::physics::radiation::energy_flux;
use crate::solver::series::{ENERGY_ON_SLICE, MASTER_DOT};

/// The share of its peak that a spectrum may keep at Nyquist's frequency.
const ALIASING: f64 = 1e-4;

/// An observer that sees less than this share of the run's energy sees noise, or a wave's front.
const NEGLIGIBLE: f64 = 1e-10;

pub fn add(context: &ReportContext, report: &mut Report) -> Result<()> {
    let mut section = ReportSection::new("Spectrum");
    section.text("The energy per angular frequency, dE/dω, for ω > 0; its integral is the energy.");
    let (mut spectra, mut plots, mut faded) = (json!({}), Vec::new(), false);
    let on_slice = context.record.monitor(ENERGY_ON_SLICE)?.unwrap_or_default();
    let mut energy = on_slice.first().map_or(0.0, |energy| energy.abs());
    let mut aliased = Vec::new();
    for observer in context.observers().filter(|observer| observer.radius().is_none()) {
        let Some(rows) = context.clean_rows(observer) else { continue };
        let spectrometer = Spectrometer::new(&observer.clock[rows.clone()]);
        let (mut by_degree, mut total, mut abrupt) = (BTreeMap::new(), Vec::new(), false);
        for (&mode, z_dot) in context.modes.iter().zip(context.record.series(observer, MASTER_DOT)?)
        {
            let spectrum = spectrometer.spectrum(&z_dot[rows.clone()]);
            (faded, abrupt) = (faded || spectrum.faded, abrupt || spectrum.abrupt);
            let weight = energy_flux(mode, Complex64::ONE);
            for sum in [by_degree.entry(mode.l).or_default(), &mut total] {
                sum.resize(spectrum.density.len(), 0.0);
                sum.iter_mut().zip(&spectrum.density).for_each(|(sum, part)| *sum += weight * part);
            }
        }

        let step = spectrometer.frequency_step();
        let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        let top = largest(&total);
        let at_nyquist = largest(&total[total.len() * 19 / 20..]);
        if !abrupt && rows.len() > 20 && at_nyquist > ALIASING * top {
            aliased.push((observer, total.iter().sum::<f64>() * step));
        }
        energy = energy.max(total.iter().sum::<f64>() * step);
        let reach =
            |share: f64| total.iter().rposition(|&value| value > share * top).map_or(0, |k| k + 1);
        let mut plot = Plot::new(format!("Spectrum at {observer}"), "ω", "dE/dω").log_y(1e-8 * top);
        let points = |values: &[f64]| -> Vec<(f64, f64)> {
            values[..reach(1e-8)]
                .iter()
                .enumerate()
                .map(|(k, &value)| (k as f64 * step, value))
                .collect()
        };
        for (l, values) in by_degree.iter().take(Plot::MAX_CURVES) {
            plot.line(format!("l = {l}"), points(values));
        }
        if by_degree.len() > 1 {
            plot.guide("all modes", points(&total));
        }
        plots.push(plot);
        spectra[&observer.name] = json!({"omega_step": step, "energy": total[..reach(1e-16)]});
    }
    for (observer, _) in aliased.iter().filter(|(_, seen)| *seen > NEGLIGIBLE * energy) {
        section.warning(format!(
            "output.interval is too long for the waves at {observer}: their spectrum reaches the \
             highest frequency that the rows can hold, so it and the energy may be off."
        ));
    }
    if faded {
        section.text(
            "A series that is still loud when it ends is faded out, and scaled to keep its energy.",
        );
    }
    if !plots.is_empty() {
        plots.into_iter().for_each(|plot| section.plot(plot));
        report.sections.push(section);
    }
    report.store("spectrum", spectra);
    Ok(())
}

//! The energy's spectrum at null infinity and at the horizon.

use serde_json::json;

use super::Report;
use super::page::{Plot, ReportSection};
use super::shared::curve;
use crate::analysis::run::AnalysedRun;
use crate::analysis::spectrum::EnergySpectrum;
use crate::error::Result;
use crate::solver::series::ENERGY_ON_SLICE;

/// A spectrum is drawn, and stored, down to these shares of its peak.
const SHARE_DRAWN: f64 = 1e-8;
const SHARE_STORED: f64 = 1e-16;

/// Below this share of the run's energy an observer has seen only noise, or the front of a wave,
/// and gets no warning of aliasing.
const NEGLIGIBLE: f64 = 1e-10;

pub fn add(run: &AnalysedRun, report: &mut Report) -> Result<()> {
    let mut section = ReportSection::new("Spectrum");
    section.text("The energy per angular frequency, dE/dω, for ω > 0; its integral is the energy.");
    let (mut spectra, mut plots, mut tapered) = (json!({}), Vec::new(), false);
    let on_slice = run.record.monitor(ENERGY_ON_SLICE)?.unwrap_or_default();
    let mut energy = on_slice.first().map_or(0.0, |energy| energy.abs());
    let mut aliased = Vec::new();
    for observer in run.observers().filter(|observer| observer.radius().is_none()) {
        let Some(spectrum) = EnergySpectrum::at(run, observer)? else { continue };
        let EnergySpectrum { step, total, by_degree, .. } = &spectrum;
        tapered |= spectrum.tapered;
        aliased.extend(spectrum.aliased.then(|| (observer, spectrum.energy())));
        energy = energy.max(spectrum.energy());
        let floor = SHARE_DRAWN * spectrum.peak();
        let mut plot = Plot::new(format!("Spectrum at {observer}"), "ω", "dE/dω").log_y(floor);
        let frequencies: Vec<f64> =
            (0..spectrum.extent(SHARE_DRAWN)).map(|k| k as f64 * step).collect();
        let points = |values: &[f64]| curve(&frequencies, 0..frequencies.len(), |k| values[k]);
        for (l, values) in by_degree.iter().take(Plot::MAX_CURVES) {
            plot.line(format!("l = {l}"), points(values));
        }
        if by_degree.len() > 1 {
            plot.guide("all modes", points(total));
        }
        plots.push(plot);
        spectra[&observer.name] =
            json!({"omega_step": step, "energy": total[..spectrum.extent(SHARE_STORED)]});
    }
    for (observer, _) in aliased.iter().filter(|(_, seen)| *seen > NEGLIGIBLE * energy) {
        section.warning(format!(
            "output.interval is too long for the waves at {observer}: their spectrum reaches the \
             highest frequency that the rows can hold, so it and the energy may be off."
        ));
    }
    if tapered {
        section.text(
            "A series that has not decayed by its end is tapered, and rescaled to keep its energy.",
        );
    }
    if !plots.is_empty() {
        plots.into_iter().for_each(|plot| section.plot(plot));
        report.sections.push(section);
    }
    report.store("spectrum", spectra);
    Ok(())
}

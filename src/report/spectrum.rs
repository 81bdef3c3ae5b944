//! The energy's spectrum at null infinity and at the horizon.

use serde_json::json;

use super::page::{Plot, Report};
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
    let (mut spectra, mut stored) = (Vec::new(), json!({}));
    for observer in run.ends() {
        let Some(spectrum) = EnergySpectrum::at(run, observer)? else { continue };
        let values = &spectrum.total[..spectrum.extent(SHARE_STORED)];
        stored[&observer.name] = json!({"omega_step": spectrum.step, "energy": values});
        spectra.push((observer, spectrum));
    }
    report.store("spectrum", stored);
    if spectra.is_empty() {
        return Ok(());
    }

    report.begin("Spectrum");
    report.text("The energy per angular frequency, dE/dω, for ω > 0; its integral is the energy.");
    let on_slice = run.record.monitor(ENERGY_ON_SLICE)?.unwrap_or_default();
    let initial = on_slice.first().map_or(0.0, |energy| energy.abs());
    let energy = spectra.iter().map(|(_, spectrum)| spectrum.energy()).fold(initial, f64::max);
    for (observer, spectrum) in &spectra {
        if spectrum.aliased && spectrum.energy() > NEGLIGIBLE * energy {
            report.warning(format!(
                "output.interval is too long for the waves at {observer}: their spectrum reaches \
                 the highest frequency that the rows can hold, so it and the sums over rows may be off."
            ));
        }
    }
    if spectra.iter().any(|(_, spectrum)| spectrum.tapered) {
        report.text(
            "A series that has not decayed by its end is tapered, and rescaled to keep its energy.",
        );
    }
    for (observer, spectrum) in &spectra {
        let floor = SHARE_DRAWN * spectrum.peak();
        let mut plot = Plot::new(format!("Spectrum at {observer}"), "ω", "dE/dω").log_y(floor);
        let frequencies = || (0..spectrum.extent(SHARE_DRAWN)).map(|k| k as f64 * spectrum.step);
        for (l, values) in spectrum.by_degree.iter().take(Plot::MAX_CURVES) {
            plot.line(format!("l = {l}"), frequencies().zip(values.iter().copied()));
        }
        if spectrum.by_degree.len() > 1 {
            plot.guide("all modes", frequencies().zip(spectrum.total.iter().copied()));
        }
        report.plot(plot);
    }
    Ok(())
}

//! The peaks of a plunge's or an inspiral's waves, and an inspiral's recoil.

use num_complex::Complex64;
use serde_json::{Value, json};

use super::errors::budget_at;
use super::page::{Report, ReportTable, measured, rough, significant};
use super::shared::label;
use crate::analysis::budget::{EnergyBudget, GridQuality};
use crate::analysis::merger::{LOW_FREQUENCY, Peak, Recoil, peaks};
use crate::analysis::orbit::Orbit;
use crate::analysis::run::AnalysedRun;
use crate::analysis::tones::ToneAmplitudes;
use crate::error::Result;
use crate::physics::Mode;
use crate::physics::radiation::strain_of_mode;
use crate::solver::ObserverInput;
use crate::sources::particle::Course;

/// In km/s.
const LIGHT: f64 = 299_792.458;

/// Adds to the orbit's section and to its `json`.
pub fn add(
    run: &AnalysedRun,
    orbit: &Orbit,
    (quality, budgets): (&GridQuality, &[EnergyBudget]),
    json: &mut Value,
    report: &mut Report,
) -> Result<()> {
    json["peaks"] = Value::Null;
    let Some(observer) = run.ends().find(|it| it.place == ObserverInput::Infinity) else {
        report.fact("No peaks", "the run has no observer at null infinity");
        return Ok(());
    };
    if let Course::Inspiral { .. } = orbit.course() {
        let grid = budget_at(budgets, observer).and_then(|it| Some(it.grid_error()? / it.energy));
        json["recoil"] = match Recoil::new(run, orbit, observer, grid)? {
            Ok(recoil) => add_recoil(&recoil, orbit.point_mass().mass() / run.mass, report),
            Err(reason) => {
                report.fact("No recoil", reason);
                Value::Null
            }
        };
    }
    let Some(mut peaks) = peaks(run, orbit, observer, quality, budget_at(budgets, observer))?
    else {
        report.fact("No peaks", "the clean part of the record does not cover the merger");
        return Ok(());
    };
    let entry = |Peak { harmonic: (l, m), amplitude, frequency, retarded_time, error }: &Peak| {
        json!({"l": l, "m": m, "amplitude": amplitude, "frequency": frequency,
               "retarded_time": retarded_time, "relative_error": error})
    };
    json["peaks"] = peaks.iter().map(entry).collect();
    peaks.sort_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
    let row = |peak: &Peak| {
        let slowness = (LOW_FREQUENCY / (peak.frequency.abs() * run.mass)).max(1.0);
        vec![
            format!("{:?}", peak.harmonic),
            significant(peak.amplitude, peak.error),
            significant(peak.frequency, peak.error.map(|error| error * slowness)),
            format!("{:.*}", (2.0 - run.mass.log10()).max(0.0) as usize, peak.retarded_time),
            peak.error.map_or("unknown".into(), rough),
        ]
    };
    let headers = ["harmonic", "peak of |r h|/μ", "frequency", "retarded time", "relative error"];
    report.table(ReportTable::new(&headers, peaks.iter().map(row)).on_terminal());
    Ok(())
}

/// `ratio` is μ/M.
fn add_recoil(recoil: &Recoil, ratio: f64, report: &mut Report) -> Value {
    let speed = recoil.speed();
    let error = recoil.error.map(|error| error + recoil.cut_in_l.unwrap_or(0.0));
    let written = |unit: f64| {
        error.map_or(significant(speed * unit, None), |error| measured(speed * unit, error * unit))
    };
    let (scaled, physical) = (written(ratio.powi(-2)), written(LIGHT));
    let limit = match (recoil.error, recoil.cut_in_l) {
        (None, _) => ", with an unknown error",
        (_, None) => " in the chosen modes",
        (Some(error), Some(cut)) if cut > error => "; the error is mostly what higher l would add",
        _ => "",
    };
    report.fact("Recoil", format!("({scaled}) (μ/M)² = ({physical}) km/s{limit}"));
    json!({"velocity": recoil.velocity, "speed": speed, "error": error, "cut_in_l": recoil.cut_in_l})
}

/// A mode's fundamental tone of frequency `omega` as a part of r h/μ, at the retarded time that
/// equals the light ring's Schwarzschild time: for `report.json`, and as a row of a table.
pub fn tone_at_merger(
    run: &AnalysedRun,
    mode: Mode,
    (tone, omega): (ToneAmplitudes, Complex64),
    relative_error: f64,
) -> Option<(Value, Vec<String>)> {
    let orbit = run.orbit.as_ref()?;
    let wave = (-Complex64::I * omega * (orbit.light_ring_time()? - tone.time)).exp();
    let [direct, mirror] = [tone.direct * wave, tone.mirror * wave.conj()]
        .map(|z| strain_of_mode(mode, z)[0] / orbit.point_mass().mass());
    let json = json!({"amplitude": direct.norm(), "phase": direct.arg(),
                      "mirror_amplitude": mirror.norm(), "mirror_phase": mirror.arg()});
    let [size, mirror] = [direct, mirror].map(|z| significant(z.norm(), Some(relative_error)));
    Some((json, vec![label(mode), size, format!("{:.2}", direct.arg()), mirror]))
}

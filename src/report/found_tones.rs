//! The tones that a run shows, where there is no frequency to compare them with.

use serde_json::{Value, json};

use super::page::{Report, ReportTable, rough, significant};
use super::ringdown::{tone_json, written};
use super::shared::{entry, label};
use crate::analysis::budget::GridQuality;
use crate::analysis::found_tones::{ModeTone, tones_of_modes};
use crate::analysis::run::AnalysedRun;
use crate::analysis::signal::Tone;
use crate::error::Result;
use crate::math::plain;

/// Neighbouring windows share most of their samples, so they agree better than a tone is known:
/// by up to 7.5 times, in trials with bumps whose frequencies are known.
const PER_SPREAD: f64 = 10.0;

/// Lists each mode's tones but for its `known` ones, and returns their entries in `report.json`.
pub fn add(
    run: &AnalysedRun,
    quality: &GridQuality,
    known: impl Fn(usize) -> Vec<Tone>,
    report: &mut Report,
) -> Result<Vec<Value>> {
    let share = quality.frequency_error() + run.record.labels.sampling_error.unwrap_or(0.0);
    let (mut rows, mut entries) = (Vec::new(), Vec::new());
    for (k, tones) in tones_of_modes(run)?.into_iter().enumerate() {
        let (mode, known) = (run.modes[k], known(k));
        for ModeTone { observer, tone, window, amplitudes } in tones {
            if known.iter().any(|it| (it.omega - tone.omega).norm() < 0.1 * tone.omega.im.abs()) {
                continue;
            }
            let error = PER_SPREAD * tone.uncertainty + share * tone.omega.norm();
            if tone.omega.im > error {
                let rate = rough(tone.omega.im);
                report
                    .warning(format!("{} grows at the rate {rate}: it is unstable.", label(mode)));
            }
            let size = amplitudes.map(|it| significant(it.direct.norm(), None));
            rows.push(vec![
                label(mode),
                written(tone.omega, error),
                rough(error),
                observer.name.clone(),
                size.unwrap_or("none".into()),
                plain(window[0].round()),
                plain(window[1].round()),
            ]);
            let mut fields = tone_json(tone, error, None, amplitudes);
            fields["observer"] = json!(observer.name);
            fields["window"] = json!(window);
            fields["overtone"] = Value::Null;
            entries.push(entry(mode, fields));
        }
    }
    if rows.is_empty() {
        if (0..run.modes.len()).all(|k| known(k).is_empty()) {
            let reason = "no frequency is steady over three windows; try a later time.end";
            report.fact("No tone found", reason);
        }
        return Ok(entries);
    }
    report.fact("Tones found", "with no known frequency to compare; the longest-lived come first");
    report.text(
        "Each is Z ∝ exp(−iωt), and is steady over three windows in a row. The list need not be \
         complete. Until an echo from a bump has arrived, the waves ring nearly as they would \
         without it; only a window that spans several echoes shows the true quasinormal modes.",
    );
    let headers = ["mode", "fitted ω", "±", "observer", "amplitude", "from", "to"];
    report.table(ReportTable::new(&headers, rows).on_terminal());
    Ok(entries)
}

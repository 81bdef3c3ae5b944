//! The check of a run against the `accuracy` that its input asks for, and what to try if it fails.

mod coarser;
mod errors;
mod search;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::record::RecordedRun;
use super::run::AnalysedRun;
use crate::error::Result;
use crate::feature::Effort;
use crate::problem::Input;
pub use coarser::coarser_inputs;
use errors::{Quantity, RelativeError};
use search::Search;

/// The `accuracy` of `summary.json` and of `report.json`. Its errors are relative.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AccuracyCheck {
    pub requested: f64,
    pub met: bool,
    /// The largest of all, unless one is unknown.
    pub error: Option<f64>,
    /// What stands in the way, and what the user can do about it.
    pub obstacle: Option<String>,
    /// The waveforms that were checked: `master` or `master_dot`.
    pub series: String,
    /// Whether the energies' errors count the modes above the highest l.
    pub counts_cut_in_l: bool,
    pub attempts: u32,
    pub observers: BTreeMap<String, ObserverAccuracy>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct ObserverAccuracy {
    pub waveform: Option<f64>,
    pub energy: Option<f64>,
    /// The grid's part of the energy's error.
    pub energy_from_grid: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub enum Judgement {
    Final(AccuracyCheck),
    Retry {
        effort: Effort,
        /// Whether only the end moves, so that the run can go on.
        is_longer: bool,
        reason: String,
    },
}

/// Judges the `run` of the input that was `given`, with the record of one of its
/// [`coarser_inputs`], or else the reason why there is none.
pub fn judge(
    given: &Input,
    run: &AnalysedRun,
    steps: u64,
    coarser: std::result::Result<&RecordedRun, String>,
) -> Result<Judgement> {
    let requested = given.accuracy.expect("only runs with an accuracy are judged");
    let effort = given.effort.unwrap_or_default();
    let counts_cut_in_l = given.source.is_some() && given.modes.l.is_none();
    let errors = errors::measure(run, coarser.as_ref().ok().copied(), counts_cut_in_l)?;
    let worst = errors.iter().max_by(|a, b| a.or_infinite().total_cmp(&b.or_infinite()));
    let mut obstacle = None;
    if let Some(worst) = worst.filter(|worst| worst.or_infinite() > requested) {
        let mut search = Search::new(given, run, steps, coarser.is_ok())?;
        if let Some((effort, is_longer)) = search.next(&errors) {
            return Ok(Judgement::Retry { effort, is_longer, reason: worst.to_string() });
        }
        obstacle = Some(match (coarser, worst.largest()) {
            (Err(reason), _) => format!("the check's coarser run failed ({reason})"),
            (_, (cause, None)) => format!("{worst}{}", search.remark(cause)),
            (_, (cause, _)) => format!("{worst}; {}{}", cause.remedy(run), search.remark(cause)),
        });
    }
    let mut observers = BTreeMap::<_, ObserverAccuracy>::new();
    for error in &errors {
        let entry = observers.entry(error.observer.name.clone()).or_default();
        match error.quantity {
            Quantity::Waveform => entry.waveform = error.total(),
            Quantity::Energy { from_grid } => {
                (entry.energy, entry.energy_from_grid) = (error.total(), from_grid);
            }
        }
    }
    Ok(Judgement::Final(AccuracyCheck {
        requested,
        met: obstacle.is_none(),
        error: worst.map_or(Some(0.0), RelativeError::total),
        obstacle,
        series: coarser::checked_series(run).into(),
        counts_cut_in_l: errors.iter().any(RelativeError::counts_cut_in_l),
        attempts: effort.earlier_attempts + 1,
        observers,
    }))
}

impl AccuracyCheck {
    /// The outcome, to follow "accuracy".
    pub fn outcome(&self) -> String {
        let scope = if self.counts_cut_in_l { "" } else { " in the evolved modes" };
        match (self.met, self.error) {
            (true, Some(error)) => {
                format!("{:e} is met{scope}: the largest error is {error:.1e}", self.requested)
            }
            _ => format!("{:e} is not met", self.requested),
        }
    }

    pub fn warning(&self) -> Option<String> {
        let obstacle = self.obstacle.as_ref()?;
        let waveforms = self.observers.values().map(|observer| observer.waveform);
        let are_good =
            waveforms.into_iter().all(|error| error.is_some_and(|e| e <= self.requested));
        let comfort = if are_good { ". The waveforms meet it" } else { "" };
        Some(format!("accuracy {}: {obstacle}{comfort}", self.outcome()))
    }
}

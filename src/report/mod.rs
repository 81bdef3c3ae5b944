//! A run's results as JSON, as an HTML page and as terminal text. Each section has its own file.

#![allow(clippy::disallowed_methods, reason = "nothing here feeds an evolution")]

mod accuracy;
mod convergence;
mod errors;
mod fluxes;
mod found_tones;
mod gauge;
mod horizon;
mod merger;
mod monitors;
mod orbit;
mod overview;
mod page;
mod ringdown;
mod second_order;
mod shared;
mod space_time;
mod spectrum;
mod tails;
mod waveforms;

use serde_json::Value;

use crate::analysis::budget::{EnergyBudget, GridQuality};
use crate::analysis::convergence::Study;
use crate::analysis::record::{RecordedRun, SliceStore};
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
pub use page::{Report, html};

/// The direction from which the strain is shown, in degrees.
#[derive(Clone, Copy)]
pub struct ViewingAngles {
    pub theta: f64,
    pub phi: f64,
}

/// No harmonic of l = 2 or 3 vanishes there.
impl Default for ViewingAngles {
    fn default() -> Self {
        Self { theta: 60.0, phi: 0.0 }
    }
}

/// The content of `report.json`. No plot is rendered.
pub fn results(record: &RecordedRun) -> Result<Value> {
    Ok(compose(record, None, None, ViewingAngles::default())?.json())
}

/// With a `study`, the `record` is its finest level.
pub fn compose(
    record: &RecordedRun,
    study: Option<&Study>,
    slices: Option<&dyn SliceStore>,
    view: ViewingAngles,
) -> Result<Report> {
    let (run, mut report) = (AnalysedRun::new(record), Report::default());
    overview::add(&run, &mut report);
    let quality = GridQuality::of(&run)?;
    let mut budgets = EnergyBudget::of_ends(&run, &quality)?;
    if let Some(study) = study {
        convergence::measure_grid(&run, study, &quality, &mut budgets)?;
        convergence::add(study, &mut report);
    } else {
        accuracy::measure_grid(&run, &quality, &mut budgets);
        accuracy::add(&run, &mut report);
    }
    orbit::add(&run, &quality, &budgets, &mut report)?;
    waveforms::add(&run, view, &mut report)?;
    ringdown::add(&run, &quality, &mut report)?;
    tails::add(&run, &mut report)?;
    second_order::add(&run, &quality, &mut report)?;
    fluxes::add(&run, &budgets, &mut report)?;
    spectrum::add(&run, &mut report)?;
    horizon::add(&run, &budgets, view, &mut report)?;
    errors::add(&run, &budgets, &mut report);
    if let Some(slices) = slices {
        space_time::add(&run, slices, &mut report)?;
    }
    gauge::add(&run, &mut report)?;
    monitors::add(&run, &mut report)?;
    report.begin("Input");
    report.listing(&record.labels.input_text);
    Ok(report)
}

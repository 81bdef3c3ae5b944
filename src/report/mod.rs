//! A run's results as JSON, as an HTML page and as terminal text. Each section has its own file.

#![allow(clippy::disallowed_methods, reason = "nothing here feeds an evolution")]

mod context;
mod convergence;
mod fluxes;
mod monitors;
mod orbit;
mod overview;
mod page;
mod ringdown;
mod space_time;
mod spectrum;
mod tails;
mod waveforms;

use serde_json::{Map, Value};

use self::context::ReportContext;
use crate::analysis::convergence::Study;
use crate::analysis::record::{RecordedRun, SliceStore};
use crate::error::Result;
use page::ReportSection;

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

pub struct Report {
    sections: Vec<ReportSection>,
    json: Map<String, Value>,
}

const SECTIONS: [fn(&ReportContext, &mut Report) -> Result<()>; 8] = [
    orbit::add,
    waveforms::add,
    ringdown::add,
    tails::add,
    fluxes::add,
    spectrum::add,
    space_time::add,
    monitors::add,
];

/// The content of `report.json`. No plot is rendered.
pub fn results(record: &RecordedRun) -> Result<Value> {
    Ok(Report::new(record, None, None, ViewingAngles::default())?.json())
}

impl Report {
    /// With a `study`, the `record` is its finest level.
    pub fn new(
        record: &RecordedRun,
        study: Option<&Study>,
        slices: Option<&dyn SliceStore>,
        view: ViewingAngles,
    ) -> Result<Self> {
        let context = ReportContext::new(record, slices, view);
        let mut report = Self { sections: Vec::new(), json: Map::new() };
        overview::add(&context, &mut report);
        if let Some(study) = study {
            convergence::add(&context, study, &mut report)?;
        }
        SECTIONS.iter().try_for_each(|add| add(&context, &mut report))?;
        let mut input = ReportSection::new("Input");
        input.listing(&record.labels.input_text);
        report.sections.push(input);
        report.store("warnings", page::warnings(&report.sections));
        Ok(report)
    }

    pub fn json(&self) -> Value {
        self.json.clone().into()
    }

    pub fn html(&self, title: &str) -> Result<String> {
        page::html(title, &self.sections)
    }

    pub fn terminal(&self) -> String {
        page::terminal(&self.sections)
    }

    fn store(&mut self, key: &str, value: impl Into<Value>) {
        self.json.insert(key.into(), value.into());
    }
}

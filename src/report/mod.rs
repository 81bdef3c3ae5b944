//! `report.html`, `report.json` and the summary on the terminal. Each section has its own file.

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

use std::path::Path;

use serde_json::{Map, Value};

use self::context::ReportContext;
use crate::analysis::convergence::Study;
use crate::analysis::record::RecordedRun;
use crate::error::{Context, Result};
use crate::formats::disk::{Durability, replace_text};
use crate::job::study::finest_run;
use page::Section;

/// θ and φ, in degrees, from which the strain is shown unless the user chooses. Every harmonic
/// of l = 2 and 3 is seen from there.
pub const DEFAULT_DIRECTION: [f64; 2] = [60.0, 0.0];

/// The page and the JSON file, as they grow.
#[derive(Default)]
struct Report {
    sections: Vec<Section>,
    json: Map<String, Value>,
}

impl Report {
    fn store(&mut self, key: &str, value: impl Into<Value>) {
        self.json.insert(key.into(), value.into());
    }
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

/// Writes the report of a run, or of a study and its finest level, into its folder. Returns the
/// text for the terminal.
pub fn write(directory: &Path, study: Option<&Study>, direction: [f64; 2]) -> Result<String> {
    let record = RecordedRun::open(&finest_run(directory))?;
    let context = ReportContext::new(&record, direction);
    let mut report = Report::default();
    overview::add(&context, &mut report);
    if let Some(study) = study {
        convergence::add(&context, study, &mut report)?;
    }
    SECTIONS.iter().try_for_each(|add| add(&context, &mut report))?;
    let mut input = Section::new("Input");
    input.listing(&record.file.input);
    report.sections.push(input);

    let name = std::path::absolute(directory).context("finding the folder")?;
    let title = format!("rwz report: {}", name.file_name().unwrap_or_default().to_string_lossy());
    let page_path = directory.join("report.html");
    let json = format!("{:#}\n", Value::from(report.json));
    replace_text(&directory.join("report.json"), &json, Durability::Cached)?;
    replace_text(&page_path, &page::html(&title, &report.sections)?, Durability::Cached)?;
    Ok(format!("{}\nThe plots are in {}", page::terminal(&report.sections), page_path.display()))
}

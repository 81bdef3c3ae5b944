//! `report.html` and `report.json` in the folder of a run or of a study.

use std::path::Path;

use super::study::finest_run;
use crate::analysis::convergence::Study;
use crate::error::{Context, Result};
use crate::formats::disk::{Durability, replace_text};
use crate::report::{ViewingAngles, compose, html};
use crate::storage::names::{REPORT_HTML, REPORT_JSON};
use crate::storage::recorded;
use crate::storage::snapshot::StoredSlices;

/// Reports on a run, or on a study and its finest level. Returns the text for the terminal.
pub fn write(directory: &Path, study: Option<&Study>, view: ViewingAngles) -> Result<String> {
    let run = finest_run(directory);
    let (record, slices) = (recorded::open(&run)?, StoredSlices::open(&run)?);
    let report = compose(&record, study, Some(&slices), view)?;

    let name = std::path::absolute(directory).context("finding the folder")?;
    let title = format!("rwz report: {}", name.file_name().unwrap_or_default().to_string_lossy());
    let (page, json) = (directory.join(REPORT_HTML), format!("{:#}\n", report.json()));
    replace_text(&directory.join(REPORT_JSON), &json, Durability::Cached)?;
    replace_text(&page, &html(&report, &title)?, Durability::Cached)?;
    Ok(format!("{}\nThe plots are in {}", report.terminal(), page.display()))
}

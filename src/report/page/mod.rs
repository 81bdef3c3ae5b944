//! A report's content, shown as one self-contained HTML page and, in short, on the terminal.
//!
//! Every string that comes in is plain text; this module alone writes markup.

mod axis;
mod html;
mod picture;
mod plot;
mod svg;

use serde_json::{Map, Value};

pub use html::html;
pub use picture::Picture;
pub use plot::Plot;

/// Rows of a table that the terminal shows, and that the page shows unfolded.
const SHORT_TABLE: usize = 8;

/// Items are added to the section that was begun last.
#[derive(Default)]
pub struct Report {
    sections: Vec<ReportSection>,
    json: Map<String, Value>,
}

struct ReportSection {
    title: &'static str,
    items: Vec<PageItem>,
}

enum PageItem {
    Text(String),
    Warning(String),
    Fact(String, String),
    Table(ReportTable),
    Plot(Plot),
    Listing(String),
}

pub struct ReportTable {
    headers: Vec<String>,
    rows: Vec<Vec<String>>,
    on_terminal: bool,
}

impl ReportTable {
    pub fn new(headers: &[impl ToString], rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        let headers = headers.iter().map(ToString::to_string).collect();
        Self { headers, rows: rows.into_iter().collect(), on_terminal: false }
    }

    /// Shows the first rows on the terminal too.
    pub fn on_terminal(self) -> Self {
        Self { on_terminal: true, ..self }
    }

    fn terminal_lines(&self) -> Vec<String> {
        let shown = || std::iter::once(&self.headers).chain(self.rows.iter().take(SHORT_TABLE));
        let width = |column: usize| shown().map(|row| row[column].chars().count()).max();
        let line = |row: &Vec<String>| {
            let cells = row.iter().enumerate();
            let padded = cells.map(|(k, cell)| format!("{cell:0$}  ", width(k).unwrap_or(0)));
            padded.collect::<String>().trim_end().to_owned()
        };
        let mut lines: Vec<String> = shown().map(line).collect();
        if self.rows.len() > SHORT_TABLE {
            lines.push(format!("and {} more in report.html", self.rows.len() - SHORT_TABLE));
        }
        lines
    }
}

impl Report {
    pub fn begin(&mut self, title: &'static str) {
        self.sections.push(ReportSection { title, items: Vec::new() });
    }

    fn push(&mut self, item: PageItem) {
        self.sections.last_mut().expect("a section has begun").items.push(item);
    }

    /// An explanation, for the page alone.
    pub fn text(&mut self, text: impl Into<String>) {
        self.push(PageItem::Text(text.into()));
    }

    /// A reason to distrust a result.
    pub fn warning(&mut self, text: impl Into<String>) {
        self.push(PageItem::Warning(text.into()));
    }

    /// A headline result, or why there is none.
    pub fn fact(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.push(PageItem::Fact(name.into(), value.into()));
    }

    pub fn table(&mut self, table: ReportTable) {
        if !table.rows.is_empty() {
            self.push(PageItem::Table(table));
        }
    }

    /// Adds a figure, unless it has nothing to show.
    pub fn plot(&mut self, plot: Plot) {
        if !plot.is_empty() {
            self.push(PageItem::Plot(plot));
        }
    }

    pub fn listing(&mut self, text: impl Into<String>) {
        self.push(PageItem::Listing(text.into()));
    }

    /// A result for `report.json`.
    pub fn store(&mut self, key: &str, value: impl Into<Value>) {
        self.json.insert(key.into(), value.into());
    }

    /// The stored results, and then the distinct warnings in the order of the page.
    pub fn json(&self) -> Value {
        let (mut json, mut warnings) = (Value::from(self.json.clone()), Vec::new());
        for item in self.sections.iter().flat_map(|section| &section.items) {
            if let PageItem::Warning(text) = item
                && !warnings.contains(text)
            {
                warnings.push(text.clone());
            }
        }
        json["warnings"] = warnings.into();
        json
    }

    /// The facts, warnings and chosen tables.
    pub fn terminal(&self) -> String {
        let mut text = String::new();
        for ReportSection { title, items } in &self.sections {
            let length = |item: &PageItem| {
                if let PageItem::Fact(name, _) = item { name.chars().count() } else { 0 }
            };
            let width = items.iter().map(length).max().unwrap_or(0);
            let lines = items.iter().flat_map(|item| match item {
                PageItem::Fact(name, value) => vec![format!("{name:width$}  {value}")],
                PageItem::Warning(text) => vec![format!("warning: {text}")],
                PageItem::Table(table) if table.on_terminal => table.terminal_lines(),
                _ => Vec::new(),
            });
            let body: String = lines.map(|line| format!("  {line}\n")).collect();
            if !body.is_empty() {
                text += &format!("{title}\n{body}");
            }
        }
        text.replace(|letter: char| letter.is_control() && letter != '\n', "\u{fffd}")
    }
}

/// A result to the digits that its relative error allows: at most eight, and two if it is unknown.
pub fn significant(value: f64, relative_error: Option<f64>) -> String {
    if value == 0.0 {
        return "0".into();
    }
    let error = relative_error.filter(|share| share.is_finite()).map(|share| share * value.abs());
    let decimals = error.map_or(1, |error| decimals(value, error).min(7));
    format!("{value:.decimals$e}")
}

/// A result with its error, which is rounded up to one digit, as in `9.37e-4 ± 1e-6`.
pub fn measured(value: f64, error: f64) -> String {
    if error == 0.0 {
        return significant(value, Some(0.0));
    }
    let unit = 10f64.powf(error.log10().floor());
    let error = (error / unit - 1e-9).ceil() * unit;
    format!("{value:.*e} ± {error:.0e}", decimals(value, error))
}

/// The decimals of a value's mantissa, down to its error's first digit.
fn decimals(value: f64, error: f64) -> usize {
    (value.abs().log10().floor() - (error.log10() + 1e-9).floor()).clamp(0.0, 15.0) as usize
}

/// An error or a bound, to two digits.
pub fn rough(value: f64) -> String {
    if value == 0.0 { "0".into() } else { format!("{value:.1e}") }
}

//! The shape of a time series.

/// One dataset of `waveforms.h5`. A table is a list of series, and its row holds the numbers of
/// each series in turn, with real and imaginary parts next to each other.
#[derive(Clone, Debug, PartialEq)]
pub struct SeriesSpec {
    /// Such as `observers/infinity/master`.
    pub path: String,
    pub complex: bool,
    /// The shape is T × columns, or T without them.
    pub columns: Option<usize>,
}

impl SeriesSpec {
    /// The `f64`s that it takes in a row.
    pub fn width(&self) -> usize {
        self.columns.unwrap_or(1) * if self.complex { 2 } else { 1 }
    }
}

/// The `f64`s in a row of a table.
pub fn row_width(table: &[SeriesSpec]) -> usize {
    table.iter().map(SeriesSpec::width).sum()
}

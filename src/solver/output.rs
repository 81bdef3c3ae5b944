//! Where a run's rows go.

use crate::error::Result;

/// One value for each of the two tables of a run, whose rows come at different times.
#[derive(Clone, Debug, Default)]
pub struct Tables<T> {
    pub waveforms: T,
    pub monitors: T,
}

impl<T> Tables<T> {
    pub fn both(&self) -> [&T; 2] {
        [&self.waveforms, &self.monitors]
    }
}

/// Whole rows of both tables, laid out as [`System::tables`](super::System::tables) says.
pub type Rows = Tables<Vec<f64>>;

/// Keeps rows, in memory or in files.
pub trait Output {
    /// Takes the rows that follow those it has.
    fn append(&mut self, rows: &Rows) -> Result<()>;
}

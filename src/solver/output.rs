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

/// What one rank adds to the new rows of both tables.
pub type Rows = Tables<RowParts>;

/// A number in a row is the sum of this and of all ranks' parts. Adding to −0 changes no bit.
pub const EMPTY_SUM: f64 = -0.0;

/// One rank's parts of the new rows of a table. No more than two ranks add to one number, as those
/// of a harmonic's two parities may, so the order of the sum does not matter.
#[derive(Clone, Debug, Default)]
pub struct RowParts {
    /// How many rows are new. It is the same on all ranks.
    pub count: usize,
    /// Each part's series, row, start and length, and then its numbers: all doubles, to travel as such.
    pub packed: Vec<f64>,
}

/// Neighbouring numbers in one row of one series.
#[derive(Clone, Copy)]
pub struct RowPart<'a> {
    /// Its place in the table of [`System::tables`](super::System::tables).
    pub series: usize,
    /// Counted from the first new row.
    pub row: usize,
    /// The place of the first number in the series' row, where a complex column takes two.
    pub start: usize,
    pub numbers: &'a [f64],
}

impl RowParts {
    pub fn new(count: usize) -> Self {
        Self { count, packed: Vec::new() }
    }

    pub fn push(&mut self, RowPart { series, row, start, numbers }: RowPart) {
        self.packed.extend([series, row, start, numbers.len()].map(|place| place as f64));
        self.packed.extend(numbers);
    }

    pub fn iter(&self) -> impl Iterator<Item = RowPart<'_>> {
        let mut rest = &self.packed[..];
        std::iter::from_fn(move || {
            let (places, after) = rest.split_first_chunk::<4>()?;
            let [series, row, start, length] = places.map(|place| place as usize);
            rest = &after[length..];
            Some(RowPart { series, row, start, numbers: &after[..length] })
        })
    }
}

impl RowPart<'_> {
    /// Adds its numbers to the first of these.
    pub fn add_to(&self, sums: &mut [f64]) {
        sums[..self.numbers.len()].iter_mut().zip(self.numbers).for_each(|(sum, x)| *sum += x);
    }
}

/// Keeps rows, in memory or in files.
pub trait Output {
    /// Collective. Takes the rows that follow those it has.
    fn append(&mut self, rows: &Rows) -> Result<()>;
}

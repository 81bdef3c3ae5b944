//! The amplitude of one known function in a window, by least squares among other known ones.

use num_complex::Complex64;

/// The weights of a window's samples in that amplitude.
pub struct ToneFilter(Vec<Complex64>);

fn product(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
}

impl ToneFilter {
    /// The weights are the part of `wanted` that is orthogonal to all `others`.
    pub fn new(wanted: Vec<Complex64>, others: impl IntoIterator<Item = Vec<Complex64>>) -> Self {
        let mut basis: Vec<Vec<Complex64>> = Vec::new();
        for mut column in others.into_iter().chain([wanted.clone()]) {
            // The functions are nearly dependent, so one pass of Gram and Schmidt is not enough.
            for unit in basis.iter().cycle().take(3 * basis.len()) {
                let share = product(unit, &column);
                column.iter_mut().zip(unit).for_each(|(value, unit)| *value -= share * unit);
            }
            let size = product(&column, &column).re.sqrt();
            basis.push(column.into_iter().map(|value| value / size).collect());
        }
        let own = basis.pop().expect("the wanted function is there");
        let response = product(&own, &wanted).conj();
        Self(own.into_iter().map(|weight| weight / response).collect())
    }

    /// The amplitude in the window that begins with the first sample, if the series is as long.
    pub fn apply(&self, series: &[Complex64]) -> Option<Complex64> {
        Some(product(&self.0, series.get(..self.0.len())?))
    }
}

//! A spline that follows samples as closely as their rounding warrants, and no closer.

use super::lagrange::{Interpolator, window};
use super::median;
use super::spline::SplineBasis;

/// Samples from which their neighbour is predicted, to measure the noise.
const PREDICTORS: usize = 10;
/// The median of |x| is 0.6745 σ for normal noise, so this many medians are 5 σ.
const MEDIANS_ALLOWED: f64 = 7.4;
/// A misfit spreads along a spline. Only those within this factor of the worst get more knots.
const WORST_FIRST: f64 = 30.0;

pub struct SmoothingSpline {
    basis: SplineBasis,
    coefficients: Vec<f64>,
}

impl SmoothingSpline {
    /// A least-squares spline that gains knots until each sample is within its tolerance, which
    /// must be positive. Samples that leave it no choice are interpolated.
    pub fn new(times: &[f64], values: &[f64], tolerances: &[f64], degree: usize) -> Self {
        let (last, degree) = (times.len() - 1, degree.min(times.len() - 1));
        // The knots are those that would interpolate these samples, so the fit is never singular.
        let mut sites: Vec<usize> = (0..=degree).map(|k| k * last / degree).collect();
        loop {
            let site_times: Vec<f64> = sites.iter().map(|&row| times[row]).collect();
            let basis = SplineBasis::new(&site_times, degree);
            let coefficients = basis.least_squares(times, values, tolerances);
            let misfit = |row: usize| {
                (basis.at(times[row]).value(&coefficients) - values[row]).abs() / tolerances[row]
            };
            let remedies: Vec<(f64, usize)> = (0..=last)
                .filter_map(|row| Some((misfit(row), new_site(&sites, row, degree)?)))
                .filter(|&(misfit, _)| misfit > 1.0)
                .collect();
            let Some(worst) = remedies.iter().map(|&(misfit, _)| misfit).reduce(f64::max) else {
                return Self { basis, coefficients };
            };
            let urgent = remedies.iter().filter(|&&(misfit, _)| misfit >= worst / WORST_FIRST);
            sites.extend(urgent.map(|&(_, site)| site));
            sites.sort_unstable();
            sites.dedup();
        }
    }

    pub fn value_and_rate(&self, time: f64) -> [f64; 2] {
        let mut terms = [0.0; 2];
        self.basis.at(time).taylor(&self.coefficients, 1.0, &mut terms);
        terms
    }
}

/// The middle of the widest gap between the sites that bear on `row`, if they leave a gap.
fn new_site(sites: &[usize], row: usize, degree: usize) -> Option<usize> {
    let upper = sites.partition_point(|&site| site <= row);
    let pairs = sites[window(sites.len(), upper, degree + 1)].windows(2);
    let widest = pairs.max_by_key(|pair| pair[1] - pair[0])?;
    (widest[1] - widest[0] > 1).then_some(widest[0].midpoint(widest[1]))
}

/// The unit of each number's last digit. The column may have been printed with a fixed number of
/// decimals or of significant digits, and without trailing zeros. `peers` were printed alike.
pub fn last_digits(column: &[f64], peers: &[&[f64]]) -> Vec<f64> {
    // The power of ten of the first digit, and how many digits follow it.
    let digits = |value: f64| {
        let text = format!("{:e}", value.abs());
        let (mantissa, exponent) = text.split_once('e').expect("the number is finite");
        (exponent.parse::<i32>().expect("it is an integer"), (mantissa.len() as i32 - 2).max(0))
    };
    let (mut finest, mut longest) = (0, 0);
    for &value in peers.iter().copied().flatten().chain(column) {
        let (first, more) = digits(value);
        (finest, longest) = (finest.min(first - more), longest.max(more));
    }
    let power = |value: f64| if value == 0.0 { finest } else { digits(value).0 - longest };
    column.iter().map(|&value| libm::exp10(f64::from(power(value).max(finest)))).collect()
}

/// A bound on the noise that shows in the samples themselves, whatever their digits.
pub fn scatter(times: &[f64], values: &[f64]) -> f64 {
    let miss = |row: usize| {
        let skip = |i: usize| if i < row { i } else { i + 1 };
        let neighbours = row - PREDICTORS / 2..row + PREDICTORS / 2;
        let others = Interpolator::<f64, 1>::through(neighbours, |i| times[skip(i)], times[row]);
        let [miss] = others.apply(|i| values[skip(i)] - values[row]);
        let gain: f64 = others.weights().map(|(_, [weight])| weight * weight).sum();
        miss.abs() / (1.0 + gain).sqrt()
    };
    let rows = PREDICTORS / 2..times.len().saturating_sub(PREDICTORS / 2);
    MEDIANS_ALLOWED * median(rows.map(miss).collect()).unwrap_or(0.0)
}

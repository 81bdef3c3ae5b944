//! The amplitude of a slowly fading oscillation at a known frequency μ.

use std::f64::consts::TAU;

/// The mean is taken over this many periods.
const PERIODS: f64 = 3.0;

/// A = √(Z² + Ż²/μ²) and its rate, for the times up to half a mean before the last. Both are means
/// with the weight cos⁴, which removes the ripple at 2μ; the first rows repeat the first mean.
pub fn envelope(times: &[f64], z: &[f64], z_dot: &[f64], frequency: f64) -> [Vec<f64>; 2] {
    let step = (times[times.len() - 1] - times[0]) / (times.len() - 1) as f64;
    let half = (PERIODS * TAU / (2.0 * frequency * step)).ceil();
    if 2.0 * half + 3.0 > times.len() as f64 {
        return Default::default();
    }
    let weight = |k: i64| (0.25 * TAU * k as f64 / half).cos().powi(4);
    let weights: Vec<f64> = (-(half as i64)..=half as i64).map(weight).collect();
    let total: f64 = weights.iter().sum();
    let smoothed = |values: &[f64]| -> Vec<f64> {
        let mean =
            |near: &[f64]| near.iter().zip(&weights).map(|(f, w)| f * w).sum::<f64>() / total;
        values.windows(weights.len()).map(mean).collect()
    };
    let squares: Vec<f64> =
        z.iter().zip(z_dot).map(|(z, rate)| z * z + (rate / frequency).powi(2)).collect();
    let (times, sizes) = (smoothed(times), smoothed(&squares));
    let at = |row: usize| {
        let k = row.saturating_sub(half as usize).max(1);
        let size = sizes[k].sqrt();
        (size, (sizes[k + 1].sqrt() - sizes[k - 1].sqrt()) / (times[k + 1] - times[k - 1]))
    };
    let (size, rate) = (0..half as usize + sizes.len() - 1).map(at).unzip();
    [size, rate]
}

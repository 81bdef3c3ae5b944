//! The power law that follows a ringdown.
//!
//! For Z ∝ (t − t₀)^p the ratio Z/Ż is the straight line (t − t₀)/p, whose slope gives p whatever
//! the origin t₀. Neither an oscillation, nor an exponential, nor noise gives such a line.

/// A window runs from t to this multiple of t, with t counted from the burst.
const WINDOW_RATIO: f64 = 1.15;

/// The largest relative distance of Z/Ż from a line in a clean tail, and in any tail.
const CLEAN_RESIDUAL: f64 = 5e-4;
const MAX_RESIDUAL: f64 = 5e-3;

#[derive(Clone, Copy, Debug)]
pub struct Tail {
    pub exponent: f64,
    /// The first and the last row of the fit.
    pub rows: [usize; 2],
    residual: f64,
}

/// The latest stretch of a real series that is a clean power law, or else the straightest.
pub fn fit_tail(times: &[f64], z: &[f64], z_dot: &[f64]) -> Option<Tail> {
    let burst = times[(0..z.len()).max_by(|&a, &b| z_dot[a].abs().total_cmp(&z_dot[b].abs()))?];
    let duration = times[times.len() - 1] - burst;
    let row_at = |elapsed: f64| times.partition_point(|&t| t < burst + elapsed).min(z.len() - 1);
    let ends = (0..60).map(|k| duration * 0.95f64.powi(k));
    let fits: Vec<Tail> = ends
        .filter_map(|end| {
            power_law(times, z, z_dot, [row_at(end / WINDOW_RATIO), row_at(end)], burst)
        })
        .collect();
    let straightest = fits.iter().min_by(|a, b| a.residual.total_cmp(&b.residual));
    fits.iter().find(|fit| fit.residual < CLEAN_RESIDUAL).or(straightest).copied()
}

fn power_law(
    times: &[f64],
    z: &[f64],
    z_dot: &[f64],
    rows: [usize; 2],
    burst: f64,
) -> Option<Tail> {
    let [first, last] = rows;
    if last < first + 10 || !(first..=last).all(|row| z[row] / z_dot[row] < 0.0) {
        return None;
    }
    let points = || (first..=last).map(|row| (times[row], z[row] / z_dot[row]));
    let mean = |term: &dyn Fn((f64, f64)) -> f64| {
        points().map(term).sum::<f64>() / (last + 1 - first) as f64
    };
    let (time, ratio) = (mean(&|(t, _)| t), mean(&|(_, ratio)| ratio));
    let slope = mean(&|(t, r)| (t - time) * (r - ratio)) / mean(&|(t, _)| (t - time).powi(2));
    let distances = points().map(|(t, r)| ((ratio + slope * (t - time)) / r - 1.0).abs());
    let residual = distances.fold(0.0, f64::max);

    // The origin t₀ of a true tail lies between t = 0 and the burst. If it is far outside, the
    // exponent is still changing, as it does where a coarse grid bends a faint tail.
    let origin = time - ratio / slope;
    let offset = (origin - origin.clamp(burst.min(0.0), burst.max(0.0))).abs();
    let is_tail = slope < 0.0 && residual < MAX_RESIDUAL && offset < 0.1 * (time - burst);
    is_tail.then_some(Tail { exponent: 1.0 / slope, rows, residual })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(signal: impl Fn(f64) -> f64) -> Option<Tail> {
        let times: Vec<f64> = (20..2000).map(|i| 0.5 * f64::from(i)).collect();
        let z: Vec<f64> = times.iter().map(|&t| signal(t)).collect();
        let slope = |&t: &f64| (signal(t + 1e-3) - signal(t - 1e-3)) / 2e-3;
        fit_tail(&times, &z, &times.iter().map(slope).collect::<Vec<_>>())
    }

    #[test]
    fn a_faint_power_law_is_found_between_ringing_and_noise() {
        let ringing = |t: f64| (-0.09 * t).exp() * (0.37 * t).cos();
        let tail = fit(|t| {
            ringing(t)
                + 1e3 * (t - 15.0).abs().max(5.0).powi(-7) * (t / 30.0).powi(8).tanh()
                + 1e-24 * (3.0 * t).sin()
        });
        assert!((tail.unwrap().exponent + 7.0).abs() < 0.01, "{tail:?}");
        assert!(fit(ringing).is_none());
        assert!(fit(|t| ringing(t) + 1e-6 * (-0.01 * t).exp()).is_none());
        assert!(fit(|t| ringing(t) + 1e-6).is_none());
    }
}

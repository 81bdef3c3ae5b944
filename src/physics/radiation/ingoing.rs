//! The solution of one frequency that only goes into the hole.
//!
//! With M = 1 and L = l (l + 1), Regge and Wheeler's is X = exp(−iω r*) g, where g(2) = 1 and
//!
//! ```text
//! r² (r − 2) g'' + 2r (1 − iω r²) g' − (L r − 6) g = 0
//! ```
//!
//! Chandrasekhar's transformation makes Zerilli's of it.

use num_complex::Complex64;

use crate::math::{Real, modulus};
use crate::physics::{Mode, Parity};

/// Each step spans at most half the distance to the nearest singular point, so these terms of its
/// series reach round-off.
const TERMS: usize = 56;

/// g and g' at `r` + `step`, from their series at `r`. At the horizon, g alone fixes that series.
fn advance(angular: f64, omega: f64, r: f64, step: f64, start: [Complex64; 2]) -> [Complex64; 2] {
    // The three factors of the equation, in powers of (r' − r)/step.
    let scale = |k: i32| Real::powi(step, k);
    let second = [r * r * (r - 2.0), r * (3.0 * r - 4.0), 3.0 * r - 2.0, 1.0];
    let first = [(r, r * r * r), (1.0, 3.0 * r * r), (0.0, 3.0 * r), (0.0, 1.0)];
    let second: [f64; 4] = std::array::from_fn(|k| second[k] * scale(k as i32));
    let first: [Complex64; 4] = std::array::from_fn(|k| {
        Complex64::new(first[k].0, -omega * first[k].1) * (2.0 * scale(k as i32 + 1))
    });
    let plain = [6.0 - angular * r, -angular * step, 0.0, 0.0].map(|it| it * step * step);

    let known = if r == 2.0 { 1 } else { 2 };
    let mut g = [Complex64::ZERO; TERMS + 1];
    g[..known].copy_from_slice(&[start[0], start[1] * step][..known]);
    for n in 0..TERMS - 1 {
        // The term n of the equation, in which the unknown is still 0.
        let part = |k: usize| {
            let (i, slope) = (n - k, (n - k + 1) as f64);
            (g[i + 2] * (second[k] * (slope + 1.0)) + g[i + 1] * first[k]) * slope + g[i] * plain[k]
        };
        let (rest, next) = ((0..=n.min(3)).map(part).sum::<Complex64>(), (n + 1) as f64);
        g[n + known] = match known {
            1 => -rest / ((first[0] + second[1] * n as f64) * next),
            _ => -rest / (second[0] * next * (next + 1.0)),
        };
    }
    let slope: Complex64 = g.iter().enumerate().map(|(n, term)| term * n as f64).sum();
    [g.iter().sum(), slope / step]
}

/// ln|X| at r > 2, for the mode's solution that has modulus 1 on the horizon. `omega` and `r` are in
/// units of M.
pub fn ingoing_growth(mode: Mode, omega: f64, r: f64) -> f64 {
    let (angular, lambda) = (mode.angular(), mode.lambda());
    let (mut at, mut g, mut growth) = (2.0, [Complex64::ONE; 2], 0.0);
    while at < r {
        // g changes by no more than a few e-folds in a step.
        let gap = at - 2.0;
        let rate = (angular / (at * gap)).sqrt() + 2.0 * omega.abs() * at / gap;
        let step = if gap == 0.0 { (8.0 / angular).min(0.5) } else { (0.5 * gap).min(4.0 / rate) };
        let next = r.min(at + step);
        g = advance(angular, omega, at, next - at, g);
        let size = modulus(g[0]);
        (at, g, growth) = (next, g.map(|it| it / size), growth + libm::log(size));
    }
    if mode.parity == Parity::Odd {
        return growth;
    }
    let (f, at_horizon) = (1.0 - 2.0 / r, Complex64::new(lambda * angular, -12.0 * omega));
    let even = g[0] * (at_horizon + 72.0 * f / (r * (lambda * r + 6.0))) + g[1] * (12.0 * f);
    growth + libm::log(modulus(even / at_horizon))
}

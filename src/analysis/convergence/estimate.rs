//! Order, error and Richardson's extrapolation of one series, from the differences between levels.

use std::fmt;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::math::peak;

/// What the scheme should deliver.
#[derive(Clone, Copy)]
pub struct SchemeAccuracy {
    /// The lower of the orders in space and in time.
    pub lowest: f64,
    /// The order in space.
    pub space: f64,
    /// The rounding error to expect in the finest level, relative to a series' peak.
    pub round_off: f64,
}

impl SchemeAccuracy {
    /// For a quantity that is stored without low words.
    pub fn for_doubles(self) -> Self {
        Self { round_off: self.round_off.max(4.0 * f64::EPSILON), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Regime {
    Convergent,
    NotConvergent,
    RoundOff,
    /// Two levels give no order.
    Assumed,
}

impl Regime {
    pub fn caveat(self) -> Option<&'static str> {
        match self {
            Self::Convergent => None,
            Self::NotConvergent => Some(
                "the levels are not in the convergent regime, so the error is only a guess; \
                 add levels, or raise grid.cells.",
            ),
            Self::RoundOff => Some(
                "the finest level has hit round-off, so refining will not lower its error, and \
                 orders may be off; start from fewer grid.cells, or raise scheme.precision.",
            ),
            Self::Assumed => {
                Some("two levels cannot measure the order; the error assumes the design's.")
            }
        }
    }
}

impl fmt::Display for Regime {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Convergent => "convergent",
            Self::NotConvergent => "not convergent",
            Self::RoundOff => "round-off",
            Self::Assumed => "assumed",
        })
    }
}

pub struct Estimate {
    /// The largest size of each difference between neighbouring levels.
    pub differences: Vec<f64>,
    /// From the three finest levels.
    pub order: Option<f64>,
    /// The largest error of the finest level.
    pub error: f64,
    pub regime: Regime,
    /// The factors of the last difference and of the one before it in the extrapolation.
    factors: [f64; 2],
}

impl Estimate {
    /// `differences[k]` is level k + 1 minus level k, and `size` the series' peak.
    pub fn new(differences: &[Vec<Complex64>], size: f64, design: SchemeAccuracy) -> Self {
        let sizes: Vec<f64> = differences.iter().map(|difference| peak(difference)).collect();
        let orders: Vec<f64> = sizes.windows(2).map(|pair| (pair[0] / pair[1]).log2()).collect();
        let order = orders.last().copied().filter(|order| order.is_finite());
        let (last, noise) = (sizes[sizes.len() - 1], design.round_off * size);

        // An edge or rough data may lower the order, so any order is accepted once it repeats.
        let steady = orders.last_chunk().is_some_and(|[a, b]| (a - b).abs() < 0.5 && *b > 0.9);
        let as_designed = |order: f64| design.lowest - 1.0 < order && order < design.space + 2.0;
        let alike = differences.last_chunk().is_some_and(|[a, b]| overlap(a, b) > 0.5);
        let converges = alike && (steady || order.is_some_and(as_designed));

        let one_term = |order: f64| [1.0 / (order.exp2() - 1.0), 0.0];
        let factors = match order {
            None => one_term(design.lowest),
            // Terms of both orders are removed, since either may be the larger one.
            Some(order) if design.lowest < design.space && as_designed(order) => {
                let (a, b) = (design.lowest.exp2(), design.space.exp2());
                [a + b - 1.0, -1.0].map(|factor| factor / ((a - 1.0) * (b - 1.0)))
            }
            Some(order) if order > design.lowest - 0.3 => one_term(design.lowest),
            Some(order) => one_term(order.max(1.0)),
        };
        let mut estimate =
            Self { differences: sizes, order, error: 0.0, regime: Regime::Convergent, factors };
        estimate.error = peak(&estimate.correction(differences));

        // A difference that has stopped converging this close to the rounding error is round-off.
        if last < 300.0 * noise && !converges && (order.is_some() || last < 3.0 * noise) {
            (estimate.regime, estimate.error, estimate.factors) =
                (Regime::RoundOff, last.max(noise), [0.0; 2]);
        } else if estimate.error < noise {
            (estimate.regime, estimate.error) = (Regime::RoundOff, noise);
        } else if orders.is_empty() {
            estimate.regime = Regime::Assumed;
        } else if !converges {
            estimate.regime = Regime::NotConvergent;
        }
        estimate
    }

    /// What the extrapolation adds to the finest level.
    pub fn correction(&self, differences: &[Vec<Complex64>]) -> Vec<Complex64> {
        let terms = || differences.iter().rev().zip(self.factors);
        let sum = |row: usize| terms().map(|(values, factor)| values[row] * factor).sum();
        (0..differences[0].len()).map(sum).collect()
    }
}

/// The cosine of the angle between two series; near 1 when the same term dominates both errors.
fn overlap(a: &[Complex64], b: &[Complex64]) -> f64 {
    let (a_peak, b_peak) = (peak(a), peak(b));
    let scaled = || a.iter().zip(b).map(|(a, b)| (a / a_peak, b / b_peak));
    let product: f64 = scaled().map(|(a, b)| (a * b.conj()).re).sum();
    let norms =
        scaled().fold((0.0, 0.0), |sums, (a, b)| (sums.0 + a.norm_sqr(), sums.1 + b.norm_sqr()));
    product / f64::sqrt(norms.0 * norms.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The estimate for levels whose error is `error(spacing, time)`, and the true error.
    fn estimate(
        levels: i32,
        [lowest, space]: [f64; 2],
        error: impl Fn(f64, f64) -> f64,
    ) -> (Estimate, f64) {
        let level = |k: i32| -> Vec<Complex64> {
            (0..200).map(|row| error(0.5f64.powi(k), 0.1 * f64::from(row)).into()).collect()
        };
        let difference = |k| level(k).iter().zip(level(k - 1)).map(|(a, b)| a - b).collect();
        let differences: Vec<_> = (1..levels).map(difference).collect();
        let design = SchemeAccuracy { lowest, space, round_off: 1e-14 };
        (Estimate::new(&differences, 1.0, design), peak(&level(levels - 1)))
    }

    #[test]
    fn errors_of_two_orders_are_told_apart() {
        let mixed = |h: f64, t: f64| 1e-3 * h.powi(8) * t.sin() + 1e-5 * h.powi(4) * t.cos();
        let (found, truth) = estimate(3, [4.0, 8.0], mixed);
        assert_eq!(found.regime, Regime::Convergent);
        assert!(found.order.unwrap() > 7.0 && (found.error / truth - 1.0).abs() < 1e-9);
    }

    #[test]
    fn a_lower_order_is_believed_once_it_repeats() {
        let fifth = |h: f64, t: f64| 1e-3 * h.powi(5) * t.sin();
        assert_eq!(estimate(3, [8.0; 2], fifth).0.regime, Regime::NotConvergent);
        let (found, truth) = estimate(4, [8.0; 2], fifth);
        assert_eq!(found.regime, Regime::Convergent);
        assert!((found.error / truth - 1.0).abs() < 1e-9);
    }

    #[test]
    fn the_right_ratio_of_unlike_errors_is_not_convergence() {
        let (found, _) = estimate(3, [4.0; 2], |h, t| 1e-3 * h.powi(4) * (t / h).sin());
        assert_eq!(found.regime, Regime::NotConvergent);
        assert_eq!(estimate(3, [4.0; 2], |h, t| 1e-14 * (t / h).sin()).0.regime, Regime::RoundOff);
    }
}

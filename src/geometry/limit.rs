//! The end of a user's slicing that reaches null infinity by itself.
//!
//! Its metric is infinite there, and its light cone a quotient of infinities. On a short last
//! stretch the cone is therefore a polynomial, fitted in double-double arithmetic.

use super::Slicing;
use super::cone::Cone;
use crate::error::{Error, Result};
use crate::math::{DoubleDouble, Real, lagrange};

/// The fraction of the grid on which the polynomial replaces the slicing.
pub(super) const WIDTH: f64 = 1e-3;
/// For a cone that varies on the scale of the grid, the fit's error is of order `WIDTH`^`NODES`,
/// which is below the round-off of double-double numbers.
const NODES: usize = 12;

/// Taylor coefficients of the cone's components about null infinity.
#[derive(Debug)]
pub(super) struct Limit([[DoubleDouble; NODES]; 4]);

impl Limit {
    pub fn new(slicing: &Slicing, mass: f64, [start, end]: [f64; 2]) -> Result<Self> {
        let zero = DoubleDouble::of(0.0);
        let step = (DoubleDouble::of(end) - start) / NODES as f64;
        let nodes: [_; NODES] = std::array::from_fn(|node| step * node as f64 + start);
        let samples = nodes.map(|x| slicing.cone(mass, zero, x).components());
        let weights = lagrange::taylor_weights(&nodes, DoubleDouble::of(end), NODES);
        let mut series: [[_; NODES]; 4] = std::array::from_fn(|component| {
            std::array::from_fn(|power| {
                let terms = weights[power].iter().zip(&samples);
                terms.fold(zero, |sum, (&weight, sample)| sum + weight * sample[component])
            })
        });

        let [speed_out, speed_in, ..] = series.map(|terms| terms[0].hi);
        if speed_out > 0.5 * samples[0][0].hi && speed_in.abs() < 1e-9 * speed_out {
            // The ingoing speed and 1/r vanish exactly.
            (series[1][0], series[3][0]) = (zero, zero);
            return Ok(Self(series));
        }
        let message = format!(
            "r is infinite at x = {end}, but that is not null infinity, where the outgoing speed \
             tends to a positive limit and the ingoing one to 0; end the grid at a finite radius"
        );
        Err(Error::key("grid.outer", message))
    }

    /// The light cone at the (negative) coordinate distance `offset` from null infinity.
    pub fn cone<T: Real>(&self, offset: T) -> Cone<T> {
        let [speed_out, speed_in, volume, inverse_radius] = self.0.map(|terms| {
            terms.iter().rev().fold(T::of(0.0), |sum, &term| sum * offset + T::of_wide(term))
        });
        Cone { speed_out, speed_in, volume, inverse_radius }
    }
}

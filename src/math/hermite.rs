//! Interpolation of a series that is known with its derivative.
//!
//! Through n samples the polynomial has degree 2n − 1. It follows frequencies up to about twice
//! those that the values alone resolve.

use std::ops::Range;

use super::Linear;
use super::lagrange::Interpolator;

/// The value and the derivative of that polynomial at one point.
pub struct HermiteStencil {
    /// For each node: its index, and the weights of its value and its derivative in the two results.
    weights: Vec<(usize, [[f64; 2]; 2])>,
}

impl HermiteStencil {
    /// With L the cardinal polynomial of node x_i and d = x − x_i, the weights in the value are
    /// (1 − 2 L′(x_i) d) L² and d L². The `window` holds at most 12 of the `nodes`.
    pub fn new(nodes: &[f64], window: Range<usize>, point: f64) -> Self {
        let cardinal = Interpolator::<f64, 2>::through(window.clone(), |i| nodes[i], point);
        let weights = cardinal.weights().map(|(i, &[value, slope])| {
            let others = window.clone().filter(|&j| j != i);
            let tilt: f64 = others.map(|j| 2.0 / (nodes[i] - nodes[j])).sum();
            let (square, square_slope, d) = (value * value, 2.0 * value * slope, point - nodes[i]);
            let factor = 1.0 - tilt * d;
            let in_slope = [factor * square_slope - tilt * square, square + d * square_slope];
            (i, [[factor * square, d * square], in_slope])
        });
        Self { weights: weights.collect() }
    }

    /// `sample` gives the value and the derivative from a node's index.
    pub fn apply<V: Linear>(&self, sample: impl Fn(usize) -> [V; 2]) -> [V; 2] {
        self.weights.iter().fold([V::default(); 2], |sums, &(i, weights)| {
            let [value, slope] = sample(i);
            [0, 1].map(|k| sums[k] + value * weights[k][0] + slope * weights[k][1])
        })
    }
}

//! Values and derivatives of samples on any ascending nodes, from a polynomial of degree 10.

use std::ops::Range;

use num_complex::Complex64;

use crate::math::lagrange::{taylor_weights, window};

/// The nodes that one polynomial goes through.
pub const WIDTH: usize = 11;

pub struct Nodes {
    x: Vec<f64>,
    /// The stencil of every node away from the ends, if the spacing is even.
    centred: Option<Stencil>,
}

/// Gives a function and its first two derivatives at one place.
#[derive(Clone)]
pub struct Stencil {
    nodes: Range<usize>,
    weights: [[f64; WIDTH]; 3],
}

impl Stencil {
    pub fn apply(&self, samples: &[Complex64]) -> [Complex64; 3] {
        let samples = &samples[self.nodes.clone()];
        // The weights of a derivative sum to zero only up to round-off, so take off a constant.
        let middle = samples[samples.len() / 2];
        let sum = |weights: &[f64; WIDTH], offset: Complex64| {
            samples.iter().zip(weights).map(|(sample, weight)| (sample - offset) * weight).sum()
        };
        let [value, slope, curvature] = &self.weights;
        [sum(value, Complex64::ZERO), sum(slope, middle), sum(curvature, middle)]
    }
}

impl Nodes {
    pub fn new(x: Vec<f64>) -> Self {
        let (first, last) = (x[0], x[x.len() - 1]);
        let spacing = (last - first) / (x.len() - 1) as f64;
        let slack = 4.0 * f64::EPSILON * first.abs().max(last.abs());
        let is_even = (0..x.len()).all(|i| (first + spacing * i as f64 - x[i]).abs() <= slack);
        let centred = (is_even && x.len() >= WIDTH).then(|| {
            let offsets: Vec<f64> = (0..WIDTH).map(|i| spacing * i as f64).collect();
            stencil(&offsets, 0..WIDTH, offsets[WIDTH / 2])
        });
        Self { x, centred }
    }

    pub fn x(&self) -> &[f64] {
        &self.x
    }

    /// At a node.
    pub fn stencil_of(&self, node: usize) -> Stencil {
        let nodes = self.around(node);
        match &self.centred {
            Some(centred) if nodes.start + WIDTH / 2 == node => {
                Stencil { nodes, weights: centred.weights }
            }
            _ => stencil(&self.x, nodes, self.x[node]),
        }
    }

    /// Anywhere.
    pub fn stencil_at(&self, x: f64) -> Stencil {
        let above = self.x.partition_point(|&node| node < x).clamp(1, self.x.len() - 1);
        let nearest = above - usize::from(x - self.x[above - 1] < self.x[above] - x);
        stencil(&self.x, self.around(nearest), x)
    }

    fn around(&self, node: usize) -> Range<usize> {
        window(self.x.len(), node, WIDTH)
    }
}

fn stencil(x: &[f64], nodes: Range<usize>, place: f64) -> Stencil {
    let mut weights = [[0.0; WIDTH]; 3];
    let taylor = taylor_weights(&x[nodes.clone()], place, 3);
    for ((row, terms), factorial) in weights.iter_mut().zip(taylor).zip([1.0, 1.0, 2.0]) {
        row.iter_mut().zip(terms).for_each(|(weight, term)| *weight = term * factorial);
    }
    Stencil { nodes, weights }
}

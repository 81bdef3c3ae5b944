//! Values and derivatives of samples on any ascending nodes, from a polynomial of degree 10.

use num_complex::Complex64;

use crate::math::lagrange::{Interpolator, window};
use crate::math::modulus;

/// The nodes that one polynomial goes through.
pub const WIDTH: usize = 11;

pub struct Nodes {
    x: Vec<f64>,
    /// The stencil of every node away from the ends, if the spacing is even.
    centred: Option<Interpolator<f64, 3>>,
}

/// Gives a function and its first two derivatives at one place.
#[derive(Clone)]
pub struct Stencil(Interpolator<f64, 3>);

impl Stencil {
    pub fn apply(&self, samples: &[Complex64]) -> [Complex64; 3] {
        self.apply_to(|node| samples[node])
    }

    /// The same for the function whose `sample` at each node is given.
    pub fn apply_to(&self, sample: impl Fn(usize) -> Complex64) -> [Complex64; 3] {
        // The weights of a derivative sum to zero only up to round-off, so take off a constant.
        let middle = sample(self.0.window().start + self.0.window().len() / 2);
        let [[value, _], [_, slope], [_, half_curvature]] = self.0.apply_each(|node| {
            let value = sample(node);
            [value, value - middle]
        });
        [value, slope, half_curvature * 2.0]
    }
}

impl Nodes {
    pub fn new(x: Vec<f64>) -> Self {
        let (first, last) = (x[0], x[x.len() - 1]);
        let spacing = (last - first) / (x.len() - 1) as f64;
        let slack = 4.0 * f64::EPSILON * first.abs().max(last.abs());
        let is_even = (0..x.len()).all(|i| (first + spacing * i as f64 - x[i]).abs() <= slack);
        let centred = (is_even && x.len() >= WIDTH).then(|| {
            let offset = |node: usize| spacing * node as f64;
            Interpolator::through(0..WIDTH, offset, offset(WIDTH / 2))
        });
        Self { x, centred }
    }

    pub fn x(&self) -> &[f64] {
        &self.x
    }

    /// The most by which a sample differs from the polynomial through five neighbours on each side.
    pub fn roughness(&self, samples: &[Complex64]) -> f64 {
        let miss = |first: usize| {
            let middle = first + WIDTH / 2;
            let node = |i: usize| first + i + usize::from(i >= WIDTH / 2);
            let others =
                Interpolator::<_, 1>::through(0..WIDTH - 1, |i| self.x[node(i)], self.x[middle]);
            modulus(others.apply(|i| samples[node(i)])[0] - samples[middle])
        };
        (0..=self.x.len() - WIDTH).map(miss).fold(0.0, f64::max)
    }

    /// At a node.
    pub fn stencil_of(&self, node: usize) -> Stencil {
        let first = window(self.x.len(), node, WIDTH).start;
        match &self.centred {
            Some(centred) if first + WIDTH / 2 == node => Stencil(centred.shifted_to(first)),
            _ => self.stencil_around(node, self.x[node]),
        }
    }

    /// Anywhere.
    pub fn stencil_at(&self, x: f64) -> Stencil {
        let above = self.x.partition_point(|&node| node < x).clamp(1, self.x.len() - 1);
        let nearest = above - usize::from(x - self.x[above - 1] < self.x[above] - x);
        self.stencil_around(nearest, x)
    }

    fn stencil_around(&self, node: usize, x: f64) -> Stencil {
        Stencil(Interpolator::through(window(self.x.len(), node, WIDTH), |i| self.x[i], x))
    }
}

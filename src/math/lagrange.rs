//! Polynomial interpolation through neighbouring nodes, with derivatives.

use std::ops::{Add, Mul, Range};

use super::Real;

/// The most nodes that an [`Interpolator`] goes through.
const MAX_WIDTH: usize = 12;

/// Turns samples on a window of nodes into the first `TERMS` Taylor coefficients, f⁽ᵏ⁾/k!, of
/// their interpolating polynomial at one point. It does not allocate.
#[derive(Clone)]
pub struct Interpolator<T, const TERMS: usize> {
    window: Range<usize>,
    /// By node of the window, and then by term.
    weights: [[T; TERMS]; MAX_WIDTH],
}

impl<T: Real, const TERMS: usize> Interpolator<T, TERMS> {
    /// Through the nodes of a given window. `node` gives the position of each from its index.
    #[inline]
    pub fn through(window: Range<usize>, node: impl Fn(usize) -> T, point: T) -> Self {
        let nodes = &mut [point; MAX_WIDTH][..window.len()];
        nodes.iter_mut().zip(window.clone()).for_each(|(position, i)| *position = node(i));
        let mut weights = [[T::of(0.0); TERMS]; MAX_WIDTH];
        for (i, terms) in weights[..nodes.len()].iter_mut().enumerate() {
            cardinal_polynomial(nodes, i, point, terms);
        }
        Self { window, weights }
    }

    /// Through the `width` of the ascending `nodes` that surround `point`.
    #[inline]
    pub fn around(nodes: &[T], width: usize, point: T) -> Self {
        let upper = nodes.partition_point(|node| node.value() <= point.value());
        Self::through(window(nodes.len(), upper, width), |i| nodes[i], point)
    }

    /// Likewise for `nodes` nodes that lie `spacing` apart. `index` is the point's fractional index.
    pub fn uniform(nodes: usize, spacing: T, width: usize, index: T) -> Self {
        let window = window(nodes, index.value() as usize + 1, width);
        let first = window.start;
        let mut uniform =
            Self::through(window, |i| T::of((i - first) as f64), index - first as f64);
        for terms in &mut uniform.weights[..width] {
            (1..TERMS).for_each(|k| terms[k..].iter_mut().for_each(|w| *w = *w / spacing));
        }
        uniform
    }

    /// The same weights on the window that begins at node `first`.
    pub fn shifted_to(&self, first: usize) -> Self {
        Self { window: first..first + self.window.len(), weights: self.weights }
    }

    pub fn window(&self) -> Range<usize> {
        self.window.clone()
    }

    /// Each node's index, and the weight of its sample in each term.
    pub fn weights(&self) -> impl Iterator<Item = (usize, &[T; TERMS])> {
        self.window().zip(&self.weights)
    }

    /// The Taylor coefficients of one function. `sample` gives its value from a node's index.
    #[inline]
    pub fn apply<V>(&self, sample: impl Fn(usize) -> V) -> [V; TERMS]
    where
        V: Copy + Default + Add<Output = V> + Mul<T, Output = V>,
    {
        self.apply_each(|node| [sample(node)]).map(|[term]| term)
    }

    /// The Taylor coefficients of `N` functions at once, by term and then by function.
    #[inline]
    pub fn apply_each<V, const N: usize>(&self, sample: impl Fn(usize) -> [V; N]) -> [[V; N]; TERMS]
    where
        V: Copy + Default + Add<Output = V> + Mul<T, Output = V>,
    {
        let mut terms = [[V::default(); N]; TERMS];
        for (node, weights) in self.weights() {
            let values = sample(node);
            for (sums, &weight) in terms.iter_mut().zip(weights) {
                sums.iter_mut().zip(values).for_each(|(sum, value)| *sum = *sum + value * weight);
            }
        }
        terms
    }
}

/// The values and derivatives at `point` of the `N` columns of a table, from the `WIDTH` rows
/// around it; `None` if there are fewer. It does not allocate.
///
/// This is the polynomial of [`Interpolator::around`] in Newton's form, which rounds differently.
/// A particle's position is read with it, and a change in the last bit of that position shows at
/// up to 1e-9 of the peak in the Weyl scalars.
#[inline]
pub fn newton_form<const WIDTH: usize, const N: usize>(
    nodes: &[f64],
    rows: &[[f64; N]],
    point: f64,
) -> Option<([f64; N], [f64; N])> {
    let first = window(nodes.len(), nodes.partition_point(|&node| node <= point), WIDTH).start;
    let nodes: &[f64; WIDTH] = nodes[first..].first_chunk()?;
    let mut divided: [[f64; N]; WIDTH] = *rows[first..].first_chunk()?;
    for level in 1..WIDTH {
        for i in (level..WIDTH).rev() {
            let per_span = (nodes[i] - nodes[i - level]).recip();
            divided[i] = std::array::from_fn(|k| (divided[i][k] - divided[i - 1][k]) * per_span);
        }
    }
    let (mut value, mut slope) = ([0.0; N], [0.0; N]);
    for (differences, node) in divided.iter().zip(nodes).rev() {
        slope = std::array::from_fn(|k| slope[k] * (point - node) + value[k]);
        value = std::array::from_fn(|k| value[k] * (point - node) + differences[k]);
    }
    Some((value, slope))
}

/// Fills the zeroed `terms` with the Taylor coefficients at `point` of the polynomial
/// Π_(j ≠ i) (x − x_j)/(x_i − x_j), which is 1 at node i and 0 at the others.
#[inline]
fn cardinal_polynomial<T: Real>(nodes: &[T], i: usize, point: T, terms: &mut [T]) {
    terms[0] = T::of(1.0);
    let mut denominator = T::of(1.0);
    for (_, &other) in nodes.iter().enumerate().filter(|&(j, _)| j != i) {
        for k in (1..terms.len()).rev() {
            terms[k] = terms[k] * (point - other) + terms[k - 1];
        }
        terms[0] = terms[0] * (point - other);
        denominator = denominator * (nodes[i] - other);
    }
    terms.iter_mut().for_each(|term| *term = *term / denominator);
}

/// The `count` nodes, of `nodes` in all, around the interval that ends at node `upper`.
pub fn window(nodes: usize, upper: usize, count: usize) -> Range<usize> {
    let first = upper.saturating_sub(count / 2).min(nodes.saturating_sub(count));
    first..nodes.min(first + count)
}

/// The weights as a table, for any number of nodes: `weights[k][i]` multiplies the sample at
/// `nodes[i]` in the k-th Taylor coefficient at `point`, for k below `terms`.
pub fn taylor_weights<T: Real>(nodes: &[T], point: T, terms: usize) -> Vec<Vec<T>> {
    let mut by_node = vec![T::of(0.0); nodes.len() * terms];
    for (i, terms) in by_node.chunks_mut(terms).enumerate() {
        cardinal_polynomial(nodes, i, point, terms);
    }
    (0..terms).map(|k| by_node.iter().skip(k).step_by(terms).copied().collect()).collect()
}

/// [`taylor_weights`] for the nodes 0, 1, …, `count` − 1.
pub fn uniform_weights<T: Real>(count: usize, point: T, terms: usize) -> Vec<Vec<T>> {
    let nodes: Vec<T> = (0..count).map(|i| T::of(i as f64)).collect();
    taylor_weights(&nodes, point, terms)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_is_reproduced_with_its_derivatives() {
        let nodes = [-3.0, -1.0, 0.25, 0.5, 2.0];
        let uneven = Interpolator::<f64, 4>::around(&nodes, 4, 1.5);
        let even = Interpolator::<f64, 4>::uniform(9, 0.4, 4, 3.75);
        assert_eq!((uneven.window(), even.window()), (1..5, 2..6));
        let cubes = [uneven.apply(|i| nodes[i].powi(3)), even.apply(|i| (0.4 * i as f64).powi(3))];
        for terms in cubes {
            let mut pairs = terms.iter().zip([3.375, 6.75, 4.5, 1.0]);
            assert!(pairs.all(|(term, exact)| (term - exact).abs() < 1e-13), "{terms:?}");
        }
        let ([value], [slope]) =
            newton_form::<4, 1>(&nodes, &nodes.map(|x| [x * x * x]), 1.5).unwrap();
        assert!((value - 3.375).abs() < 1e-13 && (slope - 6.75).abs() < 1e-13);
    }
}

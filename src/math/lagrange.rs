//! Weights of polynomial interpolation through any nodes.

use std::ops::Range;

use super::Real;

/// The `count` nodes, of `nodes` in all, around the interval that ends at node `upper`.
pub fn window(nodes: usize, upper: usize, count: usize) -> Range<usize> {
    let first = upper.saturating_sub(count / 2).min(nodes.saturating_sub(count));
    first..nodes.min(first + count)
}

/// `weights[k][i]` multiplies the sample at `nodes[i]` in the interpolant's k-th Taylor
/// coefficient (its k-th derivative over k!) at `point`, for k below `terms`.
pub fn taylor_weights<T: Real>(nodes: &[T], point: T, terms: usize) -> Vec<Vec<T>> {
    let mut weights = vec![vec![T::of(0.0); nodes.len()]; terms];
    for (i, &node) in nodes.iter().enumerate() {
        // Multiply out Π (point − other + h) as a polynomial in h.
        weights[0][i] = T::of(1.0);
        let mut denominator = T::of(1.0);
        for (_, &other) in nodes.iter().enumerate().filter(|&(j, _)| j != i) {
            for k in (1..terms).rev() {
                weights[k][i] = weights[k][i] * (point - other) + weights[k - 1][i];
            }
            weights[0][i] = weights[0][i] * (point - other);
            denominator = denominator * (node - other);
        }
        for row in &mut weights {
            row[i] = row[i] / denominator;
        }
    }
    weights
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
        let nodes = [-1.0, 0.25, 0.5, 2.0];
        let weights = taylor_weights(&nodes, 1.5, 4);
        for (row, expected) in weights.iter().zip([3.375, 6.75, 4.5, 1.0]) {
            let sum: f64 = row.iter().zip(nodes).map(|(w, x)| w * x * x * x).sum();
            assert!((sum - expected).abs() < 1e-13);
        }
    }
}

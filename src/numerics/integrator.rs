//! Runge-Kutta methods, all in one form (Shu and Osher 1988). From Y₀ = u, stage s makes
//!
//! ```text
//! Y(s+1) = Σ_j α_sj Y_j + β_s dt L(t + c_s dt) Y_s
//! ```
//!
//! and the last of these is the new u.

use crate::math::{DoubleDouble, Real};

/// No method needs the coefficients at more times in a step than this.
pub const MAX_NODES: usize = 5;

#[derive(Clone, Debug)]
pub struct Stage<T> {
    /// α_sj for j = 0 to s; empty where the sum is just u.
    pub base: Vec<T>,
    /// β_s.
    pub weight: T,
    /// The place of c_s in [`Integrator::nodes`].
    pub node: usize,
    /// The weights of the Taylor coefficients of g(t + θ dt) in this stage's value of a given
    /// function g. They treat g as one more unknown, which avoids the loss of order that g at the
    /// stage's own time causes at a boundary (Carpenter, Gottlieb, Abarbanel and Don 1995).
    pub taylor: Vec<T>,
}

#[derive(Clone, Debug)]
pub struct Integrator<T> {
    pub order: usize,
    pub stages: Vec<Stage<T>>,
    /// The distinct c_s, ascending from 0.
    pub nodes: Vec<T>,
    /// The coefficients of R(z), where a step multiplies by R(dt L).
    pub amplification: Vec<f64>,
}

impl<T: Real> Integrator<T> {
    /// A method of order 4, 6 or 8. Where L is constant, Horner's rule on the Taylor polynomial of
    /// exp(dt L) needs only as many stages as its order, and each needs only the one before.
    pub fn new(order: usize, constant: bool) -> Self {
        let tableau = if constant { horner(order) } else { butcher_tableau(order) };
        let polynomials = stage_polynomials(&tableau);
        let mut nodes: Vec<_> = polynomials[..tableau.len()].iter().map(|p| p[1]).collect();
        nodes.sort_by(|a, b| a.hi.total_cmp(&b.hi));
        nodes.dedup_by(|a, b| (a.hi - b.hi).abs() < 1e-12);
        nodes.truncate(if constant { 1 } else { MAX_NODES });

        let stage = |s: usize| Stage {
            base: base_weights(&tableau[..=s]),
            weight: T::of_wide(tableau[s][s]),
            node: nodes.partition_point(|c| c.hi < polynomials[s][1].hi + 1e-12) - 1,
            taylor: (0..order).map(|j| T::of_wide(polynomials[s][j] * factorial(j))).collect(),
        };
        Self {
            order,
            stages: (0..tableau.len()).map(stage).collect(),
            nodes: nodes.iter().map(|&c| T::of_wide(c)).collect(),
            amplification: polynomials[tableau.len()].iter().map(|c| c.hi).collect(),
        }
    }

    /// How many points far one step carries information, with differences of this order: a
    /// derivative for each stage, and the dissipation.
    pub fn reach(&self, space_order: usize) -> usize {
        (self.stages.len() + 1) * space_order / 2 + 1
    }
}

/// Row s has the weights of the slopes at Y₀ to Y_s in Y(s+1).
type Tableau = Vec<Vec<DoubleDouble>>;

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

/// u + dt L(u + dt/2 L(u + dt/3 L(…))).
fn horner(order: usize) -> Tableau {
    let row = |s: usize| {
        let mut row = vec![DoubleDouble::default(); s];
        row.push(DoubleDouble::of((order - s) as f64).recip());
        row
    };
    (0..order).map(row).collect()
}

/// The classical method, Butcher's (1964) of order 6, and Cooper and Verner's (1972) of order 8.
/// An entry (a, b, d) is (a + b √21)/d.
#[rustfmt::skip]
fn butcher_tableau(order: usize) -> Tableau {
    const O: (i32, i32, i32) = (0, 0, 1);
    let rows: &[&[(i32, i32, i32)]] = match order {
        4 => &[
            &[(1, 0, 2)],
            &[O, (1, 0, 2)],
            &[O, O, (1, 0, 1)],
            &[(1, 0, 6), (1, 0, 3), (1, 0, 3), (1, 0, 6)],
        ],
        6 => &[
            &[(1, 0, 3)],
            &[O, (2, 0, 3)],
            &[(1, 0, 12), (1, 0, 3), (-1, 0, 12)],
            &[(-1, 0, 16), (9, 0, 8), (-3, 0, 16), (-3, 0, 8)],
            &[O, (9, 0, 8), (-3, 0, 8), (-3, 0, 4), (1, 0, 2)],
            &[(9, 0, 44), (-9, 0, 11), (63, 0, 44), (18, 0, 11), O, (-16, 0, 11)],
            &[(11, 0, 120), O, (27, 0, 40), (27, 0, 40), (-4, 0, 15), (-4, 0, 15), (11, 0, 120)],
        ],
        _ => &[
            &[(1, 0, 2)],
            &[(1, 0, 4), (1, 0, 4)],
            &[(1, 0, 7), (-7, -3, 98), (21, 5, 49)],
            &[(11, 1, 84), O, (18, 4, 63), (21, -1, 252)],
            &[(5, 1, 48), O, (9, 1, 36), (-231, 14, 360), (63, -7, 80)],
            &[(10, -1, 42), O, (-432, 92, 315), (633, -145, 90), (-504, 115, 70), (63, -13, 35)],
            &[(1, 0, 14), O, O, O, (14, -3, 126), (13, -3, 63), (1, 0, 9)],
            &[(1, 0, 32), O, O, O, (91, -21, 576), (11, 0, 72), (-385, -75, 1152), (63, 13, 128)],
            &[(1, 0, 14), O, O, O, (1, 0, 9), (-733, -147, 2205), (515, 111, 504), (-51, -11, 56), (132, 28, 245)],
            &[O, O, O, O, (-42, 7, 18), (-18, 28, 45), (-273, -53, 72), (301, 53, 72), (28, -28, 45), (49, -7, 18)],
            &[(1, 0, 20), O, O, O, O, O, O, (49, 0, 180), (16, 0, 45), (49, 0, 180), (1, 0, 20)],
        ],
    };
    let root = DoubleDouble::of(21.0).sqrt();
    let entry = |&(a, b, d): &(i32, i32, i32)| (root * f64::from(b) + f64::from(a)) / f64::from(d);
    rows.iter().map(|row| row.iter().map(entry).collect()).collect()
}

/// The coefficients of P_s, where Y_s = P_s(dt L) u for a constant L.
fn stage_polynomials(tableau: &Tableau) -> Tableau {
    let mut one = vec![DoubleDouble::default(); tableau.len() + 1];
    one[0] = DoubleDouble::of(1.0);
    let mut polynomials = vec![one.clone()];
    for row in tableau {
        let mut next = one.clone();
        for (&weight, earlier) in row.iter().zip(&polynomials) {
            for power in 1..next.len() {
                next[power] = next[power] + weight * earlier[power - 1];
            }
        }
        polynomials.push(next);
    }
    polynomials
}

/// α_sj for the last row, by writing each earlier slope in terms of the Y that it made.
fn base_weights<T: Real>(rows: &[Vec<DoubleDouble>]) -> Vec<T> {
    let last = rows.len() - 1;
    let mut slopes = rows[last].clone();
    if slopes[..last].iter().all(|weight| weight.hi == 0.0) {
        return Vec::new();
    }
    let mut weights = vec![T::of(1.0); last + 1];
    for s in (0..last).rev() {
        let weight = slopes[s] / rows[s][s];
        for j in 0..s {
            slopes[j] = slopes[j] - weight * rows[s][j];
        }
        // Rounded to one absolute precision, so that the weights sum to exactly 1.
        weights[s + 1] = T::of_wide(weight) + 64.0 - 64.0;
        weights[0] = weights[0] - weights[s + 1];
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    type Wide = DoubleDouble;

    /// The error at t = 1 for the non-commuting system (p, q)' = (q, (t² − 1) p), p = exp(−t²/2).
    fn error(order: usize, steps: u32) -> f64 {
        let method = Integrator::<Wide>::new(order, false);
        let dt = Wide::of(1.0) / f64::from(steps);
        let mut buffers = vec![[Wide::of(1.0), Wide::of(0.0)]; method.stages.len() + 1];
        for step in 0..steps {
            for (s, stage) in method.stages.iter().enumerate() {
                let t = (method.nodes[stage.node] + f64::from(step)) * dt;
                let [p, q] = buffers[s];
                let slope = [q, (t * t - 1.0) * p];
                buffers[s + 1] = [0, 1].map(|i| {
                    let terms = stage.base.iter().zip(&buffers).map(|(&a, y)| a * y[i]);
                    terms.reduce(|a, b| a + b).unwrap_or(buffers[0][i])
                        + stage.weight * dt * slope[i]
                });
            }
            buffers[0] = buffers[method.stages.len()];
        }
        (buffers[0][0] - Wide::of(-0.5).exp()).hi.abs()
    }

    #[test]
    fn each_method_keeps_its_order_on_a_time_dependent_system() {
        for order in [4, 6, 8] {
            let measured = (error(order, 256) / error(order, 512)).log2();
            assert!((measured - order as f64).abs() < 0.1, "order {order} measures {measured}");
        }
    }
}

//! Fits the weights with which an inflow condition is spread over the points next to an edge.
//!
//! `cargo run --example fit_penalty` prints them beside those of `src/numerics/stencil.rs`.
//!
//! With A the matrix of one step of a model problem, the weights minimise the mean of
//! ln(1 + ‖Aⁿ‖²) over n = 4, 8, 16 and 32 and over schemes. Unlike eigenvalues, these norms are
//! smooth in the weights, and they also see transient growth. The weights for an edge that
//! traps short waves minimise the same, plus 0.3 times that mean over n = 32 to 256 for a trap.

mod advection;
mod bfgs;

// The solver's own stencils, integrators and step limits, which the library does not export.
#[allow(dead_code, reason = "the fit needs only a part")]
#[path = "../../src/math"]
mod math {
    mod double_double;
    pub mod lagrange;
    mod real;
    pub use {double_double::DoubleDouble, real::Real};
}
#[allow(dead_code, reason = "the fit needs only a part")]
#[path = "../../src/numerics"]
mod numerics {
    mod integrator;
    pub mod stability;
    pub mod stencil;
    pub use integrator::Integrator;
}

use nalgebra::{DMatrix, DVector};

use advection::Advection;
use bfgs::minimise;
use numerics::stencil::{penalty_profile, trapping_profile};

const ORDERS: [usize; 4] = [2, 4, 6, 8];
/// A⁴, A⁸, A¹⁶ and A³².
const POWERS: usize = 4;

/// The schemes that the weights are fitted to.
fn fitted_schemes(order: usize) -> Vec<Advection> {
    Advection::schemes(order, 24, &[0.02, 0.1, 0.45], &[0.5, 1.0])
}

/// The schemes that they are judged on: a longer grid, the whole range of dissipation that a run
/// with an inflow edge accepts, and short steps too.
fn judged_schemes(order: usize) -> Vec<Advection> {
    Advection::schemes(order, 48, &[0.03, 0.1, 0.45, 1.0], &[0.1, 0.5, 0.9, 1.0])
}

/// The fastest growth in any of the schemes. The edge is stable if it is negative.
fn worst_growth(schemes: &[Advection], weights: &[f64]) -> f64 {
    let rates = schemes.iter().map(|scheme| scheme.growth_rate(weights));
    rates.inspect(|rate| assert!(rate.is_finite())).fold(f64::NEG_INFINITY, f64::max)
}

/// The mean of ln(1 + ‖Aⁿ‖²), in the Frobenius norm, over `count` of n = 2^`first`, 2^(`first` + 1), ….
fn cost(schemes: &[Advection], (first, count): (usize, usize), weights: &[f64]) -> f64 {
    let squares = |step| std::iter::successors(Some(step), |a: &DMatrix<f64>| Some(a * a));
    let powers = schemes.iter().flat_map(|s| squares(s.step(weights)).skip(first).take(count));
    let sum: f64 = powers.map(|power| libm::log1p(power.norm_squared())).sum();
    sum / (count * schemes.len()) as f64
}

/// The `order` weights, to two decimals. The search starts from a penalty on the edge point alone.
/// That is so unstable that high powers give a rugged cost, so a fit to A⁴ alone comes first.
fn fit(order: usize) -> Vec<f64> {
    let schemes = fitted_schemes(order);
    let mut weights = DVector::zeros(order);
    weights[0] = order as f64 + 1.0;
    for count in [1, POWERS] {
        weights = minimise(|weights| cost(&schemes, (2, count), weights.as_slice()), weights);
    }
    weights.iter().map(|weight| (weight * 100.0).round() / 100.0).collect()
}

/// The weights of order 8 for an edge that traps short waves. The search starts from the usual ones.
fn fit_to_trap() -> Vec<f64> {
    let (schemes, trap) = (fitted_schemes(8), [Advection::trap(8, 24)]);
    let both = |weights: &[f64]| {
        cost(&schemes, (2, POWERS), weights) + 0.3 * cost(&trap, (5, POWERS), weights)
    };
    let weights = minimise(|weights| both(weights.as_slice()), penalty_profile(8).to_vec().into());
    weights.iter().map(|weight| (weight * 100.0).round() / 100.0).collect()
}

fn main() {
    println!("order           cost   growth   weights");
    for order in ORDERS {
        let (fitted, judged) = (fitted_schemes(order), judged_schemes(order));
        for (name, weights) in [("fitted", &fit(order)[..]), ("shipped", penalty_profile(order))] {
            let (cost, growth) =
                (cost(&fitted, (2, POWERS), weights), worst_growth(&judged, weights));
            println!("{order:5} {name:8} {cost:5.3} {growth:8.4}   {weights:?}");
        }
    }
    println!("\nin a trap     growth   weights");
    for (name, weights) in [("fitted", &fit_to_trap()[..]), ("shipped", trapping_profile(8))] {
        println!("{name:11} {:8.4}   {weights:?}", Advection::trap(8, 48).growth_rate(weights));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fit_yields_stable_edges() {
        for order in ORDERS {
            let weights = fit(order);
            let growth = worst_growth(&judged_schemes(order), &weights);
            assert!(growth < 0.0, "order {order}: {weights:?} grow at {growth}");
        }
    }

    #[test]
    fn the_shipped_weights_give_stable_edges() {
        for order in ORDERS {
            let growth = worst_growth(&judged_schemes(order), penalty_profile(order));
            assert!(growth < 0.0, "order {order} grows at {growth}");
        }
    }

    #[test]
    fn a_trap_needs_weights_of_its_own_at_order_8() {
        let mut schemes = judged_schemes(8);
        schemes.push(Advection::trap(8, 48));
        assert!(worst_growth(&schemes, penalty_profile(8)) > 0.0);
        assert!(worst_growth(&schemes, trapping_profile(8)) < 0.0);
    }

    #[test]
    fn a_penalty_on_the_edge_point_alone_is_stable_only_at_order_2() {
        for order in ORDERS {
            let schemes = judged_schemes(order);
            let is_stable = |&weight: &f64| schemes.iter().all(|s| s.growth_rate(&[weight]) < 0.0);
            let stable = (1..=80).map(|quarters| f64::from(quarters) / 4.0).find(is_stable);
            assert_eq!(stable.is_some(), order == 2, "order {order}: {stable:?}");
        }
    }
}

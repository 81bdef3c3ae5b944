//! The evolved Ψ4 and Ψ0 against Teukolsky's equations, in the tetrad of Kerr-Schild slices.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use super::bounds;
use super::slices::{PULSE, assert_converges, beside, difference, largest, series};
use crate::support::Sandbox;

/// The largest residual over the largest potential term. `side` is −1 for Ψ4 and 1 for Ψ0, and `psi`
/// has 17 slices, half a spacing apart.
fn residual(psi: &[Vec<Complex64>], x: &[f64], side: f64) -> f64 {
    let spacing = x[1] - x[0];
    // The derivative along (e_n + direction e_s)/√2, and its spin coefficients for that direction.
    let along = |direction: f64, node: usize, field: &dyn Fn(i32, i32) -> Complex64| {
        let r = x[node];
        let (alpha, beta) = ((r / (r + 2.0)).sqrt(), 2.0 / (r + 2.0));
        let speed = (direction * alpha - beta / alpha) * FRAC_1_SQRT_2;
        let rate = difference(spacing / 2.0, |i| field(i, 0)) * (FRAC_1_SQRT_2 / alpha);
        let (kappa, acceleration) =
            (2.0 * (r + 1.0) * (alpha / r).powi(3), alpha.powi(3) / (r * r));
        let boost = (direction * acceleration + kappa) * FRAC_1_SQRT_2 / 2.0;
        (rate + difference(spacing, |j| field(0, j)) * speed, speed / r, boost)
    };
    let inner = |slice: i32, node: usize| {
        let field = |i, j| beside(&psi[(8 + slice + i) as usize], node, j);
        let (derivative, expansion, boost) = along(-side, node, &field);
        derivative + field(0, 0) * (4.0 * boost + expansion)
    };
    let (residuals, terms): (Vec<f64>, Vec<f64>) = (0..x.len())
        .filter(|&node| (4.0..14.0).contains(&x[node]))
        .map(|node| {
            let field = |i, j: i32| inner(i, node.checked_add_signed(j as isize).unwrap());
            let (derivative, expansion, boost) = along(side, node, &field);
            let potential = psi[8][node] * (3.0 / x[node].powi(3) + 2.0 / x[node].powi(2));
            let sum = derivative + field(0, 0) * (5.0 * expansion - 2.0 * boost) + potential;
            (sum.norm(), potential.norm())
        })
        .unzip();
    largest(residuals) / largest(terms)
}

#[test]
fn the_weyl_scalars_solve_teukolskys_equations_at_the_order_of_the_scheme() {
    let input = format!(
        "{PULSE}modes: {{parity: [even, odd]}}\ngrid: {{outer: 37.5}}\noutput: {{observers: [5]}}"
    );
    let fields = [("even/psi4", -1.0), ("odd/psi4", -1.0), ("even/psi0", 1.0), ("odd/psi0", 1.0)];
    for (order, bound) in bounds::TEUKOLSKY {
        let residuals = [0.2, 0.1].map(|spacing| {
            let options = format!(
                "--set grid.cells={} --set scheme.order={order} --set initial_data.direction=static",
                (36.0_f64 / spacing).round()
            );
            let slices = series(&Sandbox::new(), (&input, &options), (2.0, spacing / 2.0, 8), "");
            fields.map(|(name, side)| {
                let psi: Vec<_> = slices.iter().map(|s| s.column(&format!("l2_m0_{name}"), 0)).collect();
                residual(&psi, &slices[0].real("x", 0), side)
            })
        });
        for (index, (name, _)) in fields.iter().enumerate() {
            assert_converges(name, residuals.map(|level| level[index]), &bound);
        }
    }
}

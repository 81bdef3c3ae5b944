//! Tests that a whole step, edges and dissipation included, has no growing mode.

mod gauge;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::Simulation;
use crate::physics::Mode;
use crate::problem::{Circumstances, Input, Problem};
use crate::solver::BoundaryData;
use crate::warning::Warnings;

struct Silence;

impl BoundaryData for Silence {
    fn taylor(&self, _: Mode, _: f64, _: f64, terms: &mut [Complex64]) {
        terms.fill(Complex64::ZERO);
    }
}

/// The fastest growth rate of a step at the default CFL number, from the largest eigenvalue of its
/// matrix on some planes of the state. The others must stay zero, or have no effect on these.
fn growth_rate(text: &str, has_boundary_data: bool, planes: Range<usize>) -> f64 {
    // With rows far apart, the step is as large as the CFL number allows.
    let text =
        format!("{text}\ninitial_data: {{kind: zero}}\noutput: {{interval: 1000, observers: []}}");
    let input = Input::parse(&text, "test", Path::new("."), &[]).unwrap().0;
    let circumstances = Circumstances { has_host: has_boundary_data, ..Circumstances::default() };
    let mut problem = Problem::resolve(&input, circumstances, &mut Warnings::default()).unwrap();
    problem.boundary_data = has_boundary_data.then(|| Arc::new(Silence) as _);
    let (points, dt) = (problem.system.grid.points(), problem.system.schedule.dt);
    let Simulation { mut solver, ranks, .. } =
        Simulation::serial(problem, 1, Warnings::default()).unwrap();

    let size = planes.len() * points;
    let mut matrix = DMatrix::identity(size, size);
    for column in matrix.as_mut_slice().chunks_mut(size) {
        for (plane, values) in planes.clone().zip(column.chunks(points)) {
            solver.write_state(plane, 0..points, values);
        }
        solver.advance(&ranks, 1);
        for (plane, values) in planes.clone().zip(column.chunks_mut(points)) {
            solver.read_state(plane, 0..points, values);
        }
    }
    log_spectral_radius(matrix) / dt
}

/// ln of the largest |eigenvalue|, as the limit of ln‖Aⁿ‖/n with n = 2³⁰. A QR iteration stalls on
/// the cluster of equal eigenvalues that the damped constraint has.
fn log_spectral_radius(mut power: DMatrix<f64>) -> f64 {
    let mut logarithm = 0.0;
    for squarings in 0..=30 {
        let norm = power.norm();
        logarithm += norm.ln() / f64::from(1 << squarings);
        // Negligible entries would sink into slow subnormal numbers.
        power.apply(|entry| *entry = if entry.abs() < 1e-100 * norm { 0.0 } else { *entry / norm });
        power = &power * &power;
    }
    logarithm
}

#[test]
fn the_largest_eigenvalue_is_found_behind_transient_growth() {
    for largest in [0.999, 1.001] {
        let matrix = DMatrix::from_row_slice(2, 2, &[0.5, 1e6, 0.0, -largest]);
        assert!((log_spectral_radius(matrix) - f64::ln(largest)).abs() < 1e-7);
    }
}

fn assert_stable(text: &str, has_boundary_data: bool) {
    for (order, time_order) in [(2, 4), (4, 4), (6, 6), (6, 8), (8, 4), (8, 8)] {
        for l in [2, 12] {
            let text = format!(
                "{text}\nmodes: {{l: {l}}}\nscheme: {{order: {order}, time_order: {time_order}}}"
            );
            let rate = growth_rate(&text, has_boundary_data, 0..3);
            assert!(rate < 0.0, "growth at the rate {rate:e} with\n{text}");
        }
    }
}

#[test]
fn no_mode_grows_on_any_built_in_slicing_with_either_outer_edge() {
    for (slicing, inner, outers) in [
        ("kerr-schild", 1.5, [13.5, 13.5]),
        ("painleve-gullstrand", 1.5, [13.5, 13.5]),
        ("schwarzschild", -3.0, [12.0, 12.0]),
        ("minimal-gauge", 0.0, [1.0, 0.8]),
    ] {
        for (boundary, outer) in ["null-infinity", "absorbing"].into_iter().zip(outers) {
            let grid =
                format!("inner: {inner}, outer: {outer}, cells: 48, outer_boundary: {boundary}");
            assert_stable(&format!("background: {{slicing: {slicing}}}\ngrid: {{{grid}}}"), false);
        }
    }
}

#[test]
fn no_mode_grows_at_an_edge_that_takes_data() {
    for (inner, outer) in [(3.0, 5.0), (20.0, 21.0), (20.0, 50.0)] {
        assert_stable(&format!("grid: {{inner: {inner}, outer: {outer}, cells: 40}}"), true);
    }
}

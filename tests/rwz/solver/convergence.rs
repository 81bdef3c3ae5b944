//! Each scheme converges at its order, from three runs that differ by factors of two.

use super::*;
use crate::support::relative_error;

/// The order at each observer, where `level` gives the input for a refinement factor.
fn measured_orders(observers: &[&str], level: impl Fn(u32) -> Parameters) -> Vec<f64> {
    let runs = [1, 2, 4].map(level).map(evolve);
    let order = |observer: &&str| {
        let [coarse, medium, fine] = runs.each_ref().map(|run| master(run, observer, 0));
        (relative_error(&coarse, &medium) / relative_error(&medium, &fine)).log2()
    };
    observers.iter().map(order).collect()
}

fn assert_space_orders(input: &str, observers: &[&str], cells: u32) {
    for order in [2, 4, 6, 8] {
        // Low orders need finer grids before their leading error dominates.
        let cells = if order == 2 { 3 * cells } else { cells };
        let level = |factor: u32| {
            let step = 0.0625 / f64::from(factor) / if order == 2 { 4.0 } else { 1.0 };
            Parameters::from_yaml(input)
                .set("scheme.order", order)
                .set("grid.cells", cells * factor)
                .set("time.step", step)
        };
        for measured in measured_orders(observers, level) {
            assert!(
                (measured - f64::from(order)).abs() < bounds::SPACE_ORDER,
                "order {order} measures {measured}"
            );
        }
    }
}

#[test]
fn every_space_order_holds_from_the_horizon_to_null_infinity() {
    let input = "grid: {outer: 41.5}\nscheme: {time_order: 8}\ntime: {end: 70}\n\
                 output: {observers: [horizon, 12.34, infinity]}";
    assert_space_orders(input, &["horizon", "r12.34", "infinity"], 320);
}

#[test]
fn every_space_order_holds_after_the_pulse_has_met_two_absorbing_edges() {
    let input = "background: {slicing: schwarzschild}\nscheme: {time_order: 8}\ntime: {end: 50}\n\
                 grid: {inner: -2, outer: 22, outer_boundary: absorbing}\noutput: {observers: [3, 15]}";
    assert_space_orders(input, &["r3", "r15"], 192);
}

#[test]
fn every_time_order_holds() {
    // Dissipation is applied once a step, so with it the error in space would depend on dt.
    let input = "grid: {outer: 41.5, cells: 200}\nscheme: {order: 4, dissipation: 0}\ntime: {end: 8}\n\
                 output: {observers: [12]}";
    for order in [4, 6, 8] {
        let step = if order == 8 { 0.125 } else { 0.0625 };
        let level = |factor: u32| {
            Parameters::from_yaml(input)
                .set("scheme.time_order", order)
                .set("time.step", step / f64::from(factor))
        };
        let measured = measured_orders(&["r12"], level)[0];
        assert!(
            (measured - f64::from(order)).abs() < bounds::TIME_ORDER,
            "order {order} measures {measured}"
        );
    }
}

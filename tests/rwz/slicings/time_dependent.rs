//! Kerr-Schild coordinates pulled back by a time-dependent map of t and x.

use super::{bounds, mismatch};
use crate::support::{Sandbox, Waveforms, relative_error};

/// The example's initial slice and data, in plain Kerr-Schild coordinates.
fn plain(sandbox: &Sandbox) -> Waveforms {
    let input = "
initial_data: {kind: gaussian, center: 10, width: 2}
time: {end: 80}
output: {observers: [horizon, 12, infinity], interval: 0.125}";
    sandbox.run("plain", input, 0, "")
}

#[test]
fn waveforms_at_a_fixed_radius_are_those_of_kerr_schild() {
    let sandbox = Sandbox::new();
    let moving = sandbox.run_example("time-dependent", 0, "--set time.end=80");
    let plain = plain(&sandbox);
    for observer in ["horizon", "r12", "infinity"] {
        let weyl = if observer == "horizon" { "psi0" } else { "psi4" };
        for series in ["master", "master_dot", weyl] {
            let error = mismatch(&moving, &plain, observer, series);
            println!("{observer} {series}: {error:.1e}");
            assert!(error < bounds::TIME_DEPENDENT, "{observer} {series}: {error:e}");
        }
    }
}

#[test]
fn every_scheme_converges_at_its_order() {
    let sandbox = Sandbox::new();
    let plain = plain(&sandbox);
    for (order, cells) in [(2, 1200), (4, 600), (6, 300), (8, 300)] {
        let [coarse, fine] = [1, 2].map(|refinement| {
            let (cells, step) = (cells * refinement, 25.0 / f64::from(cells * refinement));
            let options = format!(
                "--overwrite --set time.end=25 --set output.interval=0.5 --set scheme.order={order} \
                 --set grid.cells={cells} --set time.step={step}"
            );
            mismatch(&sandbox.run_example("time-dependent", 0, &options), &plain, "r12", "master")
        });
        let measured = (coarse / fine).log2();
        println!("order {order}: {measured:.2}, {fine:.1e}");
        assert!(
            (measured - f64::from(order)).abs() < bounds::ORDER,
            "order {order} measures {measured}"
        );
    }
}

/// Kerr-Schild with T = t + a(t) g(x), where g vanishes at the outer edge. The speeds there change in
/// time, but the edge and its clock do not, so the wave at the edge is that of Kerr-Schild slices.
pub const MOVING_EDGE: &str = "
background:
  slicing: custom
  define: {a: sin(0.3*t)^2, da: 0.3*sin(0.6*t), g: sin((x - 21.5)/3), dg: cos((x - 21.5)/3)/3,
           Tt: 1 + da*g, Tx: a*dg, H: 2*M/x,
           gxx: 1 - Tx^2 + H*(Tx + 1)^2, gtx: -Tt*Tx + H*Tt*(Tx + 1)}
  alpha: Tt/sqrt(gxx)
  beta: gtx/gxx
  gamma: sqrt(gxx)
  r: x";

#[test]
fn an_absorbing_edge_whose_speeds_change_keeps_the_order() {
    let run = |background: &str, options: &str| {
        let input = format!(
            "{background}
grid: {{inner: 1.5, outer: 21.5, outer_boundary: absorbing}}
initial_data: {{kind: gaussian, center: 11, width: 1.1}}
time: {{end: 30}}
output: {{interval: 0.5, observers: [21.5]}}"
        );
        Sandbox::new().run("edge", &input, 0, options).master("r21.5", 0)
    };
    let exact = run("", "--set grid.cells=1600");
    for (order, cells, error) in bounds::MOVING_EDGE {
        let [coarse, fine] = [cells, 2 * cells].map(|cells| {
            let options = format!(
                "--set scheme.order={order} --set grid.cells={cells} --set time.step={}",
                10.0 / f64::from(cells)
            );
            relative_error(&run(MOVING_EDGE, &options), &exact)
        });
        let measured = (coarse / fine).log2();
        println!("order {order}: {measured:.2}, {fine:.1e}");
        assert!(measured > f64::from(order) - bounds::ORDER, "order {order} measures {measured}");
        assert!(fine < error, "order {order}: {fine:e}");
    }
}

#[test]
fn the_bits_are_the_same_on_three_ranks_and_across_a_restart() {
    let sandbox = Sandbox::new();
    let run = |ranks, options: &str| {
        let common = "--overwrite --set grid.cells=400 --set modes.l=[2,3] --set modes.m=1";
        sandbox.run_example("time-dependent", ranks, &format!("{common} {options}"))
    };
    let whole = run(1, "--set time.end=40");
    run(3, "--set time.end=40 --set parallel.radial_ranks=3").assert_same_bits(&whole);
    run(0, "--set time.end=17");
    sandbox.succeed(3, "restart time-dependent --set time.end=40 --set parallel.radial_ranks=3");
    sandbox.waveforms("time-dependent").assert_same_bits(&whole);
}

//! Gauge evolution for a prescribed lapse and shift.

use std::array::from_fn;

use num_complex::Complex64;
use rwz::pointwise::{Jet, Point};

use super::slices::{
    PULSE, adm_table, assert_converges, beside, difference, largest, pulse, reconstruct, series,
    uneven,
};
use super::{bounds, vacuum};
use crate::support::{Sandbox, Waveforms, peak, relative_error, repository};

const BOTH: &str = "modes: {parity: [even, odd]}\noutput: {observers: [5]}\n";
const BUMP: &str = "exp(-((x - 12)/2)^2)";

/// A function of nine slices at a node of the middle one, with its derivatives by differences.
fn jet(slices: &[Waveforms], name: &str, node: usize, spacing: f64) -> Jet<f64> {
    let at = |slice: i32, offset: i32| {
        let column = beside(&Vec::from_iter(slices), 4, slice).0[name].as_slice().unwrap();
        beside(column, node, offset)
    };
    let (t, x) = (difference(spacing / 2.0, |i| at(i, 0)), difference(spacing, |j| at(0, j)));
    Jet { value: at(0, 0).re, t: t.re, x: x.re, ..Jet::default() }
}

/// The largest difference from their prescribed values of the lapse and shift that the gauge
/// functions of successive slices imply. The time derivatives owe nothing to the gauge equations.
fn mismatch(lapse: &str, shift: &str, spacing: f64) -> f64 {
    let (weight, is_vector) = (if lapse == "exact" { 0.0 } else { 0.5 }, shift == "vector");
    let (letter, angular) = if is_vector { ('u', 0.01) } else { ('b', 1.0) };
    let input = format!(
        "{PULSE}{BOTH}grid: {{outer: 25.5, cells: {}}}
gauge:
  lapse: {lapse}
  shift: {shift}
  prescribed:
    a: sin(t)*{BUMP}
    {letter}1: 0.5*{BUMP}
    {letter}2: {angular}*t*{BUMP}
    {letter}: {angular}*cos(t)*{BUMP}",
        (24.0 / spacing).round()
    );
    let (sandbox, time) = (Sandbox::new(), 3.0_f64);
    let slices = series(&sandbox, (&input, ""), (time, spacing / 2.0, 4), "--spin 2");
    let x = slices[4].real("x", 0);
    largest((0..x.len()).filter(|&node| (5.0..18.0).contains(&x[node])).flat_map(|node| {
        let (r, bump) = (x[node], (-((x[node] - 12.0) / 2.0).powi(2)).exp());
        let (alpha, beta) = ((r / (r + 2.0)).sqrt(), 2.0 / (r + 2.0));
        let stored = |name: &str| slices[4].0[name][[node, 0]].re;
        let jet = |name: &str| jet(&slices, name, node, spacing);
        let point = Point::kerr_schild(1.0, r).unwrap();
        let gauge = ["p_t", "p_x", "G"].map(|name| jet(&format!("l2_m0_even/{name}")));
        let (psi, psi_t) = (jet("l2_m0_even/master"), jet("l2_m0_even/master_t"));
        let master = &slices[4].0["l2_m0_even/master"];
        let slope =
            |j: i32| difference(spacing, |k| beside(master.as_slice().unwrap(), node, j + k));
        let psi = Jet { t: psi_t.value, tx: psi_t.x, xx: difference(spacing, slope).re, ..psi };
        let even = point.even_amplitudes(2, &psi, &gauge).unwrap();
        let odd = point.odd_amplitudes(2, &jet("l2_m0_odd/master"), &jet("l2_m0_odd/k")).unwrap();
        let spin_shift = 4.0 / r + jet("l1_m0_odd/f").t;

        let given = |coshift: f64, metric: f64, norm: f64| {
            if is_vector { (coshift - beta * metric) / norm } else { coshift }
        };
        let found = [
            even.a - weight * alpha * (even.h * alpha * alpha + 2.0 * even.k),
            given(even.b1, even.h, alpha.powi(-2)),
            given(even.b2, even.q, r * r) / angular,
            given(odd.b, odd.h1, r * r) / angular,
            given(spin_shift, stored("l1_m0_odd/h1"), 1.0),
        ];
        let prescribed = [time.sin() * bump, 0.5 * bump, time * bump, time.cos() * bump, 0.0];
        let written =
            [("l2_m0_even/a", even.a), ("l2_m0_even/b1", even.b1), ("l1_m0_odd/b", spin_shift)];
        let errors: [f64; 5] = from_fn(|i| found[i] - prescribed[i]);
        errors.into_iter().chain(written.map(|(name, value)| stored(name) - value))
    }))
}

#[test]
fn lapse_and_shift_converge_to_those_prescribed() {
    for (lapse, shift) in
        [("exact", "coshift"), ("densitised", "coshift"), ("densitised", "vector")]
    {
        let errors = [0.2, 0.1].map(|spacing| mismatch(lapse, shift, spacing));
        assert_converges(&format!("{lapse} lapse, {shift}"), errors, &bounds::LAPSE_AND_SHIFT);
    }
}

#[test]
fn the_evolved_gauge_gives_a_vacuum_on_a_time_dependent_slicing() {
    let input = std::fs::read_to_string(repository("inputs/time-dependent.yaml")).unwrap();
    let input = input.replace(", infinity]", "]")
        + "modes: {l: 2, m: 1, parity: [even, odd]}\ngrid: {outer: 25.5}\n"
        + &format!(
            "gauge:\n  prescribed:\n    a_im: t*{BUMP}\n  data:\n    k: x*{BUMP}\n    p_x: {BUMP}"
        );
    vacuum::check(&input, (24.0, 0.1), (3.0, &[8.0, 12.0]), "--spin 1,2,3");
}

#[test]
fn the_gauge_mode_that_enters_inside_the_horizon_takes_its_data() {
    // The lapse and coshift of p_t = sin t, p_x = G = 0: δg_ab = 2 ∂_(a p_b) − 2 Γ^t_ab p_t, with
    // Γ^t_tt = 2/x³, Γ^t_tx = (x + 2)/x³ and Γ^t_xx = 2 (x + 1)/x³.
    let input = "initial_data: {kind: zero}
grid: {outer: 11.5}
output: {observers: [5], snapshot_interval: 20}
time: {end: 20}
gauge:
  lapse: exact
  prescribed:
    a: -(cos(t) - sin(t)*(8*(x + 1)/(x + 2)^2 - 2)/x^3)*sqrt(1 + 2/x)
    b1: -2*sin(t)*(x + 2)/x^3
    b2: sin(t)
  data: {p_t: sin(t)}";
    let errors = [50, 100].map(|cells| {
        let sandbox = Sandbox::new();
        sandbox.run("run", input, 0, &format!("--set grid.cells={cells}"));
        let slice = reconstruct(&sandbox, "run");
        let p_t = slice.real("l2_m0_even/p_t", 0);
        largest(p_t.iter().map(|p| p - 20.0_f64.sin()).chain(slice.real("l2_m0_even/p_x", 0)))
    });
    assert_converges("inflow", errors, &bounds::GAUGE_INFLOW);
}

#[test]
fn adm_data_start_the_gauge_functions() {
    let sandbox = Sandbox::new();
    let gauge = |x: f64, phase: f64| pulse(x - 2.0 - phase);
    let table = adm_table(&uneven(1.5, 31.5, 600), 1.0, pulse, gauge);
    sandbox.write("slice.csv", table);
    let input = "initial_data: {kind: adm, file: slice.csv}\ngauge: {}\ngrid: {outer: 31.5}
time: {end: 1}\noutput: {snapshot_interval: 1}";
    sandbox.run("run", input, 0, "");
    let slice = reconstruct(&sandbox, "run --time 0");
    for (phase, name) in (0..).zip(["even/p_t", "even/p_x", "even/G", "odd/k"]) {
        let value = |&x: &f64| Complex64::from(gauge(x, f64::from(phase)).value);
        let expected: Vec<_> = slice.real("x", 0).iter().map(value).collect();
        assert!(
            relative_error(&slice.column(&format!("l2_m0_{name}"), 0), &expected)
                < bounds::INITIAL_GAUGE,
            "{name}"
        );
    }
}

#[test]
fn the_example_has_the_same_bits_on_any_ranks_and_across_a_restart() {
    let sandbox = Sandbox::new();
    let options = "--set modes.m=[0,1] --set time.end=20 --overwrite";
    let slice = || reconstruct(&sandbox, "gauge-evolution --time 20 --spin 1");
    let waveforms = sandbox.run_example("gauge-evolution", 0, options);
    let serial = slice();
    assert!(peak(&serial.column("l2_m1_even/p_t", 0)) > 0.1);
    sandbox.run_example(
        "gauge-evolution",
        3,
        &format!("{options} --set time.end=10 --set parallel.radial_ranks=3"),
    );
    sandbox.succeed(2, "restart gauge-evolution --set time.end=20 --set parallel.radial_ranks=1");
    sandbox.waveforms("gauge-evolution").assert_same_bits(&waveforms);
    slice().assert_same_bits(&serial);
}

#[test]
fn ill_posed_and_impossible_choices_are_refused_with_the_reason() {
    let sandbox = Sandbox::new();
    for (keys, words) in [
        ("gauge: {lapse: exact, shift: vector}", "share one eigenvector"),
        ("gauge: {lapse: exact}\nbackground: {slicing: schwarzschild}", "β vanishes"),
        ("gauge: {density_weight: -0.5}", "imaginary"),
        ("gauge: {lapse: exact, density_weight: 1}", "no effect"),
        ("gauge: {outer: 40}\ngrid: {outer_boundary: null-infinity}", "grid.layer_start = 36.5"),
        ("gauge: {outer: 1}", "above grid.inner"),
        ("gauge: {outer: 61}", "cells in which to fade"),
        ("gauge: {}\nsource: {kind: circular, radius: 10}", "vacuum"),
        ("gauge: {prescribed: {b1: x}}", "a, u1, u2"),
        ("gauge: {prescribed: {a: 1/t}}", "not finite"),
    ] {
        sandbox.write("bad.yaml", keys);
        let message = sandbox.refuse(0, "check bad.yaml");
        assert!(message.contains(words), "{keys}: {message}");
    }
    sandbox.write("odd.yaml", "gauge: {lapse: exact, shift: vector}\nmodes: {parity: odd}");
    sandbox.succeed(0, "check odd.yaml");
}

/// The pair's own gauge has p_t = f₂ β² P₂, with f₂ = −(4/3π) (D/2)^(3/2) for equal masses.
#[test]
fn the_data_of_the_manual_make_the_first_slice_of_a_painleve_gullstrand_pair_flat() {
    let sandbox = Sandbox::new();
    let input = "{initial_data: {kind: painleve-gullstrand-pair, separation: 0.6}, modes: {l: 2}, \
                 grid: {outer: 41.5}, time: {end: 1}, output: {snapshot_interval: 1}, \
                 gauge: {data: {p_t: -sqrt(4*pi/5)*4/(3*pi)*0.3^1.5*2/x}}}";
    sandbox.run("pair", input, 0, "");
    let slice = reconstruct(&sandbox, "pair --time 0");
    let size = |name: &str| largest(slice.real(&format!("l2_m0_even/{name}"), 0));
    assert!(largest(["h", "q", "K", "G"].map(size)) < bounds::FLAT_PAIR * size("pi_K"));
}

//! The evolved gauge of l = 0 and l = 1.

use super::slices::{assert_converges, largest, reconstruct};
use super::{bounds, vacuum};
use crate::support::{Printed, Sandbox};

/// If the gauge functions did not obey their equations, successive slices would be no vacuum.
#[test]
fn the_low_multipoles_are_a_vacuum_with_their_prescribed_lapse_and_shift() {
    let bump = "exp(-((x - 10)/3)^2)";
    let input = format!(
        "initial_data: {{center: 10, width: 3}}
grid: {{outer: 31.5}}
output: {{observers: [5]}}
gauge:
  shift: coshift
  prescribed:
    a_l0_m0: sin(t)*{bump}
    b2_l1_m0: t*{bump}
    b1_l1_m1_im: {bump}
    b_l1_m1: cos(t)*{bump}
  data:
    G_l1_m1: {bump}/x
    f: {bump}"
    );
    let added = "--delta-mass 0.3 --spin 0.5,-0.7,0.4";
    vacuum::check(&input, (30.0, 0.2), (2.0, &[8.0, 12.0]), added);

    let sandbox = Sandbox::new();
    sandbox.run("run", &input, 0, "--set time.end=2 --set output.snapshot_interval=2");
    let slice = reconstruct(&sandbox, &format!("run {added}"));
    let shapes = slice.real("x", 0).into_iter().map(|x| (-((x - 10.0) / 3.0).powi(2)).exp());
    for (name, factor) in [
        ("l0_m0_even/b1", 0.0),
        ("l1_m0_even/b2", 2.0),
        ("l1_m0_odd/b", 0.0),
        ("l1_m1_odd/b", 2.0_f64.cos()),
    ] {
        let errors = slice.column(name, 0).into_iter().zip(shapes.clone());
        let error = largest(errors.map(|(value, shape)| (value - factor * shape).norm()));
        assert!(error < bounds::PRESCRIBED_LOW, "{name}: {error:e}");
    }
}

/// Painlevé-Gullstrand slices of the mass M + δM have the same lapse and three-metric, and the
/// shift δβ = δM/√(2Mr). They differ from the Kerr-Schild form of δM by a shift along Killing time,
/// by δM ∂(v − t)/∂M.
#[test]
fn a_change_of_mass_stays_on_flat_slices_if_it_has_their_shift() {
    let errors = [80, 160].map(|cells| {
        let y = "sqrt(x/2)";
        let shift = format!("(4*log(1 + {y}) - 2*{y} - 2*{y}/(1 + {y}))");
        let input = format!(
            "background: painleve-gullstrand
initial_data: {{kind: zero}}
grid: {{outer: 11.5, cells: {cells}}}
time: {{end: 10}}
output: {{snapshot_interval: 10, observers: [5]}}
gauge:
  prescribed: {{u1_l0_m0: 1/sqrt(2*x)}}
  data:
    p_t_l0_m0: -(1 - 2/x)*{shift}
    p_x_l0_m0: sqrt(2/x)*{shift}"
        );
        let sandbox = Sandbox::new();
        sandbox.run("run", &input, 0, "");
        let slice = reconstruct(&sandbox, "run --delta-mass 1");
        largest(
            ["a", "h", "K"].iter().flat_map(|name| slice.real(&format!("l0_m0_even/{name}"), 0)),
        )
    });
    assert_converges("flat slices", errors, &bounds::FLAT_MASS);
}

#[test]
fn a_study_gives_its_finest_level_and_a_failure_names_its_mode() {
    let sandbox = Sandbox::new();
    let input = "{gauge: {prescribed: {a_l0_m0: sqrt(5 - t)}}, initial_data: {width: 3}, \
                 grid: {cells: 200}, time: {end: 6}, output: {snapshot_interval: 3}}";
    sandbox.write("study.yaml", input);
    sandbox.succeed(0, "converge study.yaml -o study --levels 2");
    assert_eq!(reconstruct(&sandbox, "study --time 3").real("x", 0).len(), 401);
    let late = sandbox.command(0, "reconstruct study -o late.h5").output().unwrap();
    assert!(Printed::expect(late, 1).stderr.contains("gauge functions of l = 0"));
}

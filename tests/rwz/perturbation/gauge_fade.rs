//! A gauge in the interior of a run that reaches null infinity.

use super::slices::{PULSE, last_snapshot, reconstruct};
use super::{bounds, vacuum};
use crate::support::{Printed, Sandbox, peak, relative_error};

const GAUGE: &str = "gauge: {prescribed: {a: 0.1*sin(t)*exp(-((x - 12)/2)^2), u: 0.01/(1 + x)}}\n";

#[test]
fn the_waveform_at_null_infinity_is_that_of_a_run_without_a_gauge() {
    for slicing in ["kerr-schild", "minimal-gauge"] {
        let sandbox = Sandbox::new();
        let input = format!(
            "background: {slicing}\nmodes: {{parity: both}}\ngrid: {{cells: 300}}\nscheme: {{cfl: 0.5}}
time: {{end: 70}}\noutput: {{observers: [infinity]}}\n"
        );
        let plain = sandbox.run("plain", &input, 0, "");
        let mut gauged = sandbox.run("gauged", &(input + GAUGE), 0, "");
        assert!(peak(&gauged.master("infinity", 0)) > 0.1);
        assert!(peak(&gauged.column("monitors/gauge_size", 0)) > 0.1);
        gauged.0.retain(|name, _| !name.starts_with("monitors/gauge_"));
        gauged.assert_same_bits(&plain);
    }
}

#[test]
fn the_interior_has_the_gauge_of_a_long_grid() {
    let sandbox = Sandbox::new();
    let input = format!(
        "{PULSE}{GAUGE}modes: {{parity: both}}\ntime: {{end: 10}}\noutput: {{snapshot_interval: 10}}"
    );
    let input = input + "\ngrid: {outer: 61.5, cells: 600}";
    sandbox.run("long", &input, 0, "");
    sandbox.run("faded", &input, 0, "--set grid.outer_boundary=null-infinity");
    let [long, faded] = ["long --spin 1", "faded --spin 1"].map(|run| reconstruct(&sandbox, run));
    for name in ["l2_m0_even/p_t", "l2_m0_even/p_x", "l2_m0_even/G", "l2_m0_odd/k", "l1_m0_odd/f"] {
        // The fading starts at x = 36.5, so light from there has come to x = 26.5. It ends at 56.5.
        let [long, faded] = [&long, &faded].map(|slice| slice.column(name, 0));
        let error = relative_error(&faded[..240], &long[..240]);
        assert!(error < bounds::INTERIOR_GAUGE, "{name}: {error:e}");
        assert!(peak(&faded[570..]) < bounds::INTERIOR_GAUGE * peak(&faded), "{name}");
    }
    let printed = sandbox.succeed(0, "reconstruct faded -o other.h5").stdout;
    assert!(printed.contains("up to x = 36.5, and fading"), "{printed}");
}

/// The lapse and the shift of the fading zone come from its own equations.
#[test]
fn the_fading_zone_is_a_vacuum() {
    let input = format!(
        "{GAUGE}modes: {{parity: both}}
grid: {{outer: 31.5, layer_start: 7.5}}
initial_data: {{kind: gaussian, center: 12, width: 3}}
output: {{observers: [5]}}"
    );
    vacuum::check(&input, (30.0, 0.1), (2.0, &[15.0, 18.0]), "--spin 1,2,3");
}

#[test]
fn changing_values_give_the_same_bits_on_any_layout_and_across_a_restart() {
    let sandbox = Sandbox::new();
    let input = "modes: {l: 2, m: 1, parity: both}
gauge: {shift: coshift, prescribed: {a_im: sin(t - x)/x, b: cos(t)}, data: {p_t: t^2/100}}
grid: {layer_start: 36.5, cells: 4400}
time: {end: 3}
output: {snapshot_interval: 3}";
    let serial = sandbox.run("serial", input, 0, "");
    sandbox.run("cut", input, 3, "--set time.end=1.5 --set parallel.radial_ranks=3");
    let mut restart =
        sandbox.command(0, "restart cut --set time.end=3 --set parallel.radial_ranks=1");
    Printed::expect(restart.env("RAYON_NUM_THREADS", "8").output().unwrap(), 0);
    sandbox.waveforms("cut").assert_same_bits(&serial);
    last_snapshot(&sandbox, "cut").assert_same_bits(&last_snapshot(&sandbox, "serial"));
}

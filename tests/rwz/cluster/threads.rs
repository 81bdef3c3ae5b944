//! Each kind of run gives the same bits with threads that really work, alone and on ranks that
//! divide both the grid and the modes.
//!
//! A thread needs 1500 points, or a quarter of that in double-double. Every problem here has four
//! real functions, and enough points for the threads to divide the functions and the grid.

use super::*;
use crate::support::{peak, repository};
use crate::worldtube::cce_file::CceFile;
use crate::worldtube::solution::{Slicing, WAVES, Wave};

/// A pulse that covers the places where the threads and the ranks meet.
const PULSE: &str = "
modes: {l: [2, 3], m: 1}
initial_data: {kind: gaussian, center: 28, width: 6, amplitude: [1, 0.5]}
time: {end: 1}
output: {observers: [31.5], snapshot_interval: 0.5}
";

const FINE: &str = "--set grid.cells=6400";
/// For the runs that compute their coefficients anew in every step.
const BRIEF: &str =
    "--set time.end=0.06 --set output.interval=0.03 --set output.snapshot_interval=0.03";

/// The first observer must lie where the two radial ranks meet, and see a wave.
fn assert_same_bits(sandbox: &Sandbox, input: &str, options: &str, threads_of_a_rank: usize) {
    let serial = sandbox.run("serial", input, 0, options);
    assert_eq!(sandbox.summary("serial")["threads"], 1);
    let (_, master) = serial.0.iter().find(|(name, _)| name.ends_with("/master")).unwrap();
    let peaks: Vec<_> = master.columns().into_iter().map(|mode| peak(&mode.to_vec())).collect();
    assert!(peaks.iter().all(|&peak| peak > 1e-9), "{peaks:?}");

    for (name, side, threads) in [("alone", 1, 8), ("ranks", 2, threads_of_a_rank)] {
        let layout = format!("--threads {threads} --set parallel.radial_ranks={side}");
        sandbox.run(name, input, if side == 1 { 0 } else { 4 }, &format!("{options} {layout}"));
        let summary = sandbox.summary(name);
        let used = ["radial_ranks", "mode_ranks", "threads"].map(|key| summary[key].as_u64());
        assert_eq!(used, [side, side, threads].map(|count| Some(count as u64)), "{name}");
        sandbox.assert_same_run(name, "serial");
    }
}

#[test]
fn a_pulse_has_the_same_bits() {
    assert_same_bits(&Sandbox::new(), PULSE, FINE, 4);
}

#[test]
fn a_time_dependent_slicing_has_the_same_bits() {
    let example = std::fs::read_to_string(repository("inputs/time-dependent.yaml")).unwrap();
    let (slicing, _) = example.split_once("initial_data:").unwrap();
    assert_same_bits(&Sandbox::new(), &format!("{slicing}{PULSE}"), &format!("{FINE} {BRIEF}"), 4);
}

#[test]
fn a_gauge_evolution_has_the_same_bits() {
    let gauge = "grid: {outer: 61.5}\ngauge: {prescribed: {a: sin(t)*exp(-((x - 28)/9)^2)}}";
    assert_same_bits(&Sandbox::new(), &format!("{PULSE}{gauge}"), &format!("{FINE} {BRIEF}"), 4);
}

#[test]
fn a_double_double_run_has_the_same_bits() {
    let options = "--set grid.cells=1600 --set scheme.precision=double-double";
    assert_same_bits(&Sandbox::new(), PULSE, options, 4);
}

#[test]
fn data_from_a_file_have_the_same_bits() {
    let sandbox = Sandbox::new();
    sandbox.run("coarse", PULSE, 0, "--set grid.cells=300");
    sandbox.succeed(0, "reconstruct coarse -o slice.h5");
    let input = "
initial_data: {kind: adm, file: slice.h5}
time: {end: 2}
output: {observers: [31.5]}";
    assert_same_bits(&sandbox, input, FINE, 4);
}

#[test]
fn close_limit_data_have_the_same_bits() {
    let input = "
initial_data: {kind: brill-lindquist, separation: 1, mass_ratio: 0.5}
modes: {l: [2, 3, 4, 5]}
grid: {inner: -50, layer_start: 40, outer: 60}
time: {end: 4}
output: {observers: [5]}";
    assert_same_bits(&Sandbox::new(), input, FINE, 4);
}

/// The particle falls through r = 11, where the ranks meet, and r = 6, where two threads do.
#[test]
fn a_particle_has_the_same_bits() {
    let input = "
source: {kind: plunge, radius: 11.5, energy: 3, angular_momentum: 3, switch_on: 1}
modes: {l: 2, m: [1, 2]}
grid: {inner: 1, layer_start: 16, outer: 21}
time: {end: 6}
output: {observers: [11]}";
    assert_same_bits(&Sandbox::new(), input, FINE, 4);
}

/// The wave has to cross half the grid first. To keep that short, a rank's threads divide only its
/// functions.
#[test]
fn a_worldtube_has_the_same_bits() {
    let sandbox = Sandbox::new();
    let waves = [WAVES[0], Wave { m: 1, ..WAVES[0] }];
    let times: Vec<f64> = (110..150).map(|row| f64::from(row) / 2.0).collect();
    CceFile::new(&times, 15.0, Slicing::KerrSchild.metric(&waves))
        .write(&sandbox.path("CceR15.h5"));
    let input = "
worldtube: {file: CceR15.h5, turn_on: 1}
modes: {l: 2, m: [1, 2], parity: even}
grid: {layer_start: 30, outer: 35, cells: 3200}
time: {end: 15}
output: {observers: [25]}";
    assert_same_bits(&sandbox, input, "", 2);
}

#[test]
fn a_small_problem_says_that_one_thread_worked() {
    let sandbox = Sandbox::new();
    sandbox.run("a", SMALL, 0, "--threads 3 --set time.end=1");
    let summary = sandbox.summary("a");
    assert_eq!([&summary["threads"], &summary["threads_requested"]], [1, 3]);
}

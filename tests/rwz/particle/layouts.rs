//! The same bits on any layout and across a restart, while the particle crosses from rank to rank.

use super::*;

/// Stops a run at the time `pause` on three radial ranks, and ends it on two ranks in modes.
#[track_caller]
fn assert_same_bits(input: &str, pause: f64, end: f64) {
    let sandbox = Sandbox::new();
    let alone = sandbox.run("alone", input, 0, &format!("--set time.end={end}"));
    let keys = format!("--set time.end={pause} --set parallel.radial_ranks=3");
    sandbox.run("split", input, 3, &keys);
    sandbox
        .succeed(2, &format!("restart split --set time.end={end} --set parallel.radial_ranks=1"));
    sandbox.waveforms("split").assert_same_bits(&alone);
}

#[test]
fn a_tilted_encounter_has_the_same_bits_everywhere() {
    let input = "{source: {kind: encounter, speed: 0.3, impact_parameter: 20, time_shift: 180, \
                 inclination: 40}, modes: {l: 2}, grid: {outer: 60, layer_start: 40, cells: 240}}";
    assert_same_bits(input, 200.0, 280.0);
}

#[test]
fn an_inspiral_has_the_same_bits_everywhere() {
    let input = "{source: {kind: inspiral, mass: 0.05, radius: 7.5, time_shift: 50}, modes: {l: 2}, \
                 grid: {outer: 14, layer_start: 8, cells: 150}}";
    assert_same_bits(input, 300.0, 450.0);
}

/// Ranks end at r = 7.7 and 13.8, and the modes' ranks fill their vectors in different ways.
#[test]
fn a_sharp_orbit_has_the_same_bits_everywhere() {
    let input = "{source: {kind: eccentric, p: 9, e: 0.4, profile: sharp, switch_on: 30}, \
                 modes: {l: [2, 6], m: [0, 1, 2]}, grid: {outer: 20, layer_start: 4, cells: 190}, \
                 output: {observers: [horizon, 7.7, infinity]}}";
    assert_same_bits(input, 170.0, 220.0);
}

#[test]
fn a_sharp_plunge_has_the_same_bits_on_ranks_and_in_tiles() {
    let input = "{source: {kind: plunge, radius: 9, energy: 1, angular_momentum: 2, profile: sharp, \
                 switch_on: 5}, modes: {l: 2}, grid: {outer: 14, layer_start: 8, cells: 150}}";
    assert_same_bits(input, 12.0, 40.0);

    // Two threads split this grid in the middle, where the particle passes.
    let long = "{source: {kind: plunge, radius: 7.9, energy: 1.2, profile: sharp, switch_on: 0.2}, \
                modes: {l: 2}, grid: {outer: 14, layer_start: 10, cells: 3200}, time: {end: 5}, \
                output: {observers: [7.7, 9], interval: 0.05}}";
    let sandbox = Sandbox::new();
    let runs = ["1", "2"].map(|count| sandbox.run(count, long, 0, &format!("--threads {count}")));
    assert!(peak(&runs[0].master("r7.7", 0)) > 0.1);
    runs[0].assert_same_bits(&runs[1]);
}

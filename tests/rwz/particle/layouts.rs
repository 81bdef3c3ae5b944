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

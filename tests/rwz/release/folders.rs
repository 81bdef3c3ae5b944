//! The folders that version 0.1.0 wrote open and continue. `tests/fixtures` describes them.

use std::path::Path;

use super::bounds;
use crate::support::{Sandbox, Waveforms, peak, repository};

/// A copy of a fixture's original input, its data and its folder `run`.
fn fixture(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let copy = |from: &str, to: &str| {
        sandbox.copy_folder(repository("tests/fixtures").join(from).to_str().unwrap(), to);
    };
    copy(&if name.starts_with("format-") { name.into() } else { format!("format-1-{name}") }, "");
    if name == "pulse" {
        copy("format-1", "run");
    }
    sandbox
}

/// Every dataset of `expected` is in `actual`, and agrees with it.
#[track_caller]
fn assert_agrees(actual: &Waveforms, expected: &Waveforms, bound: f64, context: &str) {
    for (name, theirs) in &expected.0 {
        let Some(ours) = actual.0.get(name) else { panic!("{context}: no {name}") };
        assert_eq!(ours.shape(), theirs.shape(), "{context}: {name}");
        // A low word means nothing without its high word.
        let (difference, size, bound) = match name.strip_suffix("_low") {
            Some(high) => (
                (&actual.0[high] - &expected.0[high]) + (ours - theirs),
                &expected.0[high],
                bounds::AGREEMENT_IN_DOUBLE_DOUBLE,
            ),
            None => (ours - theirs, theirs, bound),
        };
        let [error, size] = [&difference, size].map(|values| peak(values.as_slice().unwrap()));
        // These monitors are themselves relative errors.
        let is_relative = ["monitors/constraint", "monitors/energy_balance"].contains(&&**name);
        let scale = if is_relative { 1.0 } else { size };
        assert!(error <= bound * scale, "{context}: {name} is off by {error:e} of {size:e}");
    }
}

/// `longer` has more rows than `stored`, and begins with its bits.
#[track_caller]
fn assert_extends(longer: &Waveforms, stored: &Waveforms) {
    assert!(longer.0["time"].nrows() > stored.0["time"].nrows());
    let start = |(name, rows): (&String, &ndarray::Array2<_>)| {
        (name.clone(), longer.0[name].slice(ndarray::s![..rows.nrows(), ..]).to_owned())
    };
    Waveforms(stored.0.iter().map(start).collect()).assert_same_bits(stored);
}

/// Takes a fixture to `end` with `command`. `runs` are the folders that hold its series.
fn assert_continues_with(name: &str, command: &str, end: u32, runs: &[&str]) -> Sandbox {
    let sandbox = fixture(name);
    let stored: Vec<_> = runs.iter().map(|run| sandbox.waveforms(run)).collect();
    sandbox.succeed(0, &format!("{command} --set time.end={end}"));
    for (run, stored) in runs.iter().zip(&stored) {
        assert_extends(&sandbox.waveforms(run), stored);
        assert_eq!(sandbox.summary(run)["status"], "finished");
        assert!(sandbox.summary(run)["first_step"].as_u64().unwrap() > 0, "{run} began anew");
    }
    sandbox
}

/// The files of the fixture's `continued` that lie under `folder` agree with those of `run`.
fn assert_meets_continuation(sandbox: &Sandbox, folder: &str, bound: f64, context: &str) {
    let files = sandbox.contents(&format!("continued/{folder}"));
    assert!(!files.is_empty());
    for path in files.keys() {
        let ours = Path::new("run").join(path.strip_prefix("continued").unwrap());
        let [ours, theirs] =
            [&ours, path].map(|path| Waveforms::read(&sandbox.path("").join(path)));
        assert_agrees(&ours, &theirs, bound, &format!("{context}, {}", path.display()));
    }
}

fn assert_opens(sandbox: &Sandbox) {
    sandbox.succeed(0, "report run");
    assert!(sandbox.json("run/report.json")["radiated"].is_object());
    for format in ["csv", "sxs", "multipole"] {
        sandbox.succeed(0, &format!("export run --format {format} -o {format}"));
        assert!(!sandbox.contents(format).is_empty());
    }
}

fn assert_opens_and_continues(name: &str, end: u32) {
    assert_opens(&fixture(name));
    for command in ["restart run", "run original.yaml -o run --resume"] {
        let sandbox = assert_continues_with(name, command, end, &["run"]);
        let bound = match name {
            "gauge" => bounds::AGREEMENT_OF_GAUGE,
            "particle" => bounds::AGREEMENT_OF_PARTICLE,
            _ => bounds::AGREEMENT,
        };
        assert_meets_continuation(&sandbox, "", bound, command);
        // What the continuation stored must serve the next one.
        sandbox.succeed(0, &format!("{command} --set time.end={}", end + 20));
    }
}

#[test]
fn a_pulse_continues() {
    assert_opens_and_continues("pulse", 30);
}

#[test]
fn a_run_of_format_2_continues() {
    assert_opens_and_continues("format-2-many-modes", 6);
}

#[test]
fn a_particle_continues() {
    assert_opens_and_continues("particle", 160);
}

#[test]
fn a_gauge_evolution_continues() {
    assert_opens_and_continues("gauge", 10);
}

#[test]
fn a_double_double_run_continues() {
    assert_opens_and_continues("double-double", 20);
}

#[test]
fn a_worldtube_continues_with_its_table_in_another_place() {
    assert_opens_and_continues("worldtube", 50);
}

/// Version 0.1.0 left out l = 3 here, which the data have but the source does not drive.
#[test]
fn a_collision_with_an_orbit_continues_with_the_modes_that_it_stored() {
    assert_opens_and_continues("collision-and-orbit", 120);
}

#[test]
fn a_collision_with_an_orbit_continues_with_the_defaults_that_it_stored() {
    assert_opens_and_continues("collision-and-orbit-defaults", 300);
}

#[test]
fn a_study_continues() {
    assert_opens(&fixture("study"));
    let levels = ["run/level-0", "run/level-1", "run/level-2"];
    let study = assert_continues_with("study", "converge original.yaml -o run", 20, &levels);
    assert_meets_continuation(&study, "", bounds::AGREEMENT, "converge");
    let finest = assert_continues_with("study", "restart run/level-2", 20, &levels[2..]);
    assert_meets_continuation(&finest, "level-2", bounds::AGREEMENT, "restart");
}

/// Version 0.1.0 kept only the two modes that the orbit drives, of the four that the pulse has.
#[test]
fn a_study_of_a_pulse_and_an_orbit_gains_a_level_with_the_same_modes() {
    let sandbox = fixture("pulse-and-orbit-study");
    let modes = sandbox.waveforms("run/level-0").0["modes"].clone();
    sandbox.succeed(0, "converge original.yaml -o run --levels 3");
    sandbox.succeed(0, "restart run/level-2 --set time.end=12");
    assert_eq!((modes.nrows(), &sandbox.waveforms("run/level-2").0["modes"]), (2, &modes));
}

#[test]
fn stored_snapshots_give_the_same_metric() {
    let sandbox = fixture("gauge");
    sandbox.succeed(0, "reconstruct run --time 5 -o slice.h5");
    let [ours, theirs] = ["slice.h5", "reconstructed.h5"].map(|name| sandbox.path(name));
    assert_agrees(
        &Waveforms::read(&ours),
        &Waveforms::read(&theirs),
        bounds::AGREEMENT,
        "reconstruct",
    );
}

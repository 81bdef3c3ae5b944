//! Where the horizon's values do not hold, and what is said of it.

use std::array::from_fn;

use num_complex::Complex64;

use super::{bounds, harmonic, horizon};
use crate::support::Sandbox;

/// The apparent horizon's curvature jumps when a particle crosses. The event horizon's must not.
#[test]
fn the_event_horizon_rises_to_meet_a_particle() {
    let sandbox = Sandbox::new();
    let input = "
        source: {kind: plunge, radius: 20, angular_momentum: 2, energy: 1, mass: 0.5, time_shift: 0,
                 switch_on: 10}
        modes: {l: 2, m: 2}
        grid: {inner: 1.5, outer: 26.5, cells: 1250, outer_boundary: absorbing}
        time: {end: 65}
        output: {observers: [horizon], interval: 0.05}";
    sandbox.run("fall", input, 0, "");
    let file = horizon(&sandbox, "fall", "");
    let (clock, valid) = (file.real("advanced_time", 0), file.real("valid", 0));
    let after = valid.iter().rposition(|&flag| flag == 0.0).unwrap() + 1;
    let before = valid[..after].iter().rposition(|&flag| flag == 1.0).unwrap();
    assert!(file.real("valid_growth", 0)[before + 1..].iter().all(|&flag| flag == 0.0));

    let printed = sandbox.succeed(0, "report fall").stdout;
    assert!(printed.contains("no growth after it") && printed.contains("adds 0.5 to the mass"));
    let crossing = super::number(&sandbox.json("fall/report.json")["orbit"]["horizon_crossing"]);
    assert!(clock[before] < crossing && crossing < clock[after]);

    // The bulge g adds λ g/4M to I.
    let [moment, apparent, event] =
        ["I", "displacement", "displacement_event"].map(|name| harmonic(&file, name, 2.0, 2.0));
    let at_crossing = |rows: [usize; 5]| -> Complex64 {
        let weight = |i: usize| -> f64 {
            let others = rows.iter().filter(|&&j| j != i);
            others.map(|&j| (crossing - clock[j]) / (clock[i] - clock[j])).product()
        };
        rows.iter().map(|&i| (moment[i] + event[i] - apparent[i]) * weight(i)).sum()
    };
    let step = at_crossing(from_fn(|k| after + 4 * k)) - at_crossing(from_fn(|k| before - 4 * k));
    let error = step.norm() / (event[before] - apparent[before]).norm();
    assert!(error < bounds::CROSSING && event[after] == apparent[after], "{error:e}");
}

#[test]
fn the_report_shows_the_horizon_and_names_its_limits() {
    let sandbox = Sandbox::new();
    sandbox.run("run", "{modes: {parity: both}, time: {end: 100}}", 0, "");
    let printed = sandbox.succeed(0, "report run").stdout;
    assert!(printed.contains("not valid after v = 27, 75 M before the run's end"), "{printed}");
    let page = std::fs::read_to_string(sandbox.path("run/report.html")).unwrap();
    for part in ["multipole moments<", "areas<", "<title>δR/", "<title>Im Ψ2/", "Ashtekar, Engle"]
    {
        assert!(page.contains(part), "{part}");
    }
    let file = horizon(&sandbox, "run", "");
    assert_eq!(file.real("valid_area_event", 0).iter().sum::<f64>(), 51.0);
    let listed = &sandbox.json("run/report.json")["horizon"]["moments"][1];
    let last = harmonic(&file, "L", 2.0, 0.0).pop().unwrap();
    assert_eq!((listed["moment"].as_str(), listed["last"][0].as_f64()), (Some("L"), Some(last.re)));
}

#[test]
fn coarse_rows_and_junk_draw_a_warning() {
    let sandbox = Sandbox::new();
    for (input, warning) in [
        ("{time: {end: 60}, output: {interval: 4}}", "lower output.interval"),
        ("{source: {kind: circular, radius: 8}, modes: {l: 2}, time: {end: 20}}", "start-up junk"),
        ("{time: {end: 60}, output: {observers: [2]}}", ""),
    ] {
        sandbox.run("run", input, 0, "--overwrite");
        let log = sandbox.succeed(0, "horizon run -o run.h5 --overwrite").stderr;
        assert!(log.contains(warning) && log.is_empty() == warning.is_empty(), "{log}");
    }
}

#[test]
fn bad_requests_are_refused_before_anything_is_written() {
    let sandbox = Sandbox::new();
    sandbox.run("run", "time: {end: 10}", 0, "");
    sandbox.run("far", "{time: {end: 1}, output: {observers: [infinity]}}", 0, "");
    sandbox.write("kept.xdmf", "");
    let before = sandbox.contents(".");
    for (arguments, expected) in [
        ("far -o out.h5", "add `horizon` to output.observers"),
        ("nowhere -o out.h5", "no waveforms.h5"),
        ("run -o run/waveforms.h5 --overwrite", "the file that is being read"),
        ("run -o kept.h5 --time 1", "kept.xdmf: the file exists"),
        ("run -o out.h5 --time 3.3", "the nearest is at t = 3.5"),
        ("run -o out.h5 --time 8 --magnify 1e6", "through its centre"),
        ("run -o out.h5 --magnify 2", "--time"),
    ] {
        let message = sandbox.refuse(0, &format!("horizon {arguments}"));
        assert!(message.contains(expected), "{arguments}: {message}");
    }
    assert!(sandbox.contents(".") == before);
}

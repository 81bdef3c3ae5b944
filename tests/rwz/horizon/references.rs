//! `rwz horizon` against `tests/reference`.

use std::f64::consts::PI;

use num_complex::Complex64;
use serde_json::Value;

use super::{bounds, harmonic, horizon, number};
use crate::support::*;

/// The example's oscillating slicing, which begins as Kerr-Schild's, with the oscillation moved
/// onto the horizon. There x is not constant, and advanced time is not uniform.
fn oscillating() -> String {
    let example = std::fs::read_to_string(repository("inputs/time-dependent.yaml")).unwrap();
    let background = example.split("initial_data").next().unwrap();
    background.replace("x - 10*M", "x - 4*M").replace("0.8*M", "0.2*M").replace("2.4*M", "0.6*M")
}

/// The reference's series of a pulse, against a file's at the same advanced times.
#[track_caller]
fn check_pulse(file: &Waveforms, pulse: &Value, times: &[f64], label: &str) {
    let (clock, l, m) = (file.real("advanced_time", 0), number(&pulse["l"]), number(&pulse["m"]));
    let series = ["I", "L", "displacement", "embedding", "shear_re", "shear_im"];
    for name in series.into_iter().chain(["area_apparent", "area_event"]) {
        let Some(expected) = pulse.get(name) else { continue };
        let unit = if name == "shear_im" { Complex64::I } else { Complex64::ONE };
        let expected: Vec<_> = numbers(expected).iter().map(|value| unit * value).collect();
        let values = match name.starts_with("area") {
            true => file.column(name, 0),
            false => harmonic(file, name.split('_').next().unwrap(), l, m),
        };
        let actual: Vec<_> =
            times.iter().map(|&v| interpolate(&clock, &values, v.max(clock[0]))).collect();
        let error = relative_error(&actual, &expected);
        println!("{label}, {name}: {error:.1e}");
        assert!(error < bounds::PULSE, "{label}, {name}: {error:e}");
    }
}

#[test]
fn pulses_match_on_two_slicings() {
    let (sandbox, reference) = (Sandbox::new(), reference("horizon.json"));
    let times: Vec<f64> = numbers(&reference["time"]).iter().map(|t| t + 2.0).collect();
    for pulse in reference["pulses"].as_array().unwrap() {
        let [l, m, parity] = ["l", "m", "parity"].map(|key| &pulse[key]);
        let modes = format!("modes: {{l: {l}, m: {m}, parity: {parity}}}\ntime: {{end: 110}}");
        let mut data = pulse["pulse"].clone();
        data["kind"] = "gaussian".into();
        let input = format!("{modes}\ninitial_data: {data}");
        sandbox.run("usual", &input, 0, "--overwrite");
        check_pulse(&horizon(&sandbox, "usual", ""), pulse, &times, "Kerr-Schild");
        let finer = "--overwrite --set output.interval=0.125";
        sandbox.run("moving", &(oscillating() + &input), 0, finer);
        check_pulse(&horizon(&sandbox, "moving", ""), pulse, &times, "oscillating");
    }
}

#[test]
fn the_area_grows_by_the_energy_that_leaves_the_slice() {
    let sandbox = Sandbox::new();
    let input = "{mass: 2, modes: {l: [2, 3], m: all, parity: both}, grid: {inner: 4}, \
                 time: {end: 100}, initial_data: {kind: gaussian, width: 3, amplitude: 0.1}}";
    let run = sandbox.run("run", input, 0, "");
    let file = horizon(&sandbox, "run", "");
    let (times, areas) = (file.real("time", 0), file.real("area_apparent", 0));
    let absorbed = run.real("monitors/energy_through_inner", 0);
    let total = absorbed[absorbed.len() - 1];
    for (time, absorbed) in run.real("monitors/time", 0).into_iter().zip(absorbed) {
        let row = times.iter().position(|&t| t == time).unwrap();
        let error = (areas[row] / (64.0 * PI) - absorbed) / total;
        assert!(error.abs() < bounds::ABSORBED, "t = {time}: {error:e}");
        assert!((file.real("mass_growth", 0)[row] - absorbed).abs() < bounds::ABSORBED * total);
    }
    sandbox.succeed(0, "report run");
    let growth = &sandbox.json("run/report.json")["horizon"]["growth"];
    assert_eq!(number(&growth["area"]), areas[areas.len() - 1]);
}

fn complex(value: &Value) -> Complex64 {
    Complex64::new(number(&value[0]), number(&value[1]))
}

#[test]
fn circular_orbits_match_on_two_slicings() {
    let (sandbox, reference) = (Sandbox::new(), reference("horizon.json"));
    for (orbit, slicing) in [(0, "kerr-schild"), (1, "painleve-gullstrand")] {
        let orbit = &reference["circular"][orbit];
        let (radius, modes) = (number(&orbit["r0"]), orbit["modes"].as_array().unwrap());
        let input = format!(
            "{{background: {slicing}, source: {{kind: circular, radius: {radius}}}, time: {{end: 700}}}}"
        );
        sandbox.run("orbit", &input, 0, "--overwrite");
        let file = horizon(&sandbox, "orbit", "");
        let (clock, omega) = (file.real("advanced_time", 0), radius.powf(-1.5));
        let (row, earlier) = (clock.len() - 80, clock.len() - 120);
        assert_eq!(file.real("valid_area_event", 0)[row], 1.0);
        let check = |name: &str, error: f64| {
            println!("{slicing}, {name}: {error:.1e}");
            assert!(error.abs() < bounds::ORBIT, "{slicing}, {name}: {error:e}");
        };

        for name in ["I", "L", "shear"] {
            let pairs = modes.iter().filter(|mode| mode.get(name).is_some()).map(|mode| {
                let (l, m) = (number(&mode["l"]), number(&mode["m"]));
                let turn = Complex64::cis(-m * omega * clock[row]);
                (harmonic(&file, name, l, m)[row], complex(&mode[name]) * turn)
            });
            let (actual, expected): (Vec<_>, Vec<_>) = pairs.unzip();
            check(name, relative_error(&actual, &expected));
        }
        let rate = |name: &str, column| {
            let values = file.real(name, column);
            (values[row] - values[earlier]) / (clock[row] - clock[earlier])
        };
        let area_rate = number(&orbit["area_rate"]);
        check("dA/dv", rate("area_apparent", 0) / area_rate - 1.0);
        check("dJz/dv", rate("spin_growth", 2) / number(&orbit["Jz_rate"]) - 1.0);
        assert_eq!([rate("spin_growth", 0), rate("spin_growth", 1)], [0.0; 2]);
        let lead = file.real("area_event", 0)[row] - file.real("area_apparent", 0)[row];
        check("the event horizon's lead", lead / (4.0 * area_rate) - 1.0);

        // The pattern turns rigidly, so the reference's points have moved on by Ω v.
        let series = super::arrays::of_run(&sandbox.waveforms("orbit"));
        for name in ["delta_curvature", "embedding", "displacement", "im_psi2"] {
            let pairs = orbit["points"].as_array().unwrap().iter().map(|point| {
                let (theta, phi) = (number(&point["theta"]), number(&point["phi"]));
                let surface = series.surface(row, &[theta], &[phi + omega * clock[row]]).unwrap();
                let field = match name {
                    "delta_curvature" => surface.delta_curvature,
                    "embedding" => surface.embedding,
                    "displacement" => surface.displacement,
                    _ => surface.im_psi2,
                };
                (Complex64::from(field[[0, 0]]), Complex64::from(number(&point[name])))
            });
            let (actual, expected): (Vec<_>, Vec<_>) = pairs.unzip();
            check(name, relative_error(&actual, &expected));
        }
    }
}

#[test]
fn close_limit_data_have_their_moments() {
    let sandbox = Sandbox::new();
    let moments = |kind: &str, case: &Value| {
        let (separation, ratio) = (&case["separation"], &case["m2_over_m1"]);
        let data = format!("{{kind: {kind}, separation: {separation}, mass_ratio: {ratio}}}");
        sandbox.run("pair", &format!("initial_data: {data}\ntime: {{end: 1}}"), 0, "--overwrite");
        horizon(&sandbox, "pair", "")
    };
    let check = |file: &Waveforms, l: f64, expected: f64| {
        let error = harmonic(file, "I", l, 0.0)[0].re / expected - 1.0;
        assert!(error.abs() < bounds::CLOSE_LIMIT, "l = {l}: {error:e}");
    };
    // On static slices the inner edge stands for the throat.
    let case = &reference("horizon.json")["brill_lindquist"][1];
    let file = moments("brill-lindquist", case);
    (2..).zip(numbers(&case["linear"]["I"])).for_each(|(l, it)| check(&file, l.into(), it));
    // M_2 = √(4π/5) M (2M)² I_20/2π.
    let ratio = harmonic(&file, "mass_multipoles", 2.0, 0.0)[0] / harmonic(&file, "I", 2.0, 0.0)[0];
    assert!((ratio - 4.0 / (5.0 * PI).sqrt()).norm() < 1e-14);

    let case = &reference("pg_pair.json")["cases"][2];
    let file = moments("painleve-gullstrand-pair", case);
    for mode in case["modes"].as_array().unwrap() {
        check(&file, number(&mode["l"]), number(&mode["I"]));
    }
}

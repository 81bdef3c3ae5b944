//! Close-limit collisions against the energies and waveforms of a frequency-domain integral.

mod bounds;

use std::f64::consts::PI;

use num_complex::Complex64;
use serde_json::Value;

use crate::support::*;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Runs a shipped input with each reference case's values, and compares the reported energy.
/// `keys` pairs a key of `initial_data` with its name in the reference.
fn check_energies(example: &str, cases: &str, keys: &[(&str, &str)], energy: &str) {
    for case in reference("close_limit.json")[cases].as_array().unwrap() {
        let sandbox = Sandbox::new();
        let set = |(key, name): &(&str, &str)| format!("--set initial_data.{key}={}", case[name]);
        let options = keys.iter().map(set).collect::<Vec<_>>().join(" ");
        sandbox.run_example(example, 0, &options);
        sandbox.succeed(0, &format!("report {example}"));
        let report = sandbox.json(&format!("{example}/report.json"));
        let error = number(&report["energy"]["infinity"]) / number(&case[energy]) - 1.0;
        assert!(error.abs() < bounds::ENERGY, "{options}: {error:e}");
        if let Some(expected) = case["Jz"].as_f64() {
            let actual = number(&report["angular_momentum"]["infinity"]);
            assert!(
                (actual - expected).abs() <= bounds::ANGULAR_MOMENTUM * expected.abs(),
                "{options}: {actual:e}"
            );
        }
    }
}

#[test]
fn misner_energies_match() {
    check_energies("misner", "misner", &[("mu0", "mu0")], "energy_total");
}

#[test]
fn brill_lindquist_energies_match() {
    let keys = [("separation", "separation"), ("mass_ratio", "m2_over_m1")];
    check_energies("brill-lindquist", "brill_lindquist", &keys, "energy_total");
}

#[test]
fn bowen_york_energies_and_angular_momenta_match() {
    let keys = [
        ("separation", "separation"),
        ("inward_momentum", "P_inward"),
        ("transverse_momentum", "P_transverse"),
    ];
    check_energies("bowen-york", "bowen_york", &keys, "energy");
}

#[test]
fn kerr_schild_pair_energies_match() {
    let keys = [("quadrupole", "q"), ("free_constant", "C")];
    check_energies("kerr-schild-pair", "kerr_schild", &keys, "energy");
}

/// Compares dΨ/du of a mode with a sum of the reference's unit waveforms, which are of −2Ψ.
#[track_caller]
fn check_waveform(run: &Waveforms, mode: usize, parts: &[(&str, Complex64)]) {
    let waveforms = &reference("close_limit.json")["waveforms"];
    let clock = run.real("observers/infinity/retarded_time", 0);
    let news = run.column("observers/infinity/master_dot", mode);
    let times = numbers(&waveforms["u"]);
    let actual: Vec<_> = times.iter().map(|&u| interpolate(&clock, &news, u)).collect();
    let expected: Vec<Complex64> = (0..times.len())
        .map(|i| {
            parts.iter().map(|(name, factor)| -0.5 * factor * number(&waveforms[name][i])).sum()
        })
        .collect();
    let error = relative_error(&actual, &expected);
    assert!(error < bounds::WAVEFORM, "{parts:?}: {error:e}");
}

/// The amplitude of Y_l0 in `factor` P_l.
fn axial(l: u32, factor: f64) -> Complex64 {
    (factor * (4.0 * PI / f64::from(2 * l + 1)).sqrt()).into()
}

#[test]
fn signed_waveforms_match() {
    let sandbox = Sandbox::new();
    let misner = sandbox.run_example("misner", 0, "");
    check_waveform(&misner, 0, &[("conformal_l2", axial(2, 0.04840753003))]);

    let unequal = sandbox.run_example("brill-lindquist", 0, "");
    check_waveform(&unequal, 0, &[("conformal_l2", axial(2, 1.0 / 9.0))]);
    check_waveform(&unequal, 1, &[("conformal_l3", axial(3, -1.0 / 27.0))]);

    // On the x axis, with separation 0.8: c₂ = 0.08, and the momenta are 0.1 and 0.25.
    let grazing = sandbox.run_example("bowen-york", 0, "");
    let turning = 0.2 * (2.0 * PI / 15.0).sqrt();
    for (mode, part, turning) in [(0, -(PI / 5.0).sqrt(), 0.0), (1, (0.3 * PI).sqrt(), turning)] {
        let momentum = Complex64::new(-2.0 / 3.0 * 0.08 * part, -turning);
        let parts = [("conformal_l2", (0.08 * part).into()), ("momentum_l2", momentum)];
        check_waveform(&grazing, mode, &parts);
    }

    let pair = sandbox.run_example("kerr-schild-pair", 0, "--set initial_data.free_constant=-4");
    check_waveform(
        &pair,
        0,
        &[("kerr_schild_q", axial(2, 0.25)), ("kerr_schild_qC", axial(2, -1.0))],
    );
}

#[test]
fn painleve_gullstrand_energies_and_signed_waveforms_match() {
    let (example, reference) = ("painleve-gullstrand-pair", reference("pg_pair.json"));
    for case in reference["cases"].as_array().unwrap() {
        let (sandbox, separation, ratio) =
            (Sandbox::new(), &case["separation"], &case["m2_over_m1"]);
        let options = format!(
            "--set initial_data.separation={separation} --set initial_data.mass_ratio={ratio}"
        );
        let run = sandbox.run_example(example, 0, &options);
        sandbox.succeed(0, &format!("report {example}"));
        let report = sandbox.json(&format!("{example}/report.json"));
        let radiated = report["radiated"]["infinity"]["modes"].as_array().unwrap();
        let modes = case["modes"].as_array().unwrap();
        assert_eq!(radiated.len(), modes.len());
        let total = (&report["energy"]["infinity"], &case["energy_total"]);
        let by_mode = radiated.iter().zip(modes).map(|(a, b)| (&a["energy"], &b["energy"]));
        for (actual, expected) in by_mode.chain([total]) {
            let error = number(actual) / number(expected) - 1.0;
            println!("{options}: {error:.1e}");
            assert!(error.abs() < bounds::FLAT_PAIR_ENERGY, "{options}: {expected}, {error:e}");
        }

        let on_slice: f64 = modes.iter().map(|mode| number(&mode["energy_on_slice"])).sum();
        let absorbed = on_slice - number(total.1);
        let error = number(&report["horizon"]["growth"]["mass"]) / absorbed - 1.0;
        assert!(error.abs() < bounds::FLAT_PAIR_ENERGY, "{options}: {error:e}");

        let clock = run.real("observers/infinity/retarded_time", 0);
        for waveform in case["waveforms"].as_array().unwrap() {
            let mode = modes.iter().position(|mode| mode["l"] == waveform["l"]).unwrap();
            for (name, bound) in
                [("master", bounds::FLAT_PAIR_STRAIN), ("master_dot", bounds::FLAT_PAIR_NEWS)]
            {
                let series = run.column(&format!("observers/infinity/{name}"), mode);
                let times = numbers(&reference["retarded_time"]);
                let actual: Vec<_> =
                    times.iter().map(|&u| interpolate(&clock, &series, u)).collect();
                let expected: Vec<_> = numbers(&waveform[name]).iter().map(Into::into).collect();
                let error = relative_error(&actual, &expected);
                println!("{options}, {name}: {error:.1e}");
                assert!(error < bound, "{options}, {name}: {error:e}");
            }
        }
    }
}

/// Exchanging the holes mirrors the pair, and M only scales it.
#[test]
fn a_painleve_gullstrand_pair_scales_and_mirrors() {
    let sandbox = Sandbox::new();
    let [unit, mirrored] = [
        "--set time.end=5 --set initial_data.mass_ratio=0.5",
        "--set time.end=10 --set mass=2 --set initial_data.separation=2 \
         --set initial_data.mass_ratio=2",
    ]
    .map(|sets| sandbox.run_example("painleve-gullstrand-pair", 0, &format!("--overwrite {sets}")));
    for (mode, factor) in [(0, 0.5), (1, -0.5)] {
        let scaled: Vec<_> = mirrored.master("horizon", mode).iter().map(|z| z * factor).collect();
        assert!(relative_error(&scaled, &unit.master("horizon", mode)) < bounds::MASS_SCALING);
    }
    let near = "run painleve-gullstrand-pair.yaml -o near --set grid.outer=100 --set time.end=1";
    assert!(sandbox.succeed(0, near).stderr.contains("faded out before the layer"));
}

/// What follows the ringing is the junk of the fading, which falls like a power for a while.
#[test]
fn a_painleve_gullstrand_pair_is_given_no_tail() {
    let sandbox = Sandbox::new();
    let input = "{initial_data: {kind: painleve-gullstrand-pair, separation: 0.6}, modes: {l: 2}, \
                 grid: {cells: 2000}, time: {end: 1300}, output: {interval: 1}}";
    sandbox.run("pair", input, 0, "");
    assert!(sandbox.succeed(0, "report pair").stdout.contains("the far part of these data"));
    assert_eq!(sandbox.json("pair/report.json")["tails"], Value::Array(Vec::new()));
}

#[test]
fn the_layer_leaves_no_offset_in_the_strain() {
    // Data that were cut off at the layer would shift it by about a hundredth of its peak.
    let [usual, distant] = ["", "--set grid.layer_start=400"].map(|options| {
        let options = format!("{options} --set modes.m=2");
        Sandbox::new().run_example("bowen-york", 0, &options).master("infinity", 0)
    });
    // Both runs end at the same retarded time.
    let error = relative_error(&usual, &distant[distant.len() - usual.len()..]);
    assert!(error < bounds::LAYER_OFFSET, "{error:e}");
}

#[test]
fn the_waves_scale_with_the_mass() {
    let sandbox = Sandbox::new();
    let families = [
        ("bowen-york", "separation=1.6 inward_momentum=0.2 transverse_momentum=0.5"),
        ("kerr-schild-pair", "quadrupole=2"),
    ];
    for (example, doubled) in families {
        let sets: String =
            doubled.split(' ').map(|key| format!(" --set initial_data.{key}")).collect();
        let unit = sandbox.run_example(example, 0, "").master("infinity", 0);
        let heavy = sandbox.run_example(example, 0, &format!("--overwrite --set mass=2 {sets}"));
        let halved: Vec<_> = heavy.master("infinity", 0).iter().map(|z| z / 2.0).collect();
        assert!(relative_error(&halved, &unit) < bounds::MASS_SCALING, "{example}");
    }
}

#[test]
fn any_coordinates_on_the_right_slice_are_accepted() {
    // Isotropic coordinates, in which the data were first written.
    let input = "
        background:
          slicing: custom
          alpha: (2*x - M)/(2*x + M)
          beta: 0
          gamma: (1 + M/(2*x))^2
          r: x*(1 + M/(2*x))^2
        grid: {inner: 1, outer: 41, cells: 1600, outer_boundary: absorbing}
        initial_data: {kind: bowen-york, separation: 1, inward_momentum: 0.2}
        time: {end: 10}
        output: {observers: [15], interval: 0.5}";
    let sandbox = Sandbox::new();
    let isotropic = sandbox.run("isotropic", input, 0, "");
    let usual = "
        initial_data: {kind: bowen-york, separation: 1, inward_momentum: 0.2}
        time: {end: 10}
        output: {observers: [15]}";
    let tortoise = sandbox.run("tortoise", usual, 0, "");
    assert!(
        relative_error(&isotropic.master("r15", 0), &tortoise.master("r15", 0))
            < bounds::OTHER_COORDINATES
    );
}

#[test]
fn foreign_slicings_and_bad_values_are_refused() {
    let sandbox = Sandbox::new();
    let cases = [
        ("misner", "background.slicing=kerr-schild", "constant Schwarzschild time"),
        ("brill-lindquist", "background.slicing=minimal-gauge", "use schwarzschild"),
        ("bowen-york", "background.slicing=painleve-gullstrand", "use schwarzschild"),
        ("kerr-schild-pair", "background.slicing=schwarzschild", "use kerr-schild"),
        ("kerr-schild-pair", "background.slicing=painleve-gullstrand", "Kerr-Schild slice"),
        ("painleve-gullstrand-pair", "background.slicing=kerr-schild", "use painleve-gullstrand"),
        ("painleve-gullstrand-pair", "initial_data.mass_ratio=0", "from 1e-9 to 1e9"),
        ("misner", "initial_data.mu0=0", "from 0.01 to 10"),
        ("misner", "mass=0", "need a black hole"),
        ("misner", "modes.l=3", "vanish in every chosen mode"),
        ("brill-lindquist", "initial_data.mass_ratio=-1", "must be positive"),
        ("bowen-york", "initial_data.separation=1e9", "beyond the limit"),
    ];
    for (example, set, expected) in cases {
        sandbox.write("in.yaml", sandbox.succeed(0, &format!("example {example}")).stdout);
        let message = sandbox.refuse(0, &format!("run in.yaml -o out --set {set}"));
        assert!(message.contains(expected), "{set}: {message}");
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn wide_or_fast_pairs_draw_a_warning() {
    let sandbox = Sandbox::new();
    let cases = [
        ("misner", "mu0=2.5", "separation"),
        ("brill-lindquist", "separation=2", "separation"),
        ("kerr-schild-pair", "quadrupole=1", "separation"),
        ("painleve-gullstrand-pair", "separation=2", "separation"),
        ("bowen-york", "inward_momentum=1", "momentum"),
    ];
    for (example, set, cause) in cases {
        sandbox.write("in.yaml", sandbox.succeed(0, &format!("example {example}")).stdout);
        assert!(!sandbox.succeed(0, "check in.yaml").stderr.contains("beyond"));
        let log = sandbox.succeed(0, &format!("check in.yaml --set initial_data.{set}")).stderr;
        assert!(log.contains(&format!("{cause} is beyond the close-limit")), "{log}");
    }
}

#[test]
fn the_data_satisfy_the_constraints_without_a_false_alarm_from_the_throat() {
    let sandbox = Sandbox::new();
    sandbox.run_example(
        "misner",
        0,
        "--set modes.l=2 --set time.end=1 --set output.snapshot_interval=1",
    );
    sandbox.succeed(0, "reconstruct misner --time 0 -o slice.h5");
    let log = sandbox.succeed(0, "extract slice.h5 -o masters.h5").stderr;
    assert!(!log.contains("violate"), "{log}");
}

/// The flux of these data into the horizon changes fastest in the first rows.
#[test]
fn the_stated_error_at_the_horizon_covers_the_first_rows() {
    let sandbox = Sandbox::new();
    let [usual, fine] = ["", "--set output.interval=0.0625"].map(|rows| {
        sandbox.run_example("kerr-schild-pair", 0, &format!("--overwrite {rows}"));
        sandbox.succeed(0, "report kerr-schild-pair");
        sandbox.json("kerr-schild-pair/report.json")
    });
    let error = number(&usual["energy"]["horizon"]) - number(&fine["energy"]["horizon"]);
    let ratio = number(&usual["energy_error"]["horizon"]) / error.abs();
    assert!(bounds::STATED_ERROR.contains(&ratio), "{ratio}");
}

//! Waveforms, energies, frequencies and tails against a spectral code and Leaver's method.

use super::*;
use crate::support::{interpolate, relative_error};

#[test]
fn waveforms_and_energies_meet_the_reference() {
    let reference = reference("fields.json");
    for case in cases("waveforms") {
        let name = format!("{} with l = {}", case["field"], case["l"]);
        let has_infinity = case.get("infinity").is_some();
        let (observers, end) = match has_infinity {
            true => (json!(["horizon", 20, "infinity"]), 320),
            false => (json!(["horizon", 20]), 152),
        };
        let output = json!({"interval": 0.125, "observers": observers});
        let mut run =
            Simulation::new(&problem(&case).set("output", output).set("time.end", end)).unwrap();
        let assert_energy = |run: &Simulation, end: &str| {
            let found = run.report().unwrap()["energy"][end].as_f64().unwrap();
            let error = (found / case[format!("energy_{end}")].as_f64().unwrap() - 1.0).abs();
            println!("{name}: energy at {end}: {error:.1e}");
            assert!(error < bounds::ENERGY, "{name}: {found} at {end}");
        };
        run.advance_to(150.0).unwrap();
        assert_energy(&run, "horizon");
        if has_infinity {
            run.advance_to(200.0 - run.null_times("infinity").unwrap()[0]).unwrap();
            assert_energy(&run, "infinity");
        }
        run.run().unwrap();
        assert_eq!(run.warnings(), [], "{name}");

        for observer in run.observers() {
            let (clock, times) = match observer {
                "infinity" => ("retarded_time", run.null_times(observer).unwrap().to_vec()),
                _ => ("time", run.times().to_vec()),
            };
            let master = series(&run, observer, "master", 0);
            let at = |time: f64| interpolate(&times, &master, time);
            let actual: Vec<_> = numbers(&reference[clock]).into_iter().map(at).collect();
            let expected: Vec<_> = numbers(&case[observer]).iter().map(Complex64::from).collect();
            let error = relative_error(&actual, &expected);
            println!("{name}: waveform at {observer}: {error:.1e}");
            assert!(error < bounds::WAVEFORM, "{name} at {observer}: {error:e}");
        }
        for monitor in ["constraint", "energy_balance"] {
            assert!(
                run.monitor(monitor).unwrap().iter().all(|&it| it < bounds::MONITORS),
                "{name}"
            );
        }
    }
}

#[test]
fn fundamental_frequencies_meet_the_reference() {
    for case in cases("massless").iter().filter(|case| case["n"] == 0) {
        let (report, expected) = (evolve(&problem(case)).report().unwrap(), frequency_of(case));
        let (tone, error) = nearest_tone(&report, expected);
        let bound = if case["l"] == 0 { bounds::FREQUENCY_UNDER_A_TAIL } else { bounds::FREQUENCY };
        println!("{case}: {error:.1e}");
        assert!(error < bound, "{case}: {error:e}");
        assert!((complex(&tone["leaver"]) - expected).norm() < bounds::LEAVER, "{case}");
        assert_eq!(report["warnings"], json!([]), "{case}");
    }
}

#[test]
fn both_fields_ring_alike_on_every_slicing_and_for_another_mass() {
    let slicings = [
        (json!("schwarzschild"), 2.5),
        (json!("painleve-gullstrand"), 0.5),
        (json!("minimal-gauge"), 1.0),
        (background_of("time-dependent"), 1.0),
    ];
    for case in cases("massless").iter().filter(|case| case["n"] == 0 && case["l"] == 2) {
        for (slicing, mass) in &slicings {
            let input = problem(case).set("background", slicing).set("mass", mass);
            let report = evolve(&input.set("time.end", 220.0 * mass)).report().unwrap();
            let error = nearest_tone(&report, frequency_of(case) / mass).1 * mass;
            assert!(error < bounds::FREQUENCY, "{case} on {slicing}: {error:e}");
        }
    }
}

#[test]
fn tails_meet_the_reference() {
    for case in cases("tails") {
        let input = problem(&case).set("output.observers", json!([20, "infinity"]));
        let run = evolve(&input.set("time.end", 1090));
        let report = run.report().unwrap();
        for observer in ["r20", "infinity"] {
            let name = format!("{} with l = {} at {observer}", case["field"], case["l"]);
            let tails = report["tails"].as_array().unwrap();
            let tail = tails.iter().find(|tail| tail["observer"] == observer).expect(&name);
            let expected = -case[observer]["exponent"].as_f64().unwrap();
            let error = (tail["exponent"].as_f64().unwrap() / expected - 1.0).abs();
            println!("{name}: {error:.1e}");
            assert!(error < bounds::TAIL_EXPONENT, "{name}: {tail}");
            let law = case.get("alpha").is_none().then_some(expected);
            assert_eq!(tail["price_exponent"].as_f64(), law, "{name}");

            let times =
                if observer == "r20" { run.times() } else { run.null_times(observer).unwrap() };
            let last = interpolate(&times.to_vec(), &series(&run, observer, "master", 0), 1000.0);
            let error = (last.re / numbers(&case[observer]["Z"])[4] - 1.0).abs();
            assert!(error < bounds::TAIL, "{name}: {error:e}");
        }
    }
}

/// The monopole's tail stays far above the noise, long after the grid has begun to bend it.
#[test]
fn a_tail_is_fitted_while_the_grid_resolves_it_or_else_with_a_warning() {
    let report =
        evolve_text("{field: scalar, grid: {cells: 900}, time: {end: 6000}}").report().unwrap();
    assert_eq!(report["tails"].as_array().unwrap().len(), 2);
    for tail in report["tails"].as_array().unwrap() {
        let ratio = tail["exponent"].as_f64().unwrap() / tail["price_exponent"].as_f64().unwrap();
        assert!((ratio - 1.0).abs() < bounds::TAIL_EXPONENT, "{tail}");
    }
    assert_eq!(report["warnings"], json!([]));
    let coarse = "{field: scalar, background: minimal-gauge, grid: {cells: 80}, time: {end: 900}}";
    assert!(
        evolve_text(coarse).report().unwrap()["warnings"].to_string().contains("a tail this late")
    );
}

#[test]
fn a_requested_accuracy_is_met_with_every_field_and_potential() {
    let times = numbers(&reference("fields.json")["time"]);
    for (case, accuracy) in cases("waveforms").iter().flat_map(|case| [(case, 1e-3), (case, 1e-7)])
    {
        let run = evolve(&problem(case).set("accuracy", accuracy));
        let name = format!("{} with l = {} at {accuracy:e}", case["field"], case["l"]);
        assert_eq!(run.report().unwrap()["accuracy"]["met"], true, "{name}");
        assert_eq!(run.warnings(), [], "{name}");
        let (rows, master) = (run.times().to_vec(), series(&run, "horizon", "master", 0));
        let actual: Vec<_> = times.iter().map(|&time| interpolate(&rows, &master, time)).collect();
        let expected: Vec<_> = numbers(&case["horizon"]).iter().map(Complex64::from).collect();
        let error = relative_error(&actual, &expected);
        println!("{name}: {error:.1e}");
        assert!(error < accuracy, "{name}: {error:e}");
    }
}

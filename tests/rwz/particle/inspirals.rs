//! Inspirals through the plunge, against a separate program.

use super::*;

/// Checks a report on a reference case around a hole of this mass, with every mode to `highest`.
pub fn assert_merger(report: &Value, case: usize, mass: f64, highest: u64) {
    let case = &reference("particle_more.json")["inspirals"]["cases"][case];
    let orbit = &report["orbit"];
    let light_ring = number(&orbit["light_ring_time"]);
    let duration = (light_ring - number(&orbit["time_shift"])) / mass;
    assert!((duration - number(&case["light_ring"]["T"])).abs() < bounds::MERGER_TIME);

    let peaks = case["peaks"].as_array().unwrap();
    for expected in peaks.iter().filter(|peak| peak["l"].as_u64() <= Some(highest)) {
        let is_it = |peak: &&Value| ["l", "m"].iter().all(|key| peak[key] == expected[key]);
        let peak = orbit["peaks"].as_array().unwrap().iter().find(is_it).unwrap();
        for (key, unit) in [("amplitude", 1.0), ("frequency", mass)] {
            let miss = (number(&peak[key]) * unit / number(&expected[key]) - 1.0).abs();
            assert!(miss < bounds::PEAKS, "{key} of {peak}: {miss:e}");
            assert!(miss < 2.0 * number(&peak["relative_error"]) + 1e-5, "{peak}: {miss:e}");
        }
        let delay = (number(&peak["retarded_time"]) - light_ring) / mass;
        assert!((delay - number(&expected["u_minus_T"])).abs() < bounds::MERGER_TIME, "{peak}");
    }
    let expected = number(&case["totals"][highest as usize - 2]["recoil"]);
    let recoil = number(&orbit["recoil"]["speed"]) / number(&case["mu"]).powi(2);
    assert!((recoil / expected - 1.0).abs() < bounds::RECOIL, "{recoil}");
}

#[test]
fn an_inspiral_has_the_known_peaks_and_recoil() {
    let sandbox = Sandbox::new();
    sandbox.run_example("inspiral", 0, "");
    let report = report(&sandbox, "inspiral");
    assert_merger(&report, 0, 1.0, 4);
    // Up to l = 8 the recoil is 0.045434 (μ/M)², and it still grows.
    let recoil = &report["orbit"]["recoil"];
    let missing = 0.045434e-6 - number(&recoil["speed"]);
    assert!((missing..4.0 * missing).contains(&number(&recoil["error"])), "{recoil}");

    // The ringdown's amplitude, continued back to the merger, gives the late strain.
    let is_quadrupole = |tone: &&Value| tone["l"] == 2 && tone["m"] == 2;
    let tone = report["ringdown"].as_array().unwrap().iter().find(is_quadrupole).unwrap();
    let (merger, later) = (&tone["at_merger"], 70.0);
    let wave = Complex64::new(-0.08896232 * later, -0.37367168 * later).exp();
    let part = |size: &str, phase: &str| {
        Complex64::from_polar(1e-3 * number(&merger[size]), number(&merger[phase]))
    };
    let expected =
        part("amplitude", "phase") * wave + part("mirror_amplitude", "mirror_phase") * wave.conj();
    let time = number(&report["orbit"]["light_ring_time"]) + later;
    let found = strain(&sandbox.waveforms("inspiral"), 2.0, 2.0, &[time]);
    assert!(relative_error(&found, &[expected]) < bounds::RINGDOWN_AMPLITUDE, "{found:?}");
}

#[test]
fn a_heavier_inspiral_into_a_heavier_hole_counts_its_energy_from_its_radius() {
    let sandbox = Sandbox::new();
    let input = "{mass: 3, source: {kind: inspiral, mass: 0.03, radius: 24}, modes: {l: 2}}";
    let reports = [("usual", ""), ("later", "--set source.time_shift=2000")].map(|(name, keys)| {
        sandbox.run(name, input, 0, keys);
        report(&sandbox, name)
    });
    reports.iter().for_each(|report| assert_merger(report, 1, 3.0, 2));
    let [usual, later] = reports.each_ref().map(|report| number(&report["energy"]["infinity"]));
    assert!((usual / later - 1.0).abs() < bounds::INSPIRAL_START, "{usual}, {later}");
    assert!((usual - later).abs() < 2.0 * number(&reports[0]["energy_error"]["infinity"]));
}

/// Its path keeps a slight eccentricity, and the later run's monitors sample the particle's passage
/// through the inner edge. Neither is an error of the waves.
#[test]
fn a_fast_inspiral_states_small_errors_that_hold_for_any_start() {
    let sandbox = Sandbox::new();
    let input = "{source: {kind: inspiral, mass: 0.1, radius: 10}, modes: {l: 2}}";
    let reports = [("usual", ""), ("later", "--set source.time_shift=1700")].map(|(name, keys)| {
        sandbox.run(name, input, 0, keys);
        report(&sandbox, name)
    });
    assert!(number(&reports[1]["monitors"]["constraint"]) > 1e-5, "{}", reports[1]["monitors"]);
    for (value, error) in [
        ("/energy/infinity", "/energy_error/infinity"),
        ("/orbit/recoil/speed", "/orbit/recoil/error"),
    ] {
        let read = |key: &str| reports.each_ref().map(|it| number(it.pointer(key).unwrap()));
        let ([usual, later], errors) = (read(value), read(error));
        assert!((usual - later).abs() < errors[0] + errors[1], "{usual}, {later}: {errors:?}");
        assert!(errors[0].max(errors[1]) < bounds::STATED_FOR_INSPIRAL * usual, "{errors:?}");
    }
}

#[test]
fn a_polar_inspiral_prints_no_round_off_as_a_result() {
    let sandbox = Sandbox::new();
    let input = "{source: {kind: inspiral, mass: 0.05, radius: 8, inclination: 90}, modes: {l: 2}, \
                 accuracy: 1e-3}";
    sandbox.run("a", input, 0, "");
    let printed = sandbox.succeed(0, "report a").stdout;
    let spin = printed.lines().find(|line| line.contains("Jz at null infinity")).unwrap();
    assert!(spin.ends_with(" 0"), "{spin}");
    let report = sandbox.json("a/report.json");
    let peaks = report["orbit"]["peaks"].as_array().unwrap();
    assert!(peaks.len() == 5 && peaks.iter().all(|peak| peak["frequency"] == 0.0), "{peaks:?}");
}

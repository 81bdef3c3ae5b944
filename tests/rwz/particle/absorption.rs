//! Fluxes into the horizon at high l, against Teukolsky's equation.

use super::*;

/// Checks each of a run's modes that the `expected` list has, and returns how many there are.
#[track_caller]
fn checked_modes(input: &str, expected: &Value, bound: f64) -> usize {
    let sandbox = Sandbox::new();
    sandbox.run("a", input, 0, "");
    let report = report(&sandbox, "a");
    let mean = &report["orbit"]["mean_flux"]["horizon"];
    assert!(number(&report["energy_error"]["horizon"]) < 100.0 * bound * number(&mean["energy"]));
    let check = |found: &Value| {
        let mut cases = expected.as_array()?.iter();
        let case = cases.find(|case| ["l", "m"].iter().all(|key| case[key] == found[key]))?;
        let (flux, stated) = (number(&case["Edot_hor"]), number(&found["energy_error"]));
        let miss = (number(&found["energy"]) - flux).abs();
        assert!(miss < bound * flux && miss < 2.0 * stated, "{found}: {:e}", miss / flux);
        Some(())
    };
    mean["modes"].as_array().unwrap().iter().filter_map(check).count()
}

#[test]
fn a_circular_orbit_has_the_known_flux_into_the_horizon_at_l_20() {
    let expected = &reference("particle_more.json")["high_l"]["circular"][1]["modes"];
    for profile in ["smooth", "sharp"] {
        let input = format!(
            "{{source: {{kind: circular, radius: 10, profile: {profile}}}, \
             modes: {{l: 20, m: [19, 20]}}, time: {{end: 600}}}}"
        );
        assert_eq!(checked_modes(&input, expected, bounds::ABSORBED), 2);
    }
}

#[test]
fn an_eccentric_orbit_has_it_too() {
    let expected = &reference("particle_more.json")["high_l"]["eccentric"][0]["modes"];
    let input = "{source: {kind: eccentric, p: 8, e: 0.3, profile: sharp}, \
                 modes: {l: [2, 10, 20], m: [2, 9, 10, 20]}, time: {end: 900}}";
    assert_eq!(checked_modes(input, expected, bounds::ABSORBED), 4);
}

#[test]
fn without_a_radius_below_the_orbit_round_off_is_called_noise() {
    let sandbox = Sandbox::new();
    // This is how a run that was stored without the key reads.
    let input = "{source: {kind: circular, radius: 10, switch_on: 100}, time: {end: 500}, \
                 modes: {l: 20, m: 20, parity: even}, output: {observers: [horizon, infinity]}}";
    sandbox.run("a", input, 0, "");
    let printed = sandbox.succeed(0, "report a").stdout;
    assert!(printed.contains("noise") && printed.contains("source.flux_radius"), "{printed}");
    let mode = &sandbox.json("a/report.json")["orbit"]["mean_flux"]["horizon"]["modes"][0];
    assert!(number(&mode["energy_error"]) > number(&mode["energy"]), "{mode}");
}

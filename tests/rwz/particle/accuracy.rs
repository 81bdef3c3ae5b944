//! Each kind of path with nothing but its physical parameters and an `accuracy`.

use super::*;

const ACCURACY: f64 = 1e-4;

/// The report of a run that has met the accuracy, without a warning.
#[track_caller]
fn met(keys: &str) -> Value {
    let sandbox = Sandbox::new();
    sandbox.run("a", &format!("{{accuracy: {ACCURACY}, {keys}}}"), 0, "");
    let summary = sandbox.summary("a");
    let check = &summary["accuracy"];
    assert!(check["met"] == true, "{keys}: {check}");
    assert_eq!(summary["warnings"], serde_json::json!([]));
    report(&sandbox, "a")
}

/// The value is right to the accuracy, and to twice its stated error.
#[track_caller]
fn assert_right(found: &Value, stated: &Value, expected: &Value) {
    let miss = (number(found) - number(expected)).abs();
    assert!(miss < ACCURACY * number(expected).abs(), "{found} is not {expected}");
    assert!(miss < 2.0 * number(stated), "{miss:e} is stated as {stated}");
}

#[test]
fn an_encounter_meets_it_with_either_profile() {
    let cases = &reference("particle_more.json")["encounters"]["cases"];
    for (case, profile) in [(0, "smooth"), (0, "sharp"), (2, "sharp")] {
        let (case, modes) = (&cases[case], "modes: {l: 2, m: 2}");
        let path = format!("energy: {}, angular_momentum: {}", case["E"], case["L"]);
        let report =
            met(&format!("source: {{kind: encounter, {path}, profile: {profile}}}, {modes}"));
        let [found, stated] = ["energy", "energy_error"].map(|key| &report[key]["infinity"]);
        assert_right(found, stated, &case["modes"][2]["E_inf"]);
    }
}

#[test]
fn an_inspiral_meets_it_with_either_profile() {
    for profile in ["smooth", "sharp"] {
        let source = format!("kind: inspiral, mass: 0.01, radius: 8, profile: {profile}");
        let report = met(&format!("source: {{{source}}}, modes: {{l: 2}}"));
        inspirals::assert_merger(&report, 1, 1.0, 2);
        assert_eq!(report["accuracy"]["attempts"], 1);
    }
}

#[test]
fn an_inclined_orbit_meets_it() {
    let report = met("source: {kind: circular, radius: 10, inclination: 60}, modes: {l: 2}");
    let totals = &reference("particle_flux.json")["circular"][2]["totals"][0];
    let found = &report["orbit"]["mean_flux"]["infinity"]["energy"];
    assert_right(found, &report["energy_error"]["infinity"], &totals["Edot_inf"]);
}

#[test]
fn the_redshift_meets_it() {
    let report = met("source: {kind: circular, radius: 10, profile: sharp}");
    let (found, all) = (&report["orbit"]["redshift"], reference("particle_more.json"));
    assert_right(&found["U1"], &found["error"], &all["redshift"]["circular"][3]["U1"]);
}

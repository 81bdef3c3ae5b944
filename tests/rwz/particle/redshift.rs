//! Detweiler's redshift, against Dolan et al. and the frequency domain.

use super::*;

fn redshift(input: &str, options: &str) -> Value {
    let sandbox = Sandbox::new();
    sandbox.run("a", input, 0, options);
    report(&sandbox, "a")["orbit"]["redshift"].take()
}

#[track_caller]
fn assert_redshift(found: &Value, kind: &str, case: usize, bound: f64) {
    let expected = &reference("particle_more.json")["redshift"][kind][case];
    assert!((number(&found["U0"]) / number(&expected["U0"]) - 1.0).abs() < bounds::SAME_REDSHIFT);
    let miss = (number(&found["U1"]) - number(&expected["U1"])).abs();
    assert!(miss < bound * number(&expected["U1"]).abs(), "{found}: {miss:e}");
    assert!((0.5 * miss..100.0 * miss).contains(&number(&found["error"])), "{found}: {miss:e}");
}

#[test]
fn a_circular_orbit_has_the_published_redshift() {
    let input = std::fs::read_to_string(repository("inputs/redshift.yaml")).unwrap();
    assert_redshift(&redshift(&input, ""), "circular", 3, bounds::REDSHIFT);
}

#[test]
fn an_eccentric_orbit_has_the_redshift_of_the_frequency_domain() {
    let input = "{source: {kind: eccentric, p: 10, e: 0.3, profile: sharp, switch_on: 80}, \
                 time: {end: 640}, output: {observers: [infinity], interval: 4}}";
    assert_redshift(&redshift(input, ""), "eccentric", 1, bounds::REDSHIFT);
}

#[test]
fn the_redshift_is_the_same_tilted_and_in_other_units_and_a_coarse_one_says_so() {
    let input = |mass: f64, more: &str| {
        let [radius, switch_on, end] = [6.0, 80.0, 260.0].map(|it| it * mass);
        format!(
            "{{mass: {mass}, source: {{kind: circular, radius: {radius}, profile: sharp, \
             switch_on: {switch_on}, {more}}}, modes: {{l: {{min: 2, max: 7}}}}, \
             grid: {{cells: 100}}, time: {{end: {end}}}}}"
        )
    };
    let flat = redshift(&input(1.0, ""), "");
    assert_redshift(&flat, "circular", 1, 1e-2);
    let other = redshift(&input(2.0, "mass: 0.01, inclination: 70"), "");
    assert!((number(&other["U1"]) / number(&flat["U1"]) - 1.0).abs() < bounds::SAME_REDSHIFT);
    for keys in
        ["source.profile=smooth", "modes.m=2", "grid.outer_boundary=absorbing", "grid.inner=3"]
    {
        let none = redshift(&input(1.0, ""), &format!("--set {keys}"));
        assert!(none["U1"].is_null() && none["U0"].is_number(), "{keys}: {none}");
    }
}

#[test]
fn a_coarse_grid_is_named_as_the_cause_on_a_very_eccentric_orbit() {
    let input = "{source: {kind: eccentric, p: 8, e: 0.6, profile: sharp, switch_on: 100}, \
                 modes: {l: {min: 2, max: 8}}, time: {end: 700}, output: {observers: [infinity]}}";
    let [coarse, fine] = [120, 170].map(|n| redshift(input, &format!("--set grid.cells={n}")));
    let miss = (number(&coarse["U1"]) - number(&fine["U1"])).abs();
    let [grid, cut] = ["grid", "cut_in_l"].map(|key| number(&coarse["error_budget"][key]));
    assert!((0.5 * miss..10.0 * miss).contains(&grid) && grid > cut, "{coarse}: {miss:e}");
}

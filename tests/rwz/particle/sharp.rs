//! A particle without smoothing.

use super::*;

const ECCENTRIC: &str = "{source: {kind: eccentric, p: 8, e: 0.3, profile: sharp, switch_on: 100}, \
    modes: {l: 2, m: [1, 2]}, grid: {outer: 40, layer_start: 4}, time: {end: 400}, \
    output: {observers: [horizon, 8, infinity], snapshot_interval: 400}}";

fn eccentric(sandbox: &Sandbox, refinement: u32, options: &str) -> Waveforms {
    let (cells, step) = (100 * refinement, 0.25 / f64::from(refinement));
    let keys = format!("--set grid.cells={cells} --set time.step={step} {options}");
    sandbox.run(&refinement.to_string(), ECCENTRIC, 0, &keys)
}

#[test]
fn an_eccentric_orbit_converges_at_full_order_up_to_the_particle() {
    let sandbox = Sandbox::new();
    let runs = [1, 2, 4].map(|refinement| eccentric(&sandbox, refinement, ""));
    // The particle passes through the observer at r = 8, and the junk has gone by the row 250.
    for (observer, mode) in
        ["horizon", "r8", "particle", "infinity"].map(|it| [(it, 0), (it, 1)]).concat()
    {
        let [coarse, middle, fine] =
            runs.each_ref().map(|run| run.master(observer, mode).split_off(250));
        let errors = [relative_error(&coarse, &middle), relative_error(&middle, &fine)];
        let order = (errors[0] / errors[1]).log2();
        assert!(order > bounds::SHARP_ORDER, "{observer}, mode {mode}: {order}, {errors:?}");
        assert!(errors[1] < bounds::BESIDE_ON_TWO_GRIDS, "{observer}, mode {mode}: {errors:?}");
    }

    // Ψ4 has two derivatives of Z, which would be wrong by 1/dx without the jump.
    let [middle, fine] = ["2", "4"].map(|run| {
        sandbox.succeed(0, &format!("reconstruct {run} -o {run}.h5"));
        Waveforms::read(&sandbox.path(&format!("{run}.h5")))
    });
    let names: Vec<_> = middle.0.keys().filter(|name| name.ends_with("psi4")).collect();
    assert_eq!(names.len(), 2);
    for name in names {
        let around_orbit = 15..70;
        let expected: Vec<_> = fine.column(name, 0).into_iter().step_by(2).collect();
        let error =
            relative_error(&middle.column(name, 0)[around_orbit.clone()], &expected[around_orbit]);
        assert!(error < bounds::BESIDE_ON_TWO_GRIDS, "{name}: {error:e}");
    }
}

#[test]
fn lower_orders_keep_their_order() {
    for (order, time_order) in [(4, 4), (6, 6)] {
        let (sandbox, keys) = (
            Sandbox::new(),
            format!(
                "--set scheme.order={order} --set scheme.time_order={time_order} --set time.end=150"
            ),
        );
        let [coarse, middle, fine] =
            [1, 2, 4].map(|it| eccentric(&sandbox, it, &keys).master("particle", 1));
        let found = (relative_error(&coarse, &middle) / relative_error(&middle, &fine)).log2();
        assert!(found > f64::from(order) - bounds::ORDER_SHORTFALL, "{order}: {found}");
    }
}

#[test]
fn the_field_beside_a_circular_orbit_is_that_of_the_frequency_domain() {
    let input = "{source: {kind: circular, radius: 10, profile: sharp}, modes: {l: 2, m: [1, 2]}, \
                 grid: {outer: 40, layer_start: 24, cells: 200}, time: {end: 700}, \
                 output: {observers: [9.999999999, 10.000000001]}}";
    let run = Sandbox::new().run("a", input, 0, "");
    // Martel and Poisson's function on the outer side, and its jump, where φ = 0.
    let expected =
        [(0.947559554, 0.000064321, 1.223109358), (1.776548544, 0.005286391, 1.345325704)];
    let phi = (700.0 - 2.0 * 4f64.ln()) / 1000f64.sqrt();
    for (mode, (re, im, jump)) in expected.into_iter().enumerate() {
        let turn = Complex64::cis((mode + 1) as f64 * phi) * -2.0;
        for (observer, re) in [("particle", re), ("r10.000000001", re), ("r9.999999999", re - jump)]
        {
            let miss = run.master(observer, mode)[700] * turn - Complex64::new(re, im);
            assert!(miss.norm() < bounds::BESIDE_PARTICLE, "{observer}, mode {mode}: {miss}");
        }
    }
}

#[test]
fn a_sharp_merger_radiates_as_a_smooth_one_on_any_slicing_that_enters_the_hole() {
    let input = "{mass: 2, source: {kind: inspiral, mass: 0.1, radius: 15, inclination: 20, \
                 time_shift: 600}, modes: {l: 2, m: [1, 2]}}";
    let smooth = Sandbox::new().run("a", input, 0, "");
    let times = evenly_spaced(last_time(&smooth) - 450.0, last_time(&smooth) - 50.0, 200);
    for slicing in ["kerr-schild", "painleve-gullstrand", "minimal-gauge"] {
        let keys = format!("--set source.profile=sharp --set background.slicing={slicing}");
        let sharp = Sandbox::new().run("a", input, 0, &keys);
        for m in [-2.0, 1.0] {
            let error =
                relative_error(&strain(&sharp, 2.0, m, &times), &strain(&smooth, 2.0, m, &times));
            assert!(error < bounds::SHARP_AGAINST_SMOOTH, "{slicing}, m = {m}: {error:e}");
        }
    }
}

#[test]
fn the_faint_start_of_the_switch_on_draws_no_warning_of_the_constraint() {
    let input = "{source: {kind: encounter, energy: 1, angular_momentum: 5, profile: sharp}, \
                 modes: {l: 2, m: 2}, time: {end: 300}}";
    let sandbox = Sandbox::new();
    sandbox.run("a", input, 0, "");
    let warnings = sandbox.summary("a")["warnings"].to_string();
    assert!(!warnings.contains("constraint"), "{warnings}");
}

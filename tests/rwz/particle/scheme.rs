//! What the source must leave intact: orders of convergence, the constraint, and the bits.

use super::*;

/// A fast passage on a coarse grid, whose kernel crosses the boundaries of 2, 3 and 4 ranks.
const PASSAGE: &str = "
    source: {kind: plunge, radius: 24, energy: 1, angular_momentum: 3, switch_on: 20}
    grid: {inner: 1, outer: 41, layer_start: 26, cells: 400}
    modes: {l: [2, 3], m: [1, 2]}
    time: {end: 130}
    output: {interval: 0.5, observers: [infinity]}";

#[test]
fn every_layout_gives_the_same_bits() {
    let sandbox = Sandbox::new();
    let serial = sandbox.run("serial", PASSAGE, 0, "");
    assert!(peak(&serial.master("infinity", 1)) > 0.05);
    sandbox.run("threads", PASSAGE, 0, "--threads 2").assert_same_bits(&serial);
    assert_eq!(sandbox.summary("threads")["threads"], 2);
    sandbox.run("radial", PASSAGE, 3, "--set parallel.radial_ranks=3").assert_same_bits(&serial);
    let both = "--set parallel.radial_ranks=2 --set parallel.mode_ranks=2";
    sandbox.run("both", PASSAGE, 4, both).assert_same_bits(&serial);
}

#[test]
fn a_restart_keeps_the_bits() {
    let sandbox = Sandbox::new();
    let orbit = "{source: {kind: eccentric, p: 8, e: 0.5}, modes: {l: 2}, time: {end: 130}}";
    for (name, input) in [("passage", PASSAGE), ("orbit", orbit)] {
        let whole = sandbox.run(&format!("whole-{name}"), input, 0, "");
        // The first stop is within the switch-on. At the second the passage is at r = 14.3, where
        // two of three ranks meet.
        sandbox.run(name, input, 0, "--set time.end=10");
        sandbox.succeed(0, &format!("restart {name} --set time.end=42"));
        sandbox.succeed(
            3,
            &format!("restart {name} --set time.end=130 --set parallel.radial_ranks=3"),
        );
        sandbox.waveforms(name).assert_same_bits(&whole);
    }
}

/// The order that three runs show, each with half the step of the one before.
fn measured_order(runs: &[Waveforms; 3]) -> f64 {
    let series = runs.each_ref().map(|run| run.master("infinity", 1));
    let errors = [0, 1].map(|i| relative_error(&series[i], &series[i + 1]));
    (errors[0] / errors[1]).log2()
}

#[test]
fn the_time_step_keeps_its_order() {
    // The dissipation acts once a step, so it would add an error of first order in dt.
    let input = "
        source: {kind: eccentric, p: 8, e: 0.5, switch_on: 20}
        grid: {inner: 1.5, outer: 41.5, layer_start: 26.5, cells: 160}
        scheme: {dissipation: 0}
        modes: {l: 2, m: [1, 2]}
        time: {end: 80}
        output: {interval: 1, observers: [infinity]}";
    // Without it, order 6 is stable only for short steps.
    for (order, longest) in [(4, 0.25), (6, 0.0625), (8, 0.25)] {
        let runs = [longest, longest / 2.0, longest / 4.0].map(|step| {
            let options = format!("--set scheme.time_order={order} --set time.step={step}");
            Sandbox::new().run("order", input, 0, &options)
        });
        let measured = measured_order(&runs);
        assert!(measured > f64::from(order) - bounds::ORDER_SHORTFALL, "order {order}: {measured}");
    }
}

#[test]
fn the_differences_keep_their_order() {
    for order in [2, 4, 6] {
        let runs = [400, 800, 1600].map(|cells| {
            let options =
                format!("--set scheme.order={order} --set grid.cells={cells} --set modes.l=2");
            Sandbox::new().run("order", PASSAGE, 0, &format!("{options} --set time.end=90"))
        });
        let measured = measured_order(&runs);
        assert!(measured > f64::from(order) - bounds::ORDER_SHORTFALL, "order {order}: {measured}");
    }
}

/// The error of the smoothing falls as the twelfth power of the spacing, and on coarse grids it
/// hides that of the differences. So the source keeps one width here.
#[test]
fn the_default_scheme_has_order_eight() {
    let runs = [1, 2, 4].map(|refinement| {
        let (cells, width) = (400 * refinement, 2.5 * f64::from(refinement));
        let options = format!("--set grid.cells={cells} --set source.width={width}");
        Sandbox::new().run(
            "order",
            PASSAGE,
            0,
            &format!("{options} --set modes.l=2 --set time.end=90"),
        )
    });
    let measured = measured_order(&runs);
    println!("order {measured:.2}");
    assert!(measured > 8.0 - bounds::ORDER_SHORTFALL, "{measured}");
}

#[test]
fn even_an_abrupt_start_leaves_no_static_junk() {
    // A circular orbit's l = 3, m = 0 field is static. Inside the orbit it is the solution that is
    // regular at the horizon, Φ ∝ r³ (3r − 5M), and it vanishes at infinity.
    let input = "
        source: {kind: circular, radius: 10}
        modes: {l: 3, m: 0}
        output: {observers: [horizon, 5, infinity]}";
    let sandbox = Sandbox::new();
    let last = |run: &Waveforms, observer: &str| run.master(observer, 0).last().unwrap().re;
    let gentle = sandbox.run("gentle", input, 0, "");
    let abrupt = sandbox.run("abrupt", input, 0, "--set source.switch_on=0.001");
    for run in [&gentle, &abrupt] {
        let ratio = last(run, "r5") / last(run, "horizon");
        assert!((ratio / (1250.0 / 8.0) - 1.0).abs() < bounds::STATIC_FIELD, "{ratio}");
        assert!(last(run, "infinity").abs() < bounds::STATIC_FIELD * last(run, "r5").abs());
    }
    assert!((last(&abrupt, "r5") / last(&gentle, "r5") - 1.0).abs() < bounds::ABRUPT_START);
}

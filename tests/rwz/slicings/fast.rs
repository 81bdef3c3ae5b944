//! Slicings and prescribed values that change within a few steps.

use super::bounds;
use super::time_dependent::MOVING_EDGE;
use crate::support::{Sandbox, relative_error};

const PULSE: &str = "
grid: {inner: 1.5, outer: 21.5, cells: 200, outer_boundary: absorbing}
initial_data: {kind: gaussian, center: 11, width: 1.1}
time: {end: 30}
output: {interval: 0.5, observers: [21.5]}";

/// The pulse on slices that are bent by `a`(t), whose derivative is `da`.
fn bent(a: &str, da: &str) -> String {
    let slicing = MOVING_EDGE.replace("sin(0.3*t)^2", a).replace("0.3*sin(0.6*t)", da);
    format!("{slicing}{PULSE}")
}

fn printed(input: &str, options: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("input.yaml", input);
    sandbox.succeed(0, &format!("check input.yaml {options}")).stderr
}

#[test]
fn the_default_step_resolves_the_slicing() {
    let run = |input: &str| Sandbox::new().run("run", input, 0, "").master("r21.5", 0);
    let plain = run(PULSE);
    for (a, da) in [("0.15*sin(2*t)^2", "0.3*sin(4*t)"), ("0.06*sin(5*t)^2", "0.3*sin(10*t)")] {
        let error = relative_error(&run(&bent(a, da)), &plain);
        println!("{a}: {error:.1e}");
        assert!(error < bounds::FAST_SLICING, "{a}: {error:e}");
    }
}

#[test]
fn a_step_that_is_too_long_draws_a_warning() {
    let slicing = bent("0.06*sin(5*t)^2", "0.3*sin(10*t)");
    let lapse = format!("{PULSE}\ngauge:\n  prescribed:\n    a: sin(40*t)*exp(-(x - 11)^2)");
    for (input, step, subject) in [(slicing, 0.1, "the slicing"), (lapse, 0.05, "prescribed.a")] {
        let warning = printed(&input, &format!("--set time.step={step}"));
        assert!(warning.contains(&format!("{subject} changes too fast")), "{warning}");
        assert!(warning.contains("use a time.step of at most"), "{warning}");
        assert!(!printed(&input, "--set time.step=0.01").contains("too fast"));
    }
}

#[test]
fn a_slicing_that_ends_with_the_run_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("input.yaml", bent("(1 - t/30.1)^8.5", "-8.5/30.1*(1 - t/30.1)^7.5"));
    let message = sandbox.refuse(0, "check input.yaml --set time.step=0.1");
    assert!(message.contains("the last steps sample the slicing up to t = 30.3"), "{message}");
    sandbox.succeed(0, "check input.yaml --set time.step=0.1 --set time.end=29.5");
}

//! Problems that cannot be solved as they are posed.

use crate::support::*;

#[test]
fn a_refusal_names_the_key_the_value_and_a_remedy_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("a.yaml", "initial_data: {kind: gaussian}");
    for (settings, words) in [
        ("scheme.cfl=2.5", &["scheme.cfl", "2.5", "at most 2.0"][..]),
        ("scheme.cfl=1.5 modes.l=900 grid.cells=1200", &["scheme.cfl", "1.5", "at most 0."]),
        ("scheme.dissipation=3", &["scheme.dissipation", "3", "at most 1"]),
        ("time.step=0.07", &["time.step", "0.07", "0.0625 would work"]),
        ("time.step=0.25", &["time.step", "unstable", "would work"]),
        ("time.end=1e30", &["time.end", "1e30", "limit"]),
        ("grid.cells=12", &["grid.cells", "12", "at least 20"]),
        ("output.observers=[1.2]", &["output.observers", "1.2", "from 1.5 to inf"]),
        ("output.observers=[horizon] grid.inner=3", &["horizon", "from 3"]),
        (
            "output.observers=[infinity] grid.outer_boundary=absorbing",
            &["infinity", "null-infinity"],
        ),
        ("output.snapshot_interval=0.7", &["output.snapshot_interval", "0.7", "0.5 would work"]),
        ("initial_data.center=90 grid.outer=61.5", &["initial_data.center", "90", "1.5 to 61.5"]),
        ("initial_data.amplitude=[1,1]", &["initial_data.amplitude", "m > 0"]),
        (
            "scheme.precision=double-double source.kind=circular source.radius=10",
            &["scheme.precision", "a source"],
        ),
    ] {
        let message = sandbox
            .refuse(0, &format!("run a.yaml -o run --set {}", settings.replace(' ', " --set ")));
        assert!(words.iter().all(|word| message.contains(word)), "{settings}: {message}");
        assert!(!sandbox.path("run").exists(), "{settings}");
    }
}

#[test]
fn a_solution_that_overflows_ends_the_run_with_its_mode_place_and_time() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.yaml",
        "modes: {l: 30}\ninitial_data: {kind: gaussian, amplitude: 1e308, center: 5}",
    );
    for ranks in [0, 3] {
        let output = sandbox.command(ranks, &format!("run a.yaml -o run{ranks}")).output().unwrap();
        let message = Printed::expect(output, 1).stderr;
        assert_eq!(
            message.matches("no longer finite: mode l = 30, m = 0, even, at x = ").count(),
            1,
            "{message}"
        );
        assert!(message.contains(", t = "), "{message}");
        assert_eq!(sandbox.json(&format!("run{ranks}/summary.json"))["status"], "failed");
    }
}

//! The monitors are small when a run is good, and warn when it is not.

use super::*;
use crate::support::{Sandbox, peak};

fn largest(run: &Simulation, monitor: &str) -> f64 {
    peak(&run.monitor(monitor).unwrap().mapv(Complex64::from).to_vec())
}

#[test]
fn energy_is_balanced_on_fixed_and_on_moving_slices() {
    for name in ["ringdown", "time-dependent"] {
        let run = evolve(example(name).set("time.end", 150));
        assert!(
            largest(&run, "energy_balance") < bounds::MONITORS,
            "{name}: {:e}",
            largest(&run, "energy_balance")
        );
        assert!(
            largest(&run, "constraint") < bounds::MONITORS,
            "{name}: {:e}",
            largest(&run, "constraint")
        );
        let [slice, inner, outer] = ["on_slice", "through_inner", "through_outer"]
            .map(|part| run.monitor(&format!("energy_{part}")).unwrap());
        let last = slice.len() - 1;
        assert!(inner[last] > 0.05 * slice[0] && outer[last] > 0.05 * slice[0], "{name}");
        assert!(
            ((inner[last] + outer[last]) / slice[0] - 1.0).abs() < bounds::RADIATED_ENERGY,
            "{name}"
        );
    }
}

#[test]
fn only_a_coarse_run_is_warned_about_and_only_once() {
    let sandbox = Sandbox::new();
    sandbox.write("a.yaml", "time: {end: 200}");
    assert!(!sandbox.succeed(0, "run a.yaml -o fine").stderr.contains("warning"));
    let log =
        sandbox.succeed(2, "run a.yaml -o coarse --set grid.cells=70 --set scheme.order=2").stderr;
    assert_eq!(log.matches("constraint").count(), 1, "{log}");
    assert_eq!(log.matches("out of balance").count(), 1, "{log}");
}

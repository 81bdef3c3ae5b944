//! Refusals and warnings.

use super::*;

#[test]
fn impossible_sources_are_refused_with_the_limit() {
    let sandbox = Sandbox::new();
    let growing = "{slicing: custom, alpha: sqrt(x/(x + 2*M))*(1 + t), \
        beta: 2*M/(x + 2*M)*(1 + t), gamma: sqrt(1 + 2*M/x), r: x}";
    let moving = format!(
        "{{kind: circular, radius: 10}}, background: {growing}, grid: {{outer_boundary: absorbing}}"
    );
    let cases = [
        ("{kind: eccentric, p: 6.5, e: 0.3}", "6 + 2e = 6.6"),
        ("{kind: eccentric, p: 10, e: 1}", "unbound orbit; e must be below 1"),
        ("{kind: eccentric, p: 10, e: -0.1}", "from 0 to below 1"),
        ("{kind: eccentric, p: 10, e: 0.9999999}", "beyond the limit"),
        ("{kind: circular, radius: 3}", "light ring, at 3M"),
        ("{kind: circular, radius: 10}, mass: 4", "3M = 12"),
        ("{kind: circular, radius: 10}, mass: 0", "needs a black hole"),
        ("{kind: circular, radius: 10, mass: 0}", "source.mass"),
        ("{kind: circular, radius: 10, width: 1}", "from 1.5"),
        ("{kind: circular, radius: 10, switch_on: 0}", "must be positive"),
        ("{kind: circular, radius: 10}, modes: {l: 2, m: 1, parity: even}", "excites none"),
        ("{kind: circular, radius: 10}, grid: {outer: 9, outer_boundary: absorbing}", "grid.outer"),
        (
            "{kind: circular, radius: 10}, grid: {inner: 12}, output: {observers: [infinity]}",
            "grid.inner",
        ),
        ("{kind: plunge, radius: 2}", "outside the horizon"),
        ("{kind: plunge, radius: 10, energy: 0.5}", "at least 0.894427"),
        ("{kind: plunge, radius: 50, energy: 1, angular_momentum: 4.1}", "turns the particle back"),
        ("{kind: plunge, radius: 6, switch_on: 500}", "is gone after"),
        ("{kind: circular, radius: 10, inclination: 200}", "from −180 to 180"),
        ("{kind: encounter, energy: 0.99, angular_momentum: 5}", "give at least 1"),
        ("{kind: encounter, energy: 11, angular_momentum: 5}", "limit of 10"),
        ("{kind: encounter, speed: 1, impact_parameter: 9}", "from 0 to 0.9949"),
        ("{kind: encounter, energy: 1.2, speed: 0.5, impact_parameter: 9}", "give one"),
        ("{kind: encounter, speed: 0.5, angular_momentum: 5, impact_parameter: 9}", "give one"),
        ("{kind: encounter, speed: 0.5}", "`angular_momentum` or `impact_parameter`"),
        ("{kind: encounter, angular_momentum: 5}", "`energy` or `speed`"),
        ("{kind: encounter, energy: 1, impact_parameter: 9}", "at rest at infinity"),
        ("{kind: encounter, energy: 1, angular_momentum: 4}", "4.0004 is scattered"),
        ("{kind: encounter, energy: 1, angular_momentum: 500}", "periastron beyond the limit"),
        ("{kind: encounter, energy: 1, angular_momentum: 5, time_shift: 9}", "too near the hole"),
        ("{kind: inspiral, radius: 7}", "needs a small mass"),
        ("{kind: inspiral, radius: 6, mass: 1e-3}", "last stable orbit"),
        ("{kind: inspiral, radius: 6.1, mass: 1e-3}", "start from 6.278 or further out"),
        ("{kind: inspiral, radius: 20, mass: 1e-3}", "or further in"),
        ("{kind: inspiral, radius: 7, mass: 1e-3, time_shift: -1}", "must be from 0 to"),
        ("{kind: circular, radius: 10, profile: sharp, width: 3}", "belongs to the smooth profile"),
        ("{kind: circular, radius: 10, profile: sharp, switch_on: 0.3}", "needs 15 cells"),
        (
            "{kind: plunge, radius: 20, profile: sharp}, background: {slicing: schwarzschild}",
            "must leave the grid inside the horizon",
        ),
        ("{kind: circular, radius: 10, flux_radius: 11}", "between the horizon and periastron"),
        (&moving, "stationary slicing"),
    ];
    for (source, expected) in cases {
        sandbox.write("in.yaml", format!("{{source: {source}}}"));
        let message = sandbox.refuse(0, "run in.yaml -o out");
        assert!(message.contains(expected), "{source}: {message}");
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn doubtful_set_ups_draw_a_warning() {
    let sandbox = Sandbox::new();
    let cases = [
        ("circular-orbit", "output.observers=[10.5]", "r = 10.5 is inside the source's width"),
        ("eccentric-orbit", "output.observers=[8]", "r = 8 is inside the source's width"),
        ("plunge", "output.observers=[horizon]", "the horizon is inside the source's width"),
        ("radial-infall", "grid.cells=200", "infinity is inside the source's width"),
        ("circular-orbit", "source.radius=5", "unstable"),
        ("radial-infall", "source.radius=10 --set source.time_shift=0", "junk overlaps"),
        ("plunge", "grid.inner=2.5", "cut off outside the horizon"),
    ];
    for (example, set, expected) in cases {
        sandbox.write("in.yaml", sandbox.succeed(0, &format!("example {example}")).stdout);
        let quiet = sandbox.succeed(0, "check in.yaml").stderr;
        assert!(!quiet.to_lowercase().contains("warn"), "{quiet}");
        let log = sandbox.succeed(0, &format!("check in.yaml --set {set}")).stderr;
        assert!(log.contains(expected), "{set}: {log}");
    }
}

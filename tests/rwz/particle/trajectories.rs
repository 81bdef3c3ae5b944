//! Worldlines from files, against the geodesics that they sample.

use std::f64::consts::TAU;

use super::*;

fn table(rows: impl Iterator<Item = [f64; 3]>) -> String {
    rows.fold("t,r,phi\n".into(), |text, [t, r, phi]| text + &format!("{t},{r},{phi}\n"))
}

/// Rows of T, r and φ along a geodesic that starts inwards, by Runge-Kutta steps in proper time.
fn geodesic(radius: f64, energy: f64, momentum: f64) -> impl Iterator<Item = [f64; 3]> {
    let rates = move |[_, r, _, speed]: [f64; 4]| {
        let pull = momentum * momentum * (r - 3.0) / r.powi(4) - 1.0 / (r * r);
        [energy / (1.0 - 2.0 / r), speed, momentum / (r * r), pull]
    };
    let moved = |y: [f64; 4], k: [f64; 4], h: f64| std::array::from_fn(|i| y[i] + h * k[i]);
    let potential = (1.0 - 2.0 / radius) * (1.0 + (momentum / radius).powi(2));
    let start = [0.0, radius, 0.0, -(energy * energy - potential).sqrt()];
    let states = std::iter::successors(Some(start), move |&y| {
        let h = 0.01 * (1.0 - 2.0 / y[1]);
        let k1 = rates(y);
        let k2 = rates(moved(y, k1, h / 2.0));
        let k3 = rates(moved(y, k2, h / 2.0));
        let k4 = rates(moved(y, k3, h));
        Some(std::array::from_fn(|i| y[i] + h / 6.0 * (k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i])))
    });
    states.step_by(10).map(|[t, r, phi, _]| [t, r, phi])
}

#[test]
fn a_sampled_plunge_is_the_plunge_wherever_its_table_stops() {
    let sandbox = Sandbox::new();
    let common = "modes: {l: 2}, time: {end: 220}";
    let source = "kind: plunge, radius: 12, energy: 0.98, angular_momentum: 3.5";
    let exact =
        sandbox.run("exact", &format!("{{source: {{{source}, switch_on: 20}}, {common}}}"), 0, "");
    for (name, last_radius) in [("short", 4.0), ("long", 2.0001)] {
        sandbox.write(
            "path.csv",
            table(geodesic(12.0, 0.98, 3.5).take_while(|row| row[1] > last_radius)),
        );
        let input =
            format!("{{source: {{kind: trajectory, file: path.csv, switch_on: 20}}, {common}}}");
        let sampled = sandbox.run(name, &input, 0, "");
        for mode in 0..3 {
            let error =
                relative_error(&sampled.master("infinity", mode), &exact.master("infinity", mode));
            assert!(error < bounds::SAMPLED_PLUNGE, "{name}, mode {mode}: {error:e}");
        }
    }
}

#[test]
fn a_slow_inspiral_radiates_like_the_circular_orbits_that_it_passes() {
    // Through r = 10 at T = 600, with Kepler's frequency and φ given modulo 2π.
    let drift = 1e-5;
    let radius = |t: f64| 10.0 - drift * (t - 600.0);
    let phi = |t: f64| 2.0 / drift * (radius(t).powf(-0.5) - radius(0.0).powf(-0.5));
    let sandbox = Sandbox::new();
    let rows = (0..=70).map(|i| 10.0 * f64::from(i)).map(|t| [t, radius(t), phi(t) % TAU]);
    sandbox.write("path.csv", table(rows));
    let input = "{source: {kind: trajectory, file: path.csv}, modes: {l: 2, m: 2}}";
    let run = sandbox.run("inspiral", input, 0, "");
    let orbit = &reference("particle_flux.json")["circular"][2];
    assert_eq!(orbit["r0"], 10.0);
    let amplitude = numbers(&orbit["modes"][1]["rh"]);
    let expected = Complex64::new(amplitude[0], amplitude[1]) * Complex64::cis(-2.0 * phi(600.0));
    let error = relative_error(&strain(&run, 2.0, 2.0, &[600.0]), &[expected]);
    assert!(error < bounds::SLOW_INSPIRAL, "{error:e}");
    let turns = number(&report(&sandbox, "inspiral")["orbit"]["turns"]);
    assert!((turns - phi(700.0) / TAU).abs() < bounds::TURNS, "{turns}");

    std::fs::remove_file(sandbox.path("path.csv")).unwrap();
    let printed = sandbox.succeed(0, "report inspiral").stdout;
    assert!(printed.contains("the orbit is unknown") && printed.contains("path.csv"), "{printed}");
}

#[test]
fn impossible_tables_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("in.yaml", "source: {kind: trajectory, file: path.csv, time_shift: 0}");
    let circle = |rows: u32, start: f64, radius: f64, frequency: f64| {
        table((0..rows).map(f64::from).map(|t| [start + t, radius, frequency * t]))
    };
    let cases = [
        (circle(20, 0.0, 10.0, 0.2), "faster than light"),
        (circle(5, 0.0, 10.0, 0.03), "8 are needed"),
        (circle(20, 0.0, 1.5, 0.0), "r ≥ 2.05"),
        (circle(20, -5000.0, 10.0, 0.0), "before the first slice"),
        ("t,r\n0,10\n".into(), "phi"),
    ];
    for (text, expected) in cases {
        sandbox.write("path.csv", text);
        let message = sandbox.refuse(0, "check in.yaml");
        assert!(message.contains(expected), "{message}");
    }
}

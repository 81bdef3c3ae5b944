//! Tilted paths, against flat ones that are turned afterwards.

use std::f64::consts::PI;

use super::*;

/// The direction (θ, φ) and its unit vectors along θ and φ.
fn triad(theta: f64, phi: f64) -> [[f64; 3]; 3] {
    let ((across, along), (sine, cosine)) = (theta.sin_cos(), phi.sin_cos());
    [
        [across * cosine, across * sine, along],
        [along * cosine, along * sine, -across],
        [-sine, cosine, 0.0],
    ]
}

fn about_x(angle: f64, [x, y, z]: [f64; 3]) -> [f64; 3] {
    let (sine, cosine) = angle.sin_cos();
    [x, y * cosine - z * sine, y * sine + z * cosine]
}

fn angles([x, y, z]: [f64; 3]) -> [f64; 2] {
    [x.hypot(y).atan2(z), y.atan2(x)]
}

/// The harmonic of spin weight −2, by Wigner's sum.
fn harmonic(l: i32, m: i32, [theta, phi]: [f64; 2]) -> Complex64 {
    let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
    let (sine, cosine) = (theta / 2.0).sin_cos();
    let term = |k: i32| {
        let divisor: f64 = [l + m - k, l - 2 - k, k, k + 2 - m].map(factorial).iter().product();
        (-1f64).powi(k) * cosine.powi(2 * l + m - 2 - 2 * k) * sine.powi(2 * k + 2 - m) / divisor
    };
    let norm: f64 = [l + m, l - m, l + 2, l - 2].map(factorial).iter().product();
    let sum: f64 = (0.max(m - 2)..=(l + m).min(l - 2)).map(term).sum();
    Complex64::cis(f64::from(m) * phi) * sum * (norm * f64::from(2 * l + 1) / (4.0 * PI)).sqrt()
}

/// r (h₊ − i h×) in one direction.
fn strain_towards(run: &Waveforms, direction: [f64; 2]) -> Vec<Complex64> {
    let (degrees, orders) = (run.real("harmonics", 0), run.real("harmonics", 1));
    let weights = degrees.iter().zip(orders).map(|(&l, m)| harmonic(l as i32, m as i32, direction));
    run.0["observers/infinity/strain"].dot(&weights.collect::<ndarray::Array1<_>>()).to_vec()
}

/// The error of the `tilted` run's strain in one direction, if it is the `flat` one after a turn
/// that `back` undoes.
fn error_of_turn(tilted: &Waveforms, flat: &Waveforms, back: impl Fn([f64; 3]) -> [f64; 3]) -> f64 {
    let direction = [1.1, 0.7];
    let [normal, along_theta, _] = triad(direction[0], direction[1]).map(back);
    let [theta, phi] = angles(normal);
    let dot = |other: [f64; 3]| (0..3).map(|k| along_theta[k] * other[k]).sum::<f64>();
    let [_, cosine, sine] = triad(theta, phi).map(dot);
    // The polarisations turn by twice the angle between the two bases.
    let twist = Complex64::new(cosine, sine).powi(2);
    let turned: Vec<_> = strain_towards(flat, [theta, phi]).iter().map(|h| h * twist).collect();
    relative_error(&strain_towards(tilted, direction), &turned)
}

fn by_degree(radiated: &Value, l: u32, quantity: &str) -> f64 {
    let modes = radiated["modes"].as_array().unwrap().iter().filter(|mode| mode["l"] == l);
    modes.map(|mode| number(&mode[quantity])).sum()
}

#[test]
fn an_inclined_orbit_is_the_flat_one_turned() {
    let (sandbox, keys) = (Sandbox::new(), "--set grid.cells=200 --set time.end=900");
    let angle = 45f64.to_radians();
    let flat =
        sandbox.run_example("inclined-orbit", 0, &format!("{keys} --set source.inclination=0"));
    let flat_report = report(&sandbox, "inclined-orbit");
    let tilted = sandbox.run_example("inclined-orbit", 0, &format!("{keys} --overwrite"));
    let report = report(&sandbox, "inclined-orbit");
    let error = error_of_turn(&tilted, &flat, |vector| about_x(-angle, vector));
    assert!(error < bounds::TURNED, "{error:e}");

    let parts = ["/radiated/infinity", "/radiated/horizon", "/orbit/mean_flux/infinity"];
    for (part, l) in parts.into_iter().flat_map(|part| [(part, 2), (part, 3)]) {
        for (quantity, share) in [("energy", 1.0), ("angular_momentum", angle.cos())] {
            let [ours, theirs] =
                [&report, &flat_report].map(|it| by_degree(it.pointer(part).unwrap(), l, quantity));
            assert!((ours / (share * theirs) - 1.0).abs() < bounds::TURNED, "{part}, {l}: {ours}");
        }
    }
    // Over all time, the even (2, 2) mode has these shares of the flat (2, 2) and (2, 0).
    let mean = |report: &Value, m: u32| {
        let mut modes = report["orbit"]["mean_flux"]["infinity"]["modes"].as_array()?.iter();
        modes.find(|it| it["l"] == 2 && it["m"] == m && it["parity"] == "even")?["energy"].as_f64()
    };
    let (sine, cosine) = (angle / 2.0).sin_cos();
    let expected = mean(&flat_report, 2).unwrap() * (cosine.powi(8) + sine.powi(8))
        + mean(&flat_report, 0).unwrap() * 0.75 * angle.sin().powi(4);
    assert!((mean(&report, 2).unwrap() / expected - 1.0).abs() < bounds::TURNED);
}

#[test]
fn falls_turn_with_their_inclination() {
    let sandbox = Sandbox::new();
    for (momentum, degrees) in [(0.0, -70.0), (2.0, 180.0), (2.0, 90.0f64)] {
        let input = format!(
            "{{source: {{kind: plunge, radius: 12, angular_momentum: {momentum}}}, \
             modes: {{l: [2, 3]}}, grid: {{cells: 200}}, time: {{end: 130}}}}"
        );
        let flat = sandbox.run("flat", &input, 0, "--overwrite");
        let keys = format!("--overwrite --set source.inclination={degrees}");
        let tilted = sandbox.run("tilted", &input, 0, &keys);
        let error = error_of_turn(&tilted, &flat, |vector| about_x(-degrees.to_radians(), vector));
        assert!(error < bounds::TURNED, "{momentum}, {degrees}: {error:e}");
    }
}

#[test]
fn a_table_with_theta_is_followed_in_its_plane_and_refused_outside_it() {
    let sandbox = Sandbox::new();
    let about_z = |angle: f64, [x, y, z]: [f64; 3]| {
        let [z, x, y] = about_x(angle, [z, x, y]);
        [x, y, z]
    };
    let write = |tilt: f64, node: f64, wobble: f64, digits: usize| {
        let row = |t: f64| {
            let [place, ..] = triad(PI / 2.0 + wobble * (0.11 * t).sin(), 0.03 * t + 1e-6 * t * t);
            let [theta, phi] = angles(about_z(node, about_x(tilt, place)));
            format!("{t},{:.digits$},{theta:.digits$},{phi:.digits$}\n", 10.0 + (0.02 * t).cos())
        };
        let rows: String = (0..200).map(|k| row(2.0 * f64::from(k))).collect();
        sandbox.write("path.csv", format!("t,r,theta,phi\n{rows}"));
    };
    let input = "{source: {kind: trajectory, file: path.csv, switch_on: 100}, modes: {l: 2}, \
                 grid: {cells: 200}, time: {end: 300}}";
    write(0.0, 0.0, 0.0, 15);
    let flat = sandbox.run("flat", input, 0, "");
    let back = |vector| about_x(-2.0, about_z(-0.8, about_x(-30f64.to_radians(), vector)));
    for (digits, bound) in [(15, bounds::TURNED_TABLE), (5, bounds::ROUNDED_TURNED_TABLE)] {
        write(2.0, 0.8, 0.0, digits);
        let tilted = sandbox.run("tilted", input, 0, "--overwrite --set source.inclination=30");
        let error = error_of_turn(&tilted, &flat, back);
        assert!(error < bound, "{digits} digits: {error:e}");
    }
    write(2.0, 0.8, 1e-3, 8);
    assert!(sandbox.refuse(0, "check flat.yaml").contains("leaves its plane by"));
}

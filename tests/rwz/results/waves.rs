//! Strain, Weyl scalars, energies and spectra, with their signs and factors.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::{bounds, list, number, report};
use crate::support::{Sandbox, Waveforms, interpolate, numbers, peak, reference, relative_error};

const MASS: f64 = 2.0;
const INTERVAL: f64 = 0.25;
/// σ of l = 3.
const SIGMA: f64 = 10.954451150103322;

/// The modes (3, 1) even and odd, whose harmonics are (3, −1) and (3, 1).
fn pulse(sandbox: &Sandbox, end: f64) -> Waveforms {
    let input = format!(
        "mass: {MASS}
modes: {{l: 3, m: 1, parity: [even, odd]}}
initial_data: {{kind: gaussian, center: 20, width: 2, amplitude: [0.6, -0.8]}}
time: {{end: {end}}}
output: {{interval: {INTERVAL}, observers: [horizon, 40, infinity]}}"
    );
    sandbox.run("pulse", &input, 0, "")
}

/// Ψ − iΦ of the harmonic m = ±1.
fn combined(run: &Waveforms, path: &str, m: i32) -> Vec<Complex64> {
    let of_m = |z: Complex64| if m > 0 { z } else { -z.conj() };
    let pairs = run.column(path, 0).into_iter().zip(run.column(path, 1));
    pairs.map(|(even, odd)| of_m(even) - Complex64::I * of_m(odd)).collect()
}

fn harmonic(run: &Waveforms, path: &str, m: i32) -> Vec<Complex64> {
    run.column(path, run.real("harmonics", 1).iter().position(|&own| own == f64::from(m)).unwrap())
}

/// Centred differences of order 10; five rows are lost at each end.
fn derivative(values: &[Complex64]) -> Vec<Complex64> {
    let weights = [5.0 / 6.0, -5.0 / 21.0, 5.0 / 84.0, -5.0 / 504.0, 1.0 / 1260.0];
    let centre = |near: &[Complex64]| -> Complex64 {
        (1..=5).map(|k| (near[5 + k] - near[5 - k]) * weights[k - 1] / INTERVAL).sum()
    };
    values.windows(11).map(centre).collect()
}

#[test]
fn strain_and_weyl_scalars_have_their_signs_for_both_signs_of_m() {
    let run = pulse(&Sandbox::new(), 250.0);
    for m in [-1, 1] {
        for observer in ["infinity", "r40"] {
            let master = combined(&run, &format!("observers/{observer}/master"), m);
            let expected: Vec<_> = master.iter().map(|z| -SIGMA * z).collect();
            let strain = harmonic(&run, &format!("observers/{observer}/strain"), m);
            assert!(relative_error(&strain, &expected) < bounds::STRAIN);
        }

        let strain = harmonic(&run, "observers/infinity/strain", m);
        let expected: Vec<_> = derivative(&derivative(&strain)).iter().map(|h| -h).collect();
        let psi4 = harmonic(&run, "observers/infinity/psi4", m);
        let error = relative_error(&psi4[10..psi4.len() - 10], &expected);
        println!("Ψ4 + ḧ: {error:e}");
        assert!(error < bounds::WEYL_SCALARS, "{error}");

        // On the horizon, ψ0 = σ (Ü − U̇/4M)/4M with U = Ψ − iΦ.
        let rate = combined(&run, "observers/horizon/master_dot", m);
        let terms = derivative(&rate).into_iter().zip(&rate[5..]);
        let expected: Vec<_> =
            terms.map(|(a, v)| SIGMA * (a - v / (4.0 * MASS)) / (4.0 * MASS)).collect();
        let psi0 = harmonic(&run, "observers/horizon/psi0", m);
        let error = relative_error(&psi0[5..psi0.len() - 5], &expected);
        println!("ψ0: {error:e}");
        assert!(error < bounds::WEYL_SCALARS, "{error}");
    }
}

#[test]
fn the_energy_of_the_data_leaves_through_the_horizon_and_null_infinity() {
    let sandbox = Sandbox::new();
    let run = pulse(&sandbox, 500.0);
    let imbalance = peak(&run.column("monitors/energy_balance", 0));
    assert!(imbalance < bounds::ENERGY_BALANCE, "{imbalance}");

    // At rest on a Kerr-Schild slice, E = (σ²/16π) Σ ∫ (N Z′² + V Z²)/2 dr, over m = ±1.
    let density = |r: f64| {
        let (z, u) = ((-(r - 20.0).powi(2) / 8.0).exp(), MASS / r);
        let zerilli =
            (100.0 * (12.0 + 6.0 * u) + 36.0 * u * u * (10.0 + 2.0 * u)) / (10.0 + 6.0 * u).powi(2);
        let potentials = (zerilli + 12.0 - 6.0 * u) / (r * r);
        z * z * (2.0 * (1.0 - 2.0 * u) * ((r - 20.0) / 4.0).powi(2) + potentials)
    };
    let initial =
        (40..400).map(|k| 0.1 * density(0.1 * f64::from(k))).sum::<f64>() * 120.0 / (16.0 * PI);
    let report = report(&sandbox, "pulse");
    let radiated = number(&report["energy"]["infinity"]) + number(&report["energy"]["horizon"]);
    println!("imbalance {imbalance:e}, against the data {:e}", radiated / initial - 1.0);
    assert!((radiated / initial - 1.0).abs() < bounds::RADIATED_ENERGY, "{radiated} of {initial}");
    assert_eq!(report["radiated"]["r40"]["approximate"], true);

    for observer in ["infinity", "horizon"] {
        let spectrum = &report["spectrum"][observer];
        let total =
            numbers(&spectrum["energy"]).iter().sum::<f64>() * number(&spectrum["omega_step"]);
        assert!((total / number(&report["energy"][observer]) - 1.0).abs() < bounds::SPECTRUM_SUM);
    }
}

/// Deep inside the barrier V is below 1e-11, so that a pulse there moves outwards exactly, with a
/// known spectrum. What arrives at null infinity is that times the greybody factor.
#[test]
fn a_scattered_pulse_gives_the_greybody_factors() {
    let sandbox = Sandbox::new();
    let input = "background: {slicing: schwarzschild}
grid: {inner: -75, layer_start: 20, outer: 45, cells: 1200}
initial_data: {kind: gaussian, center: -55, width: 1.5, direction: outgoing}
time: {end: 500}
output: {interval: 0.5, observers: [infinity]}";
    let table = reference("greybody.json");
    for (l, parity) in [(2, "even"), (2, "odd"), (3, "even"), (3, "odd")] {
        sandbox.run(
            "scatter",
            input,
            0,
            &format!("--overwrite --set modes.l={l} --set modes.parity={parity}"),
        );
        let spectrum = &report(&sandbox, "scatter")["spectrum"]["infinity"];
        let energy: Vec<Complex64> =
            numbers(&spectrum["energy"]).into_iter().map(Into::into).collect();
        let omegas: Vec<f64> =
            (0..energy.len()).map(|k| k as f64 * number(&spectrum["omega_step"])).collect();
        let rows: Vec<_> = list(&table["values"]).iter().filter(|row| row["l"] == l).collect();
        assert_eq!(rows.len(), 15);
        let error = |row: &&serde_json::Value| {
            let (omega, sigma_squared) =
                (number(&row["omega"]), f64::from((l - 1) * l * (l + 1) * (l + 2)));
            let phase = (1.5 * omega).powi(2);
            let incident = sigma_squared / (8.0 * PI) * phase * (-phase).exp();
            interpolate(&omegas, &energy, omega) / incident - number(&row["transmission"])
        };
        let error = peak(&rows.iter().map(error).collect::<Vec<_>>());
        println!("greybody factors of l = {l}, {parity}: {error:e}");
        assert!(error < bounds::GREYBODY_FACTOR, "l = {l}, {parity}: {error}");
    }
}

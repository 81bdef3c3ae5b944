//! Every shipped slicing rings at the frequency of Leaver's continued fraction.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::bounds;
use crate::support::{Sandbox, Waveforms, reference};

/// Tones in the fit. Those beyond the fundamental pair absorb the overtones and the tail.
const TONES: usize = 16;

/// The distance from `omega` to the nearest frequency in a signal, by Prony's method: each sample
/// is a fixed combination of those before it, and exp(−i ω dt) is a root of that recurrence.
fn frequency_error(samples: &[f64], dt: f64, omega: Complex64) -> f64 {
    let history = DMatrix::from_fn(samples.len() - TONES, TONES, |row, lag| samples[row + lag]);
    let next = DVector::from_column_slice(&samples[TONES..]);
    let cutoff = 1e-14 * history.norm();
    let weights = history.svd(true, true).solve(&next, cutoff).unwrap();
    let companion = DMatrix::from_fn(TONES, TONES, |row, column| match row + 1 {
        TONES => weights[column],
        following => f64::from(following == column),
    });
    let roots = companion.complex_eigenvalues();
    let errors = roots.iter().map(|root| (Complex64::I * root.ln() / dt - omega).norm());
    errors.fold(f64::INFINITY, f64::min)
}

fn assert_rings(name: &str, run: &Waveforms) {
    let tone = &reference("qnm.json")["modes"][0];
    let omega =
        Complex64::new(tone["omega_re"].as_f64().unwrap(), tone["omega_im"].as_f64().unwrap());
    let error = frequency_error(&run.real("observers/infinity/master", 0)[50..], 2.0, omega);
    println!("{name}: {error:.1e}");
    assert!(error < bounds::FREQUENCY, "{name}: {error:e}");
}

#[test]
fn every_shipped_slicing_rings_at_leavers_frequency() {
    let sandbox = Sandbox::new();
    for name in ["trumpet", "time-harmonic", "hyperboloidal", "time-dependent"] {
        assert_rings(name, &sandbox.run_example(name, 0, "--set output.interval=2"));
    }
}

#[test]
fn every_built_in_slicing_rings_at_leavers_frequency_in_both_parities() {
    let sandbox = Sandbox::new();
    for name in ["kerr-schild", "painleve-gullstrand", "schwarzschild", "minimal-gauge"] {
        for parity in ["even", "odd"] {
            let input = format!(
                "background: {{slicing: {name}}}\nmodes: {{parity: {parity}}}\ntime: {{end: 200}}\noutput: {{interval: 2}}"
            );
            assert_rings(name, &sandbox.run(&format!("{name}-{parity}"), &input, 0, ""));
        }
    }
}

//! Waveforms against an independent spectral code, and against each other.

use super::*;
use crate::support::{interpolate, numbers, peak, reference, relative_error};

/// Modes 0, 1 and 2 of a run with l = 2 and 4 are the reference's cases 1, 0 and 2.
const CASES: [usize; 3] = [1, 0, 2];

fn assert_meets_reference(mass: f64) {
    let scaled = |length: f64| length * mass;
    let input = format!(
        "mass: {mass}\nmodes: {{l: [2, 4], parity: [even, odd]}}\ntime: {{end: {}}}\n\
         output: {{interval: {}, observers: [horizon, {}, infinity]}}",
        scaled(200.0),
        scaled(0.125),
        scaled(20.0),
    );
    let (run, reference) = (evolve(Parameters::from_yaml(&input)), reference("waveforms.json"));
    let observers = [
        ("horizon".to_string(), "horizon", "time"),
        (format!("r{}", scaled(20.0)), "r20", "time"),
        ("infinity".to_string(), "infinity", "retarded_time"),
    ];
    for (observer, name, reference_clock) in observers {
        let times = clock(&run, &observer).to_vec();
        for (mode, case) in CASES.into_iter().enumerate() {
            let series = master(&run, &observer, mode);
            let at = |&time: &f64| interpolate(&times, &series, scaled(time));
            let actual: Vec<_> = numbers(&reference[reference_clock]).iter().map(at).collect();
            let expected: Vec<Complex64> =
                numbers(&reference["cases"][case][name]).iter().map(Complex64::from).collect();
            let error = relative_error(&actual, &expected);
            assert!(error < bounds::SPECTRAL_REFERENCE, "{observer}, case {case}: {error:e}");
        }
    }
}

#[test]
fn the_default_scheme_meets_the_reference_waveforms() {
    assert_meets_reference(1.0);
}

#[test]
fn another_mass_gives_the_rescaled_waveforms() {
    assert_meets_reference(2.5);
}

#[test]
fn a_complex_amplitude_scales_the_real_solution() {
    let input = "modes: {l: 3, m: [0, 2], parity: odd}\ngrid: {cells: 400}\ntime: {end: 100}\n\
                 initial_data: {kind: gaussian, amplitude: [2, -0.5]}";
    let run = evolve(Parameters::from_yaml(input));
    let expected: Vec<_> =
        master(&run, "infinity", 0).iter().map(|z| z * Complex64::new(1.0, -0.25)).collect();
    assert!(peak(&expected) > 0.1 && expected.iter().all(|z| z.im == -0.25 * z.re));
    assert!(relative_error(&master(&run, "infinity", 1), &expected) < bounds::COMPLEX_AMPLITUDE);
}

#[test]
fn a_pulse_goes_the_way_that_it_is_sent() {
    for (direction, reached, spared) in [("outgoing", "r110", "r90"), ("ingoing", "r90", "r110")] {
        let input = format!(
            "grid: {{inner: 80, outer: 120, cells: 400, outer_boundary: absorbing}}\ntime: {{end: 40}}\n\
             initial_data: {{kind: gaussian, center: 100, width: 1, direction: {direction}}}\n\
             output: {{interval: 0.125, observers: [90, 110]}}"
        );
        let run = evolve(Parameters::from_yaml(&input));
        assert!(
            (peak(&master(&run, reached, 0)) - 1.0).abs() < bounds::PULSE_HEIGHT,
            "{direction}"
        );
        // Neither the data nor the two absorbing edges send anything back.
        assert!(
            peak(&master(&run, spared, 0)) < bounds::PULSE_REFLECTION,
            "{direction}: {}",
            peak(&master(&run, spared, 0))
        );
    }
}

/// On the horizon ψ0 = σ (Ü − U̇/4M)/4M with U = Ψ − i Φ, whichever way the run finds it.
#[test]
fn the_curvature_at_the_horizon_follows_from_the_master_function() {
    for slicing in ["kerr-schild", "schwarzschild"] {
        let input = format!(
            "background: {{slicing: {slicing}}}\nmodes: {{parity: [even, odd]}}\ntime: {{end: 100}}\n\
             output: {{interval: 0.0625, observers: [horizon]}}"
        );
        let run = evolve(Parameters::from_yaml(&input));
        let rates = [0, 1].map(|mode| series(&run, "horizon", "master_dot", mode));
        let u_dot: Vec<_> = rates[0]
            .iter()
            .zip(&rates[1])
            .map(|(even, odd)| Complex64::new(even.re, -odd.re))
            .collect();
        let psi0 = |near: &[Complex64]| {
            let terms = [0.8, -0.2, 4.0 / 105.0, -1.0 / 280.0].into_iter().zip(1..);
            let second: Complex64 =
                terms.map(|(w, k)| (near[4 + k] - near[4 - k]) * (w / 0.0625)).sum();
            (second - near[4] / 4.0) * (24f64.sqrt() / 4.0)
        };
        let expected: Vec<_> = u_dot.windows(9).map(psi0).collect();
        let actual = series(&run, "horizon", "psi0", 0);
        let error = relative_error(&actual[4..actual.len() - 4], &expected);
        assert!(error < bounds::HORIZON_CURVATURE, "{slicing}: {error:e}");
    }
}

#[test]
fn the_default_observer_stays_inside_an_edge_that_moves() {
    let input = std::fs::read_to_string(repository("inputs/time-dependent.yaml")).unwrap();
    let parameters = Parameters::from_yaml(input.split("output:").next().unwrap())
        .set("grid.outer", 16)
        .set("grid.outer_boundary", "absorbing")
        .set("time.end", 30);
    let run = evolve(parameters);
    assert!(peak(&master(&run, "r15.6", 0)) > 0.1);
}

//! The second order's waveforms, against reference values and against exact identities.

use std::f64::consts::PI;

use rwz::{Mode, Parity};

use super::*;
use crate::support::{interpolate, peak, relative_error};

const PULSE: &str = "
modes: {l: 2, m: 2}
initial_data: {center: 10, width: 1, direction: ingoing}
second_order: {l: [2, 4], m: [0, 4], parity: even}
time: {end: 140}
";

const BOTH_PARITIES: &str = "
background: minimal-gauge
modes: {l: [2, 3], m: 1, parity: both}
initial_data: {center: 0.5, width: 0.08, amplitude: [0.06, 0.08]}
second_order: {l: [2, 4], m: 2}
time: {end: 42}
";

fn all_of(run: &Simulation, observer: &str, quantity: &str) -> Vec<Complex64> {
    run.waveform(observer, quantity).unwrap().iter().copied().collect()
}

#[test]
fn waveforms_match_the_reference() {
    for (case, input) in cases("waveforms").iter().zip([PULSE, BOTH_PARITIES]) {
        let run = evolve(&format!("{input}output: {{interval: 0.1}}"));
        let clock = run.null_times("infinity").unwrap().to_vec();
        for child in case["children"].as_array().unwrap() {
            let (l, m, parity) = serde_json::from_value(child["mode"].clone()).unwrap();
            let column = run.second_order_modes().binary_search(&Mode { l, m, parity }).unwrap();
            let master = run.waveform(SECOND, "master").unwrap().column(column).to_vec();
            // Each m is even here.
            let [own, image] = [1, -1].map(|sign| harmonic(&run, "strain", (l, sign * m as i32)));
            let sign = if parity == Parity::Even { 1.0 } else { -1.0 };
            let strain = own.iter().zip(image).map(|(h, image)| (h + image.conj() * sign) / 2.0);
            for (name, series) in [("master", master), ("strain", strain.collect())] {
                let at = |u: f64| interpolate(&clock, &series, u);
                let found: Vec<_> = numbers(&case["u"]).into_iter().map(at).collect();
                let expected: Vec<_> =
                    child[name].as_array().unwrap().iter().map(complex).collect();
                let error = relative_error(&found, &expected);
                println!("{name} of {}: {error:.1e}", child["mode"]);
                assert!(error < bounds::WAVEFORM, "{name} of {}: {error:e}", child["mode"]);
            }
        }
    }
}

#[test]
fn every_series_converges_at_the_order_of_the_scheme() {
    for (order, coarsest) in [(8, 100), (6, 100), (4, 200)] {
        let levels = [1, 2, 4].map(|factor| {
            let (cells, step) = (coarsest * factor, 2.5 / f64::from(coarsest * factor));
            let time = format!("{{end: 12, step: {step}}}");
            let scheme = format!("{{order: {order}, time_order: {order}}}");
            let input = BOTH_PARITIES.replace("{end: 42}", &time);
            evolve(&format!("{input}scheme: {scheme}\ngrid: {{cells: {cells}}}"))
        });
        for quantity in ["master", "strain", "psi4"] {
            let [coarse, middle, fine] = levels.each_ref().map(|run| all_of(run, SECOND, quantity));
            let found = (relative_error(&coarse, &middle) / relative_error(&middle, &fine)).log2();
            println!("{quantity} at order {order}: {found:.2}");
            assert!((found - f64::from(order)).abs() < bounds::ORDER, "{quantity}: {found}");
        }
    }
}

#[test]
fn it_scales_as_the_amplitude_squared_and_leaves_the_first_order_alone() {
    let input = BOTH_PARITIES.replace("end: 42", "end: 12");
    let [once, thrice] =
        [input.clone(), input.replace("[0.06, 0.08]", "[-0.18, -0.24]")].map(|it| evolve(&it));
    for quantity in ["master", "master_dot", "strain", "psi4"] {
        let scaled: Vec<_> = all_of(&once, SECOND, quantity).iter().map(|z| z * 9.0).collect();
        let error = relative_error(&all_of(&thrice, SECOND, quantity), &scaled);
        assert!(error < bounds::ROUNDING, "{quantity}: {error:e}");
    }
    let alone = evolve(&input.replace("second_order", "#"));
    assert!(alone.second_order_modes().is_empty());
    assert_eq!(all_of(&alone, "infinity", "psi4"), all_of(&once, "infinity", "psi4"));
}

/// Lengths double with the mass, and the slicing's t runs at a third of Killing time.
#[test]
fn the_mass_and_the_unit_of_time_drop_out() {
    let common = "modes: {l: 2, m: 2, parity: both}\nsecond_order: all\n";
    let usual = evolve(&format!(
        "{common}initial_data: {{center: 5, width: 1, direction: outgoing}}
grid: {{inner: 1.5, layer_start: 12, outer: 22, cells: 410}}
time: {{end: 40, step: 0.05}}"
    ));
    let scaled = evolve(&format!(
        "{common}initial_data: {{center: 10, width: 2, direction: outgoing, amplitude: 2}}
mass: 2
background: {{slicing: custom, alpha: 1/(3*sqrt(1 + 2*M/x)), beta: 2*M/(3*(x + 2*M)), gamma: sqrt(1 + 2*M/x), r: x}}
grid: {{inner: 3, layer_start: 24, outer: 44, cells: 410}}
time: {{end: 240, step: 0.3}}
output: {{interval: 3}}"
    ));
    for (quantity, factor) in [("master_dot", 1.0), ("strain", 2.0), ("psi4", 0.5)] {
        let expected: Vec<_> =
            all_of(&usual, SECOND, quantity).iter().map(|z| z * factor).collect();
        let error = relative_error(&all_of(&scaled, SECOND, quantity), &expected);
        assert!(error < bounds::WAVEFORM, "{quantity}: {error:e}");
    }
}

#[test]
fn psi4_is_minus_the_second_derivative_of_the_strain() {
    let (step, weights) = (0.05, [-205.0 / 72.0, 1.6, -0.2, 8.0 / 315.0, -1.0 / 560.0]);
    let run = evolve(&format!(
        "{}output: {{interval: {step}}}",
        BOTH_PARITIES.replace("end: 42", "end: 12")
    ));
    for wanted in run.second_order_harmonics() {
        let curvature = |nine: &[Complex64]| -> Complex64 {
            (0..9).map(|k| -nine[k] * weights[k.abs_diff(4)] / (step * step)).sum()
        };
        let expected: Vec<_> = harmonic(&run, "strain", wanted).windows(9).map(curvature).collect();
        let error =
            relative_error(&harmonic(&run, "psi4", wanted)[4..][..expected.len()], &expected);
        assert!(error < bounds::DIFFERENCES, "{wanted:?}: {error:e}");
    }
}

/// Waves in (2, ±2) with the energy E leave r h₂₀ = (4/7) √(10π/3) E behind.
#[test]
fn the_memory_follows_from_the_radiated_energy() {
    let run = evolve(&PULSE.replace("end: 140", "end: 250"));
    let report = run.report().unwrap();
    let expected =
        4.0 / 7.0 * (10.0 * PI / 3.0).sqrt() * report["energy"]["infinity"].as_f64().unwrap();
    let memory = report["second_order"]["memory"].as_array().unwrap();
    let found = complex(&memory.iter().find(|it| it["l"] == 2).unwrap()["value"]);
    assert!((found / expected - 1.0).norm() < bounds::DIFFERENCES, "{found} is not {expected}");
    let strain = harmonic(&run, "strain", (2, 0));
    assert!((strain[strain.len() - 1] - found).norm() < bounds::RATIO_FROM_A_PULSE * peak(&strain));
}

#[test]
fn the_tail_of_l_4_is_one_power_slower_than_at_first_order() {
    let report = evolve("second_order: all\ntime: {end: 900}").report().unwrap();
    let tails = report["second_order"]["tails"].as_array().unwrap();
    assert_eq!(tails.len(), 2);
    for (tail, expected) in tails.iter().zip([-4.0, -5.0]) {
        assert!(
            (tail["exponent"].as_f64().unwrap() - expected).abs() < bounds::TAIL_EXPONENT,
            "{tail}"
        );
    }
}

#[test]
fn quasinormal_data_ring_with_one_tone() {
    let known = reference("qnm.json");
    let near_layer =
        "background: painleve-gullstrand\ngrid: {layer_start: 6, outer: 16, cells: 600}";
    for (l, n, mass, more) in
        [(2, 0, 1.0, ""), (2, 3, 1.0, ""), (5, 1, 2.0, ""), (3, 0, 1.0, near_layer)]
    {
        let tone = known["modes"]
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["l"] == l && it["n"] == n)
            .unwrap();
        let omega =
            Complex64::new(tone["omega_re"].as_f64().unwrap(), tone["omega_im"].as_f64().unwrap());
        let run = evolve(&format!(
            "mass: {mass}\nmodes: {{l: {l}, m: 1, parity: both}}\ntime: {{end: 30}}\n{more}
initial_data: {{kind: quasinormal, overtone: {n}, amplitude: [0.6, 0.8]}}"
        ));
        let exact =
            |t: &f64| [Complex64::new(0.6, 0.8) * (-Complex64::I * omega * t / mass).exp(); 2];
        let expected: Vec<_> = run.times().iter().flat_map(exact).collect();
        let error = relative_error(&all_of(&run, "infinity", "master"), &expected);
        assert!(error < bounds::TONE, "l = {l}, n = {n}: {error:e}");
    }
}

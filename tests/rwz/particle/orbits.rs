//! Bound orbits against Teukolsky amplitudes and fluxes.

use super::*;

/// The largest error of the strain over the last turn, in the norm over all harmonics up to
/// `highest`, relative to that norm of the strain. Harmonics with m = 0 must vanish.
fn circular_strain_error(run: &Waveforms, orbit: &Value, highest: f64) -> f64 {
    let frequency = number(&orbit["Omega"]);
    let end = last_time(run);
    let times = evenly_spaced(end - std::f64::consts::TAU / frequency, end, 16);
    let (mut errors, mut whole) = (vec![0.0; times.len()], 0.0);
    for (l, m) in run.real("harmonics", 0).into_iter().zip(run.real("harmonics", 1)) {
        assert!(l <= highest);
        let is_ours = |mode: &&Value| mode["l"] == l as u64 && mode["m"] == m.abs() as u64;
        let amplitude = orbit["modes"].as_array().unwrap().iter().find(is_ours).map(|mode| {
            let positive = Complex64::new(number(&mode["rh"][0]), number(&mode["rh"][1]));
            if m > 0.0 { positive } else { positive.conj() * (-1.0_f64).powi(l as i32) }
        });
        assert_eq!(amplitude.is_none(), m == 0.0);
        let amplitude = amplitude.unwrap_or_default();
        whole += amplitude.norm_sqr();
        for ((error, u), actual) in errors.iter_mut().zip(&times).zip(strain(run, l, m, &times)) {
            *error += (actual - amplitude * Complex64::cis(-m * frequency * u)).norm_sqr();
        }
    }
    (errors.into_iter().max_by(f64::total_cmp).unwrap() / whole).sqrt()
}

/// Compares the report's mean fluxes, in all and mode by mode, with the reference's for l ≤ 4.
fn check_mean_fluxes(report: &Value, orbit: &Value) {
    let totals = &orbit["totals"][2];
    assert_eq!(totals["lmax"], 4);
    for (observer, place) in [("infinity", "inf"), ("horizon", "hor")] {
        let means = &report["orbit"]["mean_flux"][observer];
        for (key, symbol) in [("energy", "Edot"), ("angular_momentum", "Jdot")] {
            let name = format!("{symbol}_{place}");
            let total = number(&totals[&name]);
            let error = number(&means[key]) / total - 1.0;
            for mode in
                orbit["modes"].as_array().unwrap().iter().filter(|mode| number(&mode["l"]) <= 4.0)
            {
                let is_it =
                    |ours: &&Value| ["l", "m", "parity"].iter().all(|key| ours[key] == mode[key]);
                let ours =
                    number(&means["modes"].as_array().unwrap().iter().find(is_it).unwrap()[key]);
                let expected = number(&mode[&name]);
                let miss = (ours - expected).abs() / if expected > 0.0 { expected } else { total };
                assert!(miss < bounds::FLUX_OF_A_MODE, "{name} of {mode}: {ours:e}");
            }
            assert!(error.abs() < bounds::TOTAL_FLUX, "{name}: {error:e}");
        }
    }
}

#[test]
fn circular_orbits_match_in_strain_and_flux() {
    for orbit in reference("particle_flux.json")["circular"].as_array().unwrap() {
        let sandbox = Sandbox::new();
        let run = sandbox.run_example(
            "circular-orbit",
            0,
            &format!("--set source.radius={}", orbit["r0"]),
        );
        // One parity for each (l, m): even if l + m is.
        let modes = [0, 1, 2].map(|column| run.real("modes", column));
        assert_eq!(modes[0].len(), 12);
        assert!((0..12).all(|k| (modes[0][k] + modes[1][k]) % 2.0 == modes[2][k]));
        let error = circular_strain_error(&run, orbit, 4.0);
        assert!(error < bounds::CIRCULAR_STRAIN, "r = {}: {error:e}", orbit["r0"]);
        check_mean_fluxes(&report(&sandbox, "circular-orbit"), orbit);
    }
}

#[test]
fn every_slicing_gives_the_same_strain() {
    let orbit = &reference("particle_flux.json")["circular"][0];
    for slicing in ["painleve-gullstrand", "schwarzschild", "minimal-gauge"] {
        let options =
            format!("--set source.radius=6 --set modes.l=2 --set background.slicing={slicing}");
        let run = Sandbox::new().run_example("circular-orbit", 0, &options);
        let error = circular_strain_error(&run, orbit, 2.0);
        assert!(error < bounds::CIRCULAR_STRAIN, "{slicing}: {error:e}");
    }
}

#[test]
fn a_custom_slicing_with_its_own_clock_and_radius_gives_it_too() {
    // Kerr-Schild slices, with t running at half the rate and r = 2x.
    let input = "
        background:
          slicing: custom
          define: {H: M/x}
          alpha: 2/sqrt(1 + H)
          beta: H/(1 + H)
          gamma: 2*sqrt(1 + H)
          r: 2*x
        grid: {inner: 0.75, outer: 15.75, layer_start: 9, cells: 300}
        source: {kind: circular, radius: 6}
        modes: {l: 2, m: [1, 2]}";
    let run = Sandbox::new().run("custom", input, 0, "");
    let error = circular_strain_error(&run, &reference("particle_flux.json")["circular"][0], 2.0);
    assert!(error < bounds::CIRCULAR_STRAIN, "{error:e}");
}

#[test]
fn eccentric_orbits_match_in_strain_and_mean_flux() {
    for orbit in reference("particle_flux.json")["eccentric"].as_array().unwrap() {
        let sandbox = Sandbox::new();
        let options = format!("--set source.p={} --set source.e={}", orbit["p"], orbit["e"]);
        let run = sandbox.run_example("eccentric-orbit", 0, &options);
        let report = report(&sandbox, "eccentric-orbit");
        check_mean_fluxes(&report, orbit);
        let keys = [
            ("period", "T_r"),
            ("azimuthal_frequency", "Omega_phi"),
            ("specific_energy", "E"),
            ("specific_angular_momentum", "L"),
        ];
        for (ours, theirs) in keys {
            assert!(
                (number(&report["orbit"][ours]) / number(&orbit[theirs]) - 1.0).abs()
                    < bounds::ORBITAL_CONSTANTS
            );
        }

        let period = number(&orbit["T_r"]);
        let start = ((last_time(&run) / period - 0.875).floor()) * period;
        for mode in orbit["rh_samples"].as_array().unwrap() {
            let m = number(&mode["m"]);
            let turned = Complex64::cis(m * number(&orbit["Omega_phi"]) * start);
            let actual = strain(&run, 2.0, m, &evenly_spaced(start, start + period, 8));
            for (j, actual) in actual.iter().enumerate() {
                let expected = Complex64::new(number(&mode["re"][j]), number(&mode["im"][j]));
                assert!(
                    (actual * turned - expected).norm() < bounds::ECCENTRIC_STRAIN,
                    "m = {m}: {actual}, {expected}"
                );
            }
        }
    }
}

#[test]
fn the_strain_is_proportional_to_the_particle_and_scales_with_the_hole() {
    let sandbox = Sandbox::new();
    let input = "{source: {kind: eccentric, p: 8, e: 0.3}, modes: {l: 2}, time: {end: 300}}";
    let unit = sandbox.run("unit", input, 0, "");
    let scaled =
        sandbox.run("scaled", input, 0, "--set mass=2 --set time.end=600 --set source.mass=0.01");
    for mode in 0..3 {
        let restored: Vec<_> = scaled.master("infinity", mode).iter().map(|z| z * 100.0).collect();
        assert!(relative_error(&restored, &unit.master("infinity", mode)) < bounds::MASS_SCALING);
    }
}

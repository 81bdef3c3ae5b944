//! Particles that fall through the horizon.

use super::*;

#[test]
fn radial_infall_radiates_the_known_energy_from_any_distant_start() {
    let expected = number(&reference("particle_flux.json")["radial_infall"]["total_l2_to_8"]);
    for options in ["", "--set source.radius=75"] {
        let sandbox = Sandbox::new();
        sandbox.run_example("radial-infall", 0, options);
        let energy = number(&report(&sandbox, "radial-infall")["energy"]["infinity"]);
        assert!((energy / expected - 1.0).abs() < bounds::INFALL_ENERGY, "{options}: {energy}");
    }
}

#[test]
fn a_fall_along_the_equator_radiates_what_one_along_the_axis_does() {
    let sandbox = Sandbox::new();
    let input = "{source: {kind: plunge, radius: 20}, modes: {l: 3}}";
    let energies = [("axis", 0.0), ("equator", 1e-12)].map(|(name, momentum)| {
        sandbox.run(name, input, 0, &format!("--set source.angular_momentum={momentum:e}"));
        number(&report(&sandbox, name)["energy"]["infinity"])
    });
    assert!((energies[0] / energies[1] - 1.0).abs() < bounds::INFALL_DIRECTION, "{energies:?}");
}

#[test]
fn a_plunge_ends_in_the_ringdown_of_the_hole() {
    let sandbox = Sandbox::new();
    let run = sandbox.run_example("plunge", 0, "");
    let news = run.column("observers/infinity/master_dot", 2);
    assert!(peak(&news[news.len() - 10..]) < bounds::PLUNGE_FADED * peak(&news));
    let report = report(&sandbox, "plunge");
    let is_quadrupole = |tone: &&Value| tone["l"] == 2 && tone["m"] == 2;
    let omega = numbers(
        &report["ringdown"].as_array().unwrap().iter().find(is_quadrupole).unwrap()["omega"],
    );
    assert!(
        (omega[0].abs() - 0.37367168).hypot(omega[1] + 0.08896232) < bounds::PLUNGE_FREQUENCY,
        "{omega:?}"
    );
}

#[test]
fn a_plunge_is_the_same_on_slices_that_do_and_do_not_cross_the_horizon() {
    let slicings = ["schwarzschild", "kerr-schild", "painleve-gullstrand", "minimal-gauge"];
    let input = "{source: {kind: plunge, radius: 6, energy: 0.9428091, angular_momentum: 3.4641}, modes: {l: 2}}";
    let runs = slicings.map(|slicing| {
        Sandbox::new().run("plunge", input, 0, &format!("--set background.slicing={slicing}"))
    });
    // From before the particle crosses the light ring until the ringdown is over.
    let end = last_time(&runs[0]);
    let times = evenly_spaced(end - 170.0, end - 50.0, 200);
    for (run, slicing) in runs.iter().zip(slicings).skip(1) {
        for m in [0.0, 1.0, 2.0] {
            let error =
                relative_error(&strain(run, 2.0, m, &times), &strain(&runs[0], 2.0, m, &times));
            assert!(error < bounds::PLUNGE_SLICINGS, "{slicing}, m = {m}: {error:e}");
        }
    }
}

#[test]
fn the_peaks_of_a_fall_from_afar_count_the_offset_that_its_start_leaves() {
    let sandbox = Sandbox::new();
    let input =
        "{source: {kind: plunge, radius: 20, energy: 1, angular_momentum: 3}, modes: {l: 2}}";
    let [near, far] =
        [("near", ""), ("far", "--set source.time_shift=1500")].map(|(name, keys)| {
            sandbox.run(name, input, 0, keys);
            report(&sandbox, name)["orbit"]["peaks"].take()
        });
    for (near, far) in (0..3).map(|m| (&near[m], &far[m])) {
        let miss = |key: &str| (number(&near[key]) - number(&far[key])).abs();
        let miss = (miss("amplitude") / number(&far["amplitude"])).max(miss("frequency") / 0.25);
        let stated = number(&near["relative_error"]);
        assert!((0.5 * miss..100.0 * miss).contains(&stated), "{near}: {miss:e}");
    }
}

#[test]
fn peaks_that_the_junk_overlaps_have_no_error() {
    let sandbox = Sandbox::new();
    sandbox.run("near", "{source: {kind: plunge, radius: 10}, modes: {l: 3}}", 0, "");
    let peaks = report(&sandbox, "near")["orbit"]["peaks"].take();
    let peaks = peaks.as_array().unwrap();
    assert!(
        !peaks.is_empty() && peaks.iter().all(|it| it["relative_error"].is_null()),
        "{peaks:?}"
    );
}

#[test]
fn a_restart_to_a_later_end_drops_the_warning_of_an_early_one() {
    let sandbox = Sandbox::new();
    let input = "{source: {kind: plunge, radius: 20, energy: 1, time_shift: 300}, modes: {l: 2}}";
    let warns = || sandbox.summary("fall")["warnings"].to_string().contains("the run ends before");
    sandbox.run("fall", input, 0, "--set time.end=50");
    for (end, expected) in [(100, true), (600, false)] {
        sandbox.succeed(0, &format!("restart fall --set time.end={end}"));
        assert_eq!(warns(), expected, "{end}");
    }
}

#[test]
fn the_flux_of_a_static_mode_is_printed_as_noise() {
    let sandbox = Sandbox::new();
    sandbox.run("orbit", "{source: {kind: circular, radius: 10}, modes: {l: 2}}", 0, "");
    let printed = sandbox.succeed(0, "report orbit").stdout;
    let noises =
        |mode| printed.lines().find(|it| it.contains(mode)).unwrap().matches("noise").count();
    assert_eq!(["(2, 0) even", "(2, 1) odd"].map(noises), [4, 0], "{printed}");
}

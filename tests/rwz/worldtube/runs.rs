//! Runs whose inner edge a worldtube drives.

use std::fmt::Write;

use num_complex::Complex64;

use super::bounds;
use super::cce_file::CceFile;
use super::solution::{PEAK, Slicing, WAVES, Wave, tortoise};
use crate::support::{Sandbox, Waveforms, interpolate, peak, relative_error};

const RETARDED: &str = "observers/infinity/retarded_time";

/// A mode at null infinity at the retarded times `origin` + `times`.
fn at_infinity(run: &Waveforms, mode: usize, origin: f64, times: &[f64]) -> Vec<Complex64> {
    let (u, z) = (run.real(RETARDED, 0), run.master("infinity", mode));
    times.iter().map(|time| interpolate(&u, &z, origin + time)).collect()
}

/// Retarded times around the packet's peak.
fn packet_times() -> Vec<f64> {
    (-80..=80).map(|i| PEAK + 0.37 * f64::from(i)).collect()
}

/// The packet as a Kerr-Schild run sees it, if it starts at this retarded time and areal radius.
fn packet(run: &Waveforms, mode: usize, (u, r): (f64, f64)) -> Vec<Complex64> {
    at_infinity(run, mode, r - 2.0 * tortoise(r) - u, &packet_times())
}

fn exact_packet(wave: Wave, r: f64) -> Vec<Complex64> {
    packet_times().iter().map(|&u| wave.at(u, r)[0]).collect()
}

fn table(times: impl Iterator<Item = f64>, z: impl Fn(f64) -> Complex64) -> String {
    times.fold("t,z,z_im\n".into(), |text, t| text + &format!("{t},{:e},{:e}\n", z(t).re, z(t).im))
}

/// The packet at r = 20, with t = u, sampled every 0.1 and from t = 50 on every 0.4.
fn packet_table() -> String {
    let times = (0..1200).filter(|i| i % 4 == 0 || *i < 500).map(|i| f64::from(i) / 10.0);
    table(times, |u| WAVES[0].at(u, 20.0)[0])
}

const TABLE_INPUT: &str = "worldtube: {file: tube.csv, radius: 20}\nmodes: {l: 2, m: 2}\n";

#[test]
fn a_recorded_series_gives_back_the_waveform_at_null_infinity() {
    let sandbox = Sandbox::new();
    for parity in ["even", "odd"] {
        let common = format!("modes: {{l: 2, m: 0, parity: {parity}}}\n");
        let input = "initial_data: {kind: gaussian, center: 10, width: 1}\ntime: {end: 200}\n\
            output: {interval: 0.25, observers: [20, infinity]}\n";
        let full = sandbox.run("full", &(common.clone() + input), 0, "--overwrite");
        let (times, z) = (full.real("time", 0), full.master("r20", 0));
        sandbox.write("tube.csv", table(times.into_iter(), |t| z[(4.0 * t).round() as usize]));
        let input =
            "worldtube: {format: table, file: tube.csv, radius: 20}\noutput: {interval: 0.25}";
        let driven = sandbox.run("driven", &(common + input), 0, "--overwrite");
        assert_eq!(driven.real("time", 0).last(), Some(&200.0));
        let times: Vec<f64> = (-120..400).map(|i| 0.3 * f64::from(i)).collect();
        let [driven, full] = [driven, full].map(|run| at_infinity(&run, 0, 0.0, &times));
        let error = relative_error(&driven, &full);
        println!("{parity}: {error:e}");
        assert!(error < bounds::RECORDED_SERIES, "{parity}: {error:e}");
    }
}

#[test]
fn tubes_at_two_radii_give_one_waveform() {
    let sandbox = Sandbox::new();
    for slicing in [Slicing::KerrSchild, Slicing::Breathing] {
        let [near, far] = [15.0, 40.0].map(|radius| {
            let (times, file) = slicing.tube(radius);
            file.write(&sandbox.path(&format!("CceR{radius}.h5")));
            let input = format!("worldtube: {{file: CceR{radius}.h5}}\noutput: {{interval: 0.25}}");
            let run = sandbox.run("run", &input, 0, "--overwrite --set grid.cells=400");
            assert_eq!(run.0["modes"].nrows(), 24);
            WAVES.map(|wave| packet(&run, wave.column(), slicing.place(times[0], radius)))
        });
        for (wave, (near, far)) in WAVES.into_iter().zip(near.iter().zip(&far)) {
            let exact = exact_packet(wave, f64::INFINITY);
            let errors =
                [(near, far), (near, &exact), (far, &exact)].map(|(a, b)| relative_error(a, b));
            let at_tubes = relative_error(&exact_packet(wave, 15.0), &exact_packet(wave, 40.0));
            println!("l = {}: {errors:?}, at the tubes {at_tubes:e}", wave.l);
            assert!(errors.iter().all(|&error| error < bounds::TWO_TUBES), "{errors:?}");
            assert!(at_tubes > 0.1);
        }
    }
}

#[test]
fn the_exterior_may_have_any_stationary_slicing() {
    let sandbox = Sandbox::new();
    sandbox.write("tube.csv", packet_table());
    for slicing in ["schwarzschild", "painleve-gullstrand", "minimal-gauge"] {
        let input = format!("{TABLE_INPUT}background: {{slicing: {slicing}}}\n");
        let cells = if slicing == "minimal-gauge" { 60 } else { 400 };
        let options =
            format!("--overwrite --set output.observers=[20,infinity] --set grid.cells={cells}");
        let run = sandbox.run("run", &input, 0, &options);
        let origin = run.real("observers/r20/retarded_time", 0)[0];
        let found = at_infinity(&run, 0, origin, &packet_times());
        let error = relative_error(&found, &exact_packet(WAVES[0], f64::INFINITY));
        assert!(error < bounds::EXTERIOR_SLICINGS, "{slicing}: {error:e}");
    }
}

/// GR-Athena++'s files for l ≤ 3, with a restart, on a sphere whose areal radius drifts.
fn write_athena(sandbox: &Sandbox, radius: impl Fn(f64) -> f64) {
    let modes = || (2..=3).flat_map(|l| (-l..=l).map(move |m: i32| (l, m)));
    let mut header = "# 1:iter 2:time".to_owned();
    for ((l, m), k) in modes().zip((3..).step_by(2)) {
        write!(header, " {k}:l={l}-m={m}-Re {}:l={l}-m={m}-Im", k + 1).unwrap();
    }
    let diagnostic = "# 1:iter 2:time 3:SchwarzschildRradius 4:SchwarzschildMass 5:a 6:b 7:c";
    let mut texts = [header.clone(), header, diagnostic.to_owned()];
    for (row, step) in (0..200).chain(180..500).enumerate() {
        let time = f64::from(step) / 4.0;
        let (r, stale) = (radius(time), (180..200).contains(&row));
        let u = time - tortoise(r) + tortoise(radius(0.0));
        texts.iter_mut().for_each(|text| write!(text, "\n{step} {time:e} ").unwrap());
        write!(texts[2], "{r:e} 1 0 0 0 ").unwrap();
        for (odd, (l, m)) in
            [false, true].into_iter().flat_map(|odd| modes().map(move |i| (odd, i)))
        {
            let wave = WAVES.iter().find(|w| (w.l, w.m, w.odd) == (l, m.abs(), odd) && !stale);
            let z = wave.map_or(Complex64::ZERO, |wave| wave.at(u, r)[0]);
            let z = if m < 0 { z.conj() * (-1.0_f64).powi(m) } else { z };
            // Its strain is σ (Ψe + i Ψo)/r, and that of rwz −σ (Ψ − i Φ)/r.
            let z = if odd { z } else { -z };
            write!(texts[usize::from(odd)], "{:e} {:e} ", z.re, z.im).unwrap();
        }
    }
    for (name, text) in ["wave_psie", "wave_psio", "diagnostic"].iter().zip(texts) {
        sandbox.write(&format!("{name}_r49.00.txt"), text + "\n500 1.25");
    }
}

#[test]
fn the_series_of_gr_athena_drive_a_run() {
    let sandbox = Sandbox::new();
    let input = "worldtube: {file: wave_psie_r49.00.txt}\noutput: {interval: 0.25}";
    // Sliding the samples along outgoing rays would leave an error of 1e-3.
    for (drift, tolerance) in [(0.0, bounds::ATHENA_FIXED), (1.0, bounds::ATHENA_DRIFTING)] {
        write_athena(&sandbox, |time| 50.0 + drift * (0.04 * time).sin());
        let run = sandbox.run("run", input, 0, "--overwrite --set grid.cells=400");
        assert_eq!(run.0["modes"].nrows(), 14);
        for wave in &WAVES[..3] {
            let found = packet(&run, wave.column(), (0.0, 50.0));
            let error = relative_error(&found, &exact_packet(*wave, f64::INFINITY));
            println!("drift {drift}, l = {}: {error:e}", wave.l);
            assert!(error < tolerance, "drift {drift}, l = {}: {error:e}", wave.l);
        }
    }
    let refusal = |set: &str| sandbox.refuse(0, &format!("check run.yaml --set {set}"));
    assert!(refusal("worldtube.file=wave_rwz_r49.00.txt").contains("wave_rwz"));
    assert!(refusal("modes.l=4").contains("no columns for l = 4"));
    assert!(refusal("worldtube.radius=50").contains("diagnostic file gives"));
    std::fs::remove_file(sandbox.path("diagnostic_r49.00.txt")).unwrap();
    assert!(refusal("mass=1").contains("worldtube.radius: is needed"));
    sandbox.write("wave_psio_r49.00.txt", "# 1:iter 2:time 3:l=2-m=0-Re\n0 0 nan\n");
    assert!(refusal("mass=1").contains("wave_psio_r49.00.txt: line 2: column 3"));
}

#[test]
fn the_mass_is_the_files_unless_the_input_gives_one() {
    let sandbox = Sandbox::new();
    let times: Vec<f64> = (0..20).map(f64::from).collect();
    // Doubling the coordinates doubles the mass.
    let metric = Slicing::KerrSchild.metric(&[]);
    CceFile::new(&times, 30.0, |t, x| metric(t / 2.0, x / 2.0)).write(&sandbox.path("CceR30.h5"));
    sandbox.run("run", "worldtube: {file: CceR30.h5}\nmodes: {l: 2, m: 0}", 0, "");
    let resolved = std::fs::read_to_string(sandbox.path("run/input.yaml")).unwrap();
    let resolved: serde_json::Value = serde_yaml::from_str(&resolved).unwrap();
    let values = [&resolved["mass"], &resolved["grid"]["inner"], &resolved["time"]["end"]];
    assert_eq!(values.map(|value| value.as_f64().unwrap()), [2.0, 30.0, 19.0]);
    let warning = sandbox.succeed(0, "check run.yaml --set mass=1.5").stderr;
    assert!(warning.contains("its mass is 2.000000, but the run's is 1.5"), "{warning}");
    assert!(sandbox.refuse(0, "check run.yaml --set modes.l=5").contains("supports l ≤ 4"));
}

#[test]
fn data_that_start_in_mid_wave_are_switched_on_smoothly() {
    let sandbox = Sandbox::new();
    let times = (0..800).map(|i| 1000.0 + f64::from(i) / 4.0);
    // The outgoing wave of flat space, with F = exp(−i u/2).
    let wave =
        |u: f64, r: f64| Complex64::cis(-u / 2.0) * Complex64::new(3.0 / (r * r) - 0.25, -1.5 / r);
    sandbox.write("tube.csv", table(times, |t| wave(t - 1010.0, 10.0)));
    let input = "mass: 0\nworldtube: {file: tube.csv, radius: 10}\nmodes: {l: 2, m: 1}";
    let run = sandbox.run("run", input, 0, "");
    let late: Vec<f64> = (130..155).map(f64::from).collect();
    let exact: Vec<_> = late.iter().map(|&u| wave(u, f64::INFINITY)).collect();
    assert!(relative_error(&at_infinity(&run, 0, 0.0, &late), &exact) < bounds::SWITCHED_ON);
    // A jump would show as a spike in the curvature.
    let curvature = run.0["observers/infinity/psi4"].as_slice().unwrap();
    assert!(peak(curvature) < bounds::SWITCH_ON_SPIKE * peak(&curvature[curvature.len() - 100..]));
}

#[test]
fn ranks_divide_the_files_and_find_the_same_defaults_and_bits() {
    let sandbox = Sandbox::new();
    Slicing::Breathing.tube(15.0).1.write(&sandbox.path("CceR15.h5"));
    write_athena(&sandbox, |time| 50.0 + (0.04 * time).sin());
    sandbox.write("tube.csv", packet_table());
    let late = "worldtube: {file: CceR15.h5, start: 55}\ntime: {end: 20}";
    sandbox.assert_same_on_ranks(late, 3, "");
    // Some of these ranks hold no mode while the data are read, and some are far from the edge.
    let few =
        "worldtube: {file: CceR15.h5}\nmodes: {l: 2, m: 2}\ngrid: {cells: 2400}\ntime: {end: 1}";
    sandbox.assert_same_on_ranks(few, 4, "--set parallel.radial_ranks=4");
    let athena = "worldtube: {file: wave_psie_r49.00.txt, start: 50}\ntime: {end: 20}";
    sandbox.assert_same_on_ranks(athena, 4, "--set parallel.radial_ranks=2");
    sandbox.assert_same_on_ranks(TABLE_INPUT, 2, "--set parallel.radial_ranks=2");
}

#[test]
fn ranks_and_restarts_keep_the_bits_and_the_other_commands_work() {
    let sandbox = Sandbox::new();
    Slicing::Breathing.tube(15.0).1.write(&sandbox.path("CceR15.h5"));
    let input = "worldtube: {file: CceR15.h5}\nmodes: {l: 2, m: [1, 2]}\ngrid: {cells: 150}\n\
        time: {end: 110}";
    let whole = sandbox.run("whole", input, 0, "");
    sandbox.run("radial", input, 3, "--set parallel.radial_ranks=3").assert_same_bits(&whole);
    sandbox.run("parts", input, 2, "--set parallel.mode_ranks=2 --set time.end=47");
    let message = sandbox.refuse(0, "restart parts --set time.end=500");
    assert!(message.contains("last usable time is"), "{message}");
    sandbox.succeed(0, "restart parts --set time.end=110");
    sandbox.waveforms("parts").assert_same_bits(&whole);

    sandbox.succeed(0, "converge whole.yaml -o levels --levels 3 --set grid.cells=100");
    let order = sandbox.json("levels/convergence.json")["order"].as_f64().unwrap();
    println!("order {order}");
    assert!(order > bounds::DRIVEN_ORDER, "{order}");

    // A run's results do not need its data.
    std::fs::remove_file(sandbox.path("CceR15.h5")).unwrap();
    sandbox.succeed(0, "export whole --format sxs -o exported");
    sandbox.succeed(0, "report whole");
    let flux = |u: f64| -> f64 {
        WAVES[..2].iter().map(|wave| 48.0 * wave.at(u, f64::INFINITY)[1].norm_sqr()).sum()
    };
    let exact = (0..90).map(f64::from).map(flux).sum::<f64>() / (16.0 * std::f64::consts::PI);
    let energy = sandbox.json("whole/report.json")["energy"]["infinity"].as_f64().unwrap();
    assert!((energy / exact - 1.0).abs() < bounds::DRIVEN_ENERGY, "{energy:e} is not {exact:e}");
}

#[test]
fn what_the_data_cannot_support_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("tube.csv", packet_table());
    sandbox.write("short.csv", "t,z\n0,0\n1,0\n");
    let drifting = |speed: f64| {
        (0..40)
            .map(f64::from)
            .fold("t,z,r\n".to_owned(), |s, t| s + &format!("{t},0,{}\n", 20.0 + speed * t))
    };
    sandbox.write("far.csv", drifting(0.2));
    sandbox.write("fast.csv", drifting(2.0));
    sandbox.write("run.yaml", TABLE_INPUT);
    for (set, expected) in [
        ("time.end=120", "the last usable time is 119.6"),
        ("time.end=100 --set worldtube.start=30", "the last usable time is 89.6"),
        ("worldtube.start=-1", "must lie within the data"),
        ("worldtube.radius=2", "not outside the horizon"),
        ("worldtube.turn_on=-1", "worldtube.turn_on"),
        ("worldtube.m_order=ascending", "unless the format is cce"),
        ("worldtube.file=short.csv", "needs at least 12"),
        ("worldtube.file=absent.csv", "absent.csv"),
        ("worldtube={file:tube.csv}", "worldtube.radius: is needed"),
        ("worldtube={file:far.csv}", "must stay within"),
        ("worldtube={file:fast.csv}", "faster than light"),
        ("worldtube.file=far.csv", "has a column r"),
        ("modes.m=0", "z_im"),
        ("modes.l=[2,3]", "one mode"),
        ("grid.inner=19", "the worldtube lies at 20"),
        ("output.observers=[horizon]", "inside the worldtube"),
    ] {
        let message = match set.strip_prefix("worldtube={file:") {
            Some(rest) => {
                sandbox.write("other.yaml", format!("modes: {{m: 2}}\nworldtube: {{file: {rest}"));
                sandbox.refuse(0, "run other.yaml -o run")
            }
            None => sandbox.refuse(0, &format!("run run.yaml -o run --set {set}")),
        };
        assert!(message.contains(expected), "{set}: {message}");
        assert!(!sandbox.path("run").exists());
    }
    sandbox
        .write("tube.csv", table((0..40).map(|i| 3.0 * f64::from(i)), |u| WAVES[0].at(u, 20.0)[0]));
    assert!(sandbox.succeed(0, "check run.yaml").stderr.contains("too coarse"));
}

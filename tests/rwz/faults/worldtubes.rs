//! Worldtubes: their clocks, settings that their files contradict, segments, and sampling.

use std::fmt::Write;

use hdf5::types::{FixedAscii, VarLenUnicode};
use ndarray::Axis;
use num_complex::Complex64;
use rwz::{Parameters, Simulation};
use serde_json::{Value, json};

use crate::support::{Sandbox, Waveforms, interpolate, relative_error};
use crate::worldtube::cce_file::CceFile;
use crate::worldtube::solution::{Slicing, WAVES, tortoise};

/// Of the energy, which is known to six digits.
const ENERGY: f64 = 2e-6;
/// Between two runs of one problem, relative to the peak.
const SAME_WAVEFORM: f64 = 1e-6;
const SAME_TIME: f64 = 1e-9;
/// The range of a stated error over the true one.
const STATED_ERROR: [f64; 2] = [0.5, 30.0];

/// The energy of `packet` at r = 24 in l = 2, from version 0.1.0 on Kerr-Schild slices.
const PACKET_ENERGY: f64 = 0.917306;

fn packet(t: f64) -> f64 {
    (-(t - 30.0).powi(2) / 20.0).exp() * (0.8 * t).cos()
}

fn table(rows: std::ops::Range<u32>, step: f64, value: impl Fn(f64) -> String) -> String {
    let times = rows.map(|row| f64::from(row) * step);
    times.fold("t z\n".into(), |text, t| text + &format!("{t} {}\n", value(t)))
}

fn exact(t: f64) -> String {
    format!("{:e}", packet(t))
}

/// A sandbox with the packet in `tube.txt`.
fn with_packet() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("tube.txt", table(0..1200, 0.1, exact));
    sandbox
}

/// Kerr-Schild slices, whose t is Killing time over `c`.
fn rescaled(c: f64) -> Value {
    json!({"slicing": "custom", "define": {"c": c, "H": "2*M/x"}, "alpha": "c/sqrt(1 + H)",
        "beta": "c*H/(1 + H)", "gamma": "sqrt(1 + H)", "r": "x"})
}

/// `files` are in the sandbox, and `input` has the other keys.
fn start(sandbox: &Sandbox, files: &[&str], mut input: Value) -> Result<Simulation, rwz::Error> {
    input["worldtube"]["file"] = files.iter().map(|name| json!(sandbox.path(name))).collect();
    Simulation::from_yaml(&input.to_string())
}

fn run(sandbox: &Sandbox, files: &[&str], input: Value) -> Simulation {
    let mut simulation = start(sandbox, files, input).unwrap();
    simulation.run().unwrap();
    simulation
}

fn warnings(simulation: &Simulation) -> String {
    simulation.warnings().iter().map(|warning| warning.to_string() + "\n").collect()
}

#[track_caller]
fn assert_says(text: impl ToString, words: &str) {
    assert!(text.to_string().contains(words), "no `{words}` in `{}`", text.to_string());
}

fn master(simulation: &Simulation) -> Vec<Complex64> {
    simulation.waveform("infinity", "master").unwrap().iter().copied().collect()
}

#[test]
fn the_waves_and_their_retarded_time_depend_on_neither_the_slicing_nor_the_start() {
    let sandbox = with_packet();
    let found = [
        (json!("kerr-schild"), 0.0),
        (json!("painleve-gullstrand"), 7.25),
        (rescaled(1.1), 0.0),
        (rescaled(0.2), 3.0),
    ]
    .map(|(background, start)| {
        let tube = json!({"radius": 24, "start": start});
        let run =
            run(&sandbox, &["tube.txt"], json!({"worldtube": tube, "background": background}));
        let energy = run.report().unwrap()["energy"]["infinity"].as_f64().unwrap();
        assert!((energy / PACKET_ENERGY - 1.0).abs() < ENERGY, "{background}: {energy}");
        let (u, z) = (run.worldtube_retarded_times("infinity").unwrap().to_vec(), master(&run));
        (15..45).map(|t| interpolate(&u, &z, f64::from(t) - tortoise(24.0))).collect::<Vec<_>>()
    });
    // The packet peaks at t = 30 on the tube.
    assert!(crate::support::peak(&found[0][12..19]) > 0.9);
    for other in &found[1..] {
        let error = relative_error(other, &found[0]);
        assert!(error < SAME_WAVEFORM, "{error:e}");
    }
}

#[test]
fn the_switch_on_lasts_as_long_on_any_slicing() {
    let sandbox = with_packet();
    let [plain, slow] = [1.0, 0.5].map(|c| {
        let tube = json!({"radius": 24, "start": 27});
        master(&run(&sandbox, &["tube.txt"], json!({"worldtube": tube, "background": rescaled(c)})))
    });
    assert!(relative_error(&slow, &plain) < SAME_WAVEFORM);
}

#[test]
fn an_input_that_the_first_version_stored_keeps_its_clock_and_is_warned_of() {
    let sandbox = with_packet();
    let input = json!({"worldtube": {"radius": 24}, "background": rescaled(1.1)});
    let resolved = start(&sandbox, &["tube.txt"], input).unwrap().input();
    assert_eq!(Simulation::from_yaml(&resolved).unwrap().input(), resolved);
    let parameters = Parameters::from_yaml(&resolved.replace("  clock: killing\n", ""));
    let mut old = Simulation::new(&parameters).unwrap();
    old.run().unwrap();
    // Version 0.1.0 gave 0.8328.
    let energy = old.report().unwrap()["energy"]["infinity"].as_f64().unwrap();
    assert_eq!(format!("{energy:.4}"), "0.8328");
    assert_says(warnings(&old), "clock: killing");
    assert!(old.worldtube_retarded_times("infinity").is_err());
}

/// 24 rows around the peak of a known wave, on the sphere r = 15.
fn cce_tube() -> CceFile {
    let times: Vec<f64> = (0..24).map(|row| 59.0 + f64::from(row) / 4.0).collect();
    CceFile::new(&times, 15.0, Slicing::KerrSchild.metric(&WAVES))
}

fn edit(sandbox: &Sandbox, name: &str, change: impl FnOnce(&hdf5::File)) {
    let mut options = hdf5::File::with_options();
    change(
        &options
            .with_fapl(|access| access.file_locking(false))
            .open_rw(sandbox.path(name))
            .unwrap(),
    );
}

fn label<T: hdf5::H5Type>(sandbox: &Sandbox, name: &str, labels: &[T]) {
    edit(sandbox, name, |file| {
        let dataset = file.dataset("gxx.dat").unwrap();
        dataset.new_attr_builder().with_data(labels).create("Legend").unwrap();
    });
}

fn open_cce(sandbox: &Sandbox, name: &str, tube: Value) -> Result<Simulation, rwz::Error> {
    start(sandbox, &[name], json!({"worldtube": tube, "modes": {"l": 2}}))
}

#[test]
fn a_legend_in_any_spelling_tells_the_order_of_m() {
    let sandbox = Sandbox::new();
    let mut file = cce_tube().descending();
    file.legend = false;
    let labels =
        |form: &str| ["0,0", "1,1", "1,0", "1,-1"].map(|indices| form.replace('#', indices));
    file.write(&sandbox.path("aR15.h5"));
    label(&sandbox, "aR15.h5", &labels("gxx_Re(#)").map(|l| l.parse::<VarLenUnicode>().unwrap()));
    file.write(&sandbox.path("bR15.h5"));
    label(
        &sandbox,
        "bR15.h5",
        &labels("re ( # )").map(|l| FixedAscii::<40>::from_ascii(&l).unwrap()),
    );
    for name in ["aR15.h5", "bR15.h5"] {
        let simulation = open_cce(&sandbox, name, json!({})).unwrap();
        assert_says(simulation.input(), "m_order: descending");
        assert_eq!(warnings(&simulation), "");
        let refusal = open_cce(&sandbox, name, json!({"m_order": "ascending"})).unwrap_err();
        assert_says(refusal, "the file's legend says descending");
    }
}

#[test]
fn a_setting_that_breaks_einsteins_equations_is_named_with_its_right_value() {
    let sandbox = Sandbox::new();
    let mut file = cce_tube();
    file.legend = false;
    file.write(&sandbox.path("tube.h5"));
    let said = |key: &str, value: Value| {
        let mut tube = json!({"radius": 15, "m_order": "ascending"});
        tube[key] = value;
        warnings(&open_cce(&sandbox, "tube.h5", tube).unwrap())
    };
    assert_eq!(said("radius", json!(15)), "");
    for radius in [12.0, 15.3, 20.0] {
        assert_says(said("radius", json!(radius)), "with worldtube.radius 15 it would be");
    }
    assert_says(said("m_order", json!("descending")), "with worldtube.m_order ascending");
    let derivative = said("radial_derivative", json!("old-spec"));
    assert_says(derivative, "with worldtube.radial_derivative plain");

    // No setting mends time derivatives of the wrong sign.
    file.data.slice_mut(ndarray::s![20.., .., 1..]).mapv_inplace(|value| -value);
    file.write(&sandbox.path("tube.h5"));
    assert_says(said("radius", json!(15)), "check worldtube.radius");
}

#[test]
fn a_file_with_a_version_history_is_not_rescaled() {
    let sandbox = Sandbox::new();
    cce_tube().write(&sandbox.path("CceR0015.h5"));
    edit(&sandbox, "CceR0015.h5", |file| {
        file.new_dataset::<u8>().shape(1).create("VersionHist.ver").unwrap();
    });
    let old = json!({"radial_derivative": "old-spec"});
    assert_says(open_cce(&sandbox, "CceR0015.h5", old).unwrap_err(), "VersionHist.ver");
    let command = "extract CceR0015.h5 -o out.h5 --radial-derivative old-spec";
    assert_says(sandbox.refuse(0, command), "VersionHist.ver");

    // A run that began with this setting goes on.
    let stored = open_cce(&sandbox, "CceR0015.h5", json!({})).unwrap().input();
    let continued = Simulation::from_yaml(&stored.replace(": plain", ": old-spec")).unwrap();
    assert_says(warnings(&continued), "VersionHist.ver");
}

/// A series of GR-Athena++ with the packet times `size` in l = 2, m = 0.
fn athena(rows: std::ops::Range<u32>, size: f64) -> String {
    let mut text = "# 1:iter 2:time 3:l=2-m=0-Re 4:l=2-m=0-Im\n".to_owned();
    for row in rows {
        let t = f64::from(row) / 4.0;
        writeln!(text, "{row} {t:e} {:e} 0", size * packet(t)).unwrap();
    }
    text
}

#[test]
fn only_the_master_functions_of_gr_athena_are_taken() {
    let sandbox = Sandbox::new();
    let open = |base: &str, mut tube: Value| {
        let name = format!("{base}_r50.00.txt");
        sandbox.write(&name, athena(0..40, 1.0));
        tube["radius"] = json!(51);
        start(&sandbox, &[&name], json!({"worldtube": tube, "modes": {"m": 0}}))
    };
    for base in ["H", "H0", "H1", "H1dot", "H0dr", "Hdr", "rwz", "Qplus", "psie_dr", "psiedot"] {
        assert_says(open(&format!("wave_{base}"), json!({})).unwrap_err(), "no master function");
    }
    for base in ["wave_psie", "wave_psio", "wave_psie_dyn", "bbh_psio_dyn"] {
        assert_eq!(warnings(&open(base, json!({})).unwrap()), "");
    }
    for (odd, words) in [("wave_H", "no master function"), ("wave_psie", "even parity")] {
        let tube = json!({"odd": {"file": sandbox.path(&format!("{odd}_r50.00.txt"))}});
        assert_says(open("wave_psie", tube).unwrap_err(), words);
    }
}

/// A sandbox with the folders `whole`, `part-9` and `part-10`.
fn with_folders() -> Sandbox {
    let sandbox = Sandbox::new();
    for folder in ["whole", "part-9", "part-10"] {
        std::fs::create_dir(sandbox.path(folder)).unwrap();
    }
    sandbox
}

#[test]
fn segments_give_the_bits_of_one_file_in_every_format() {
    let sandbox = with_folders();
    let mut cce = cce_tube();
    let all = cce.data.clone();
    for (folder, rows) in [("whole", 0..24), ("part-9", 0..15), ("part-10", 11..24)] {
        cce.data = all.select(Axis(1), &rows.clone().collect::<Vec<_>>());
        if folder == "part-9" {
            // The next segment replaces these rows.
            cce.data.slice_mut(ndarray::s![.., 11.., 1..]).fill(f64::NAN);
        }
        cce.write(&sandbox.path(&format!("{folder}/CceR0015.h5")));
        let rows = 10 * rows.start as u32..10 * rows.end as u32;
        sandbox.write(&format!("{folder}/tube.txt"), table(rows.clone(), 0.25, exact));
        sandbox.write(&format!("{folder}/wave_psie_r15.00.txt"), athena(rows.clone(), 1.0));
        sandbox.write(&format!("{folder}/wave_psio_r15.00.txt"), athena(rows, 0.5));
    }
    for (name, m) in [("CceR0015.h5", 2), ("tube.txt", 0), ("wave_psie_r15.00.txt", 0)] {
        let found = |folders: &[&str]| {
            let files: Vec<_> = folders.iter().map(|folder| format!("{folder}/{name}")).collect();
            let input = json!({"worldtube": {"radius": 15}, "modes": {"l": 2, "m": m}});
            let run = run(&sandbox, &files.iter().map(String::as_str).collect::<Vec<_>>(), input);
            (run.slice().master, run.worldtube_retarded_times("infinity").unwrap())
        };
        let whole = found(&["whole"]);
        assert!(whole.0.iter().any(|z| z.norm() > 0.0));
        assert_eq!(found(&["part-*"]), whole, "{name}");
        assert_eq!(found(&["part-9", "part-1[0-9]"]), whole, "{name}");
    }

    sandbox.succeed(0, "extract whole/CceR0015.h5 -o whole.h5");
    sandbox.succeed(0, "extract part-10/CceR0015.h5 part-9/CceR0015.h5 -o parts.h5");
    Waveforms::read(&sandbox.path("parts.h5"))
        .assert_same_bits(&Waveforms::read(&sandbox.path("whole.h5")));
    let mixed = sandbox.refuse(0, "extract part-9/CceR0015.h5 part-9/tube.txt -o mixed.h5");
    assert_says(mixed, "tube.txt: this is no CCE worldtube file");

    let open = |files: &[&str]| start(&sandbox, files, json!({"worldtube": {"radius": 15}}));
    assert_says(open(&["*/tube.txt"]).unwrap_err(), "both begin at t = 0");
    assert_says(open(&["job-*/tube.txt"]).unwrap_err(), "no file matches");
    assert_says(open(&[]).unwrap_err(), "the list is empty");
    sandbox.write("part-10/tube.txt", table(170..240, 0.25, exact));
    assert_says(warnings(&open(&["part-*/tube.txt"]).unwrap()), "add the missing segment");
    sandbox.write("part-10/wave_psie_r30.00.txt", athena(110..240, 1.0));
    assert_says(open(&["part-*/wave_psie_*"]).unwrap_err(), "the radii 15 and 30");
    std::fs::remove_file(sandbox.path("part-10/wave_psio_r15.00.txt")).unwrap();
    assert_says(open(&["part-*/wave_psie_r15*"]).unwrap_err(), "wave_psio_r15.00.txt is missing");
}

#[test]
fn a_folder_has_the_tubes_time_and_knows_each_segment() {
    let sandbox = with_folders();
    sandbox.write("part-9/tube.txt", table(0..100, 0.25, exact));
    sandbox.write("part-10/tube.txt", table(100..300, 0.25, exact));
    let input = "mass: 2\nworldtube: {file: part-*/tube.txt, radius: 24, start: 5}\n\
        time: {end: 20}\noutput: {observers: [24, infinity]}";
    sandbox.run("run", input, 0, "");
    sandbox.succeed(0, "restart run --set time.end=30");
    let run = sandbox.waveforms("run");
    let u = run.real("observers/r24/worldtube_retarded_time", 0);
    assert_eq!(u.len(), 31);
    assert!((u[30] - (35.0 - 2.0 * tortoise(12.0))).abs() < SAME_TIME);

    // scri finds the retarded time from these, as T − r*.
    sandbox.succeed(0, "export run --format sxs -o out");
    let file = Waveforms::read(&sandbox.path("out/rhOverM_FiniteRadii_GeometricUnits.h5"));
    let column = |name: &str, column| file.real(&format!("R0024.dir/{name}.dat"), column);
    let delay = column("AverageLapse", 0)[30] - column("Y_l2_m0", 0)[30];
    assert!((delay - tortoise(12.0)).abs() < SAME_TIME);
    let values = ["ArealRadius", "AverageLapse", "CoordRadius", "InitialAdmEnergy"];
    let expected = [12.0, (1.0 - 2.0 / 12.0_f64).sqrt(), 12.0, 1.0];
    assert_eq!(values.map(|name| column(name, 1)[0]), expected);

    sandbox.write("part-9/tube.txt", table(0..100, 0.25, |_| "0".into()));
    let refusal = sandbox.refuse(0, "restart run --set time.end=40");
    assert_says(refusal, "part-9/tube.txt has changed");
}

#[test]
fn the_error_of_coarse_or_rounded_samples_is_stated() {
    let sandbox = with_packet();
    let input = json!({"worldtube": {"file": "other.txt", "radius": 24}, "modes": {"l": 3},
        "time": {"end": 100}});
    sandbox.write("run.yaml", input.to_string());
    let fine = master(&run(&sandbox, &["tube.txt"], input.clone()));
    for text in [
        table(0..150, 0.8, exact),
        table(0..100, 1.2, exact),
        table(0..400, 0.3, |t| format!("{:.5}", packet(t))),
    ] {
        sandbox.write("other.txt", text);
        let error = relative_error(&master(&run(&sandbox, &["other.txt"], input.clone())), &fine);
        let study = "converge run.yaml -o study --overwrite --levels 2 --set grid.cells=150";
        sandbox.succeed(0, study);
        let study = sandbox.json("study/convergence.json");
        let stated = study["sampling_error"].as_f64().unwrap();
        assert!(study["error"].as_f64().unwrap() >= stated, "{study}");
        println!("{stated:e} for {error:e}");
        assert!((STATED_ERROR[0]..STATED_ERROR[1]).contains(&(stated / error)));
    }
}

//! `rwz::Simulation`, as a program uses it.

use num_complex::Complex64;
use rwz::{ErrorKind, Mode, Parameters, Parity, Simulation};

use crate::support::{Sandbox, Waveforms, relative_error};

const PULSE: &str = "
modes: {l: [2, 3], m: [0, 1], parity: both}
initial_data: {amplitude: [1, 0.5]}
grid: {cells: 400}
time: {end: 120}
output: {observers: [horizon, 20, infinity]}
";

fn finished(parameters: &Parameters) -> Simulation {
    let mut simulation = Simulation::new(parameters).unwrap();
    simulation.run().unwrap();
    simulation
}

/// Every series of a run's file is in the simulation, with the same bits.
fn assert_same_series(simulation: &Simulation, file: &Waveforms) {
    let real = |series: ndarray::ArrayView1<f64>| series.iter().map(Complex64::from).collect();
    for (path, stored) in &file.0 {
        let ours: Vec<Complex64> = match path.split('/').collect::<Vec<_>>()[..] {
            ["time"] => real(simulation.times()),
            ["monitors", name] => real(simulation.monitor(name).unwrap()),
            ["observers", at, "retarded_time" | "advanced_time"] => {
                real(simulation.null_times(at).unwrap())
            }
            ["observers", at, name] => {
                simulation.waveform(at, name).unwrap().iter().copied().collect()
            }
            ["modes"] => simulation
                .modes()
                .iter()
                .flat_map(|mode| [mode.l, mode.m, mode.parity as u32])
                .map(|n| f64::from(n).into())
                .collect(),
            ["harmonics"] => simulation
                .harmonics()
                .into_iter()
                .flat_map(|(l, m)| [l as i32, m])
                .map(|n| f64::from(n).into())
                .collect(),
            _ => panic!("{path} cannot be read from a simulation"),
        };
        let bits = |z: &Complex64| [z.re, z.im].map(f64::to_bits);
        assert!(ours.iter().map(bits).eq(stored.iter().map(bits)), "{path}");
    }
}

#[test]
fn a_simulation_gives_the_bits_and_the_report_of_the_command() {
    let orbit = "{source: {kind: circular, radius: 5}, modes: {l: 2}, time: {end: 400}}";
    let precise = "{scheme: {precision: double-double}, grid: {cells: 200}, time: {end: 20}}";
    for input in [PULSE, orbit, precise] {
        let sandbox = Sandbox::new();
        let file = sandbox.run("a", input, 0, "");
        sandbox.succeed(0, "report a");
        let simulation = finished(&Parameters::from_file(sandbox.path("a.yaml")));
        assert_same_series(&simulation, &file);
        assert_eq!(simulation.report().unwrap(), sandbox.json("a/report.json"));
        let texts: Vec<String> = simulation.warnings().iter().map(ToString::to_string).collect();
        assert_eq!(sandbox.json("a/summary.json")["warnings"], serde_json::json!(texts));
    }
}

#[test]
fn typed_values_uneven_advances_and_threads_change_no_bit() {
    let whole = finished(&Parameters::from_yaml(PULSE));
    let typed = Parameters::new()
        .set("modes.l", [2, 3])
        .set("modes.m", vec![0, 1])
        .set("modes.parity", [Parity::Even, Parity::Odd])
        .set("initial_data.amplitude", [1.0, 0.5])
        .set("grid.cells", 400)
        .set("time.end", 120.0)
        .set("output.observers", ("horizon", 20, "infinity"));
    let mut pieces = Simulation::with_threads(&typed, 3).unwrap();
    assert_eq!(pieces.input(), whole.input());
    assert_eq!(pieces.report().unwrap()["status"], "running");
    for time in [0.0, 0.01, 0.01, 7.3, 60.0] {
        pieces.advance_to(time).unwrap();
        assert!((time..time + 0.5).contains(&pieces.time()));
        assert_eq!(pieces.times().len(), (pieces.time() / 0.5) as usize + 1);
    }
    pieces.run().unwrap();
    assert_eq!(pieces.slice(), whole.slice());
    assert_eq!(pieces.report().unwrap(), whole.report().unwrap());
    assert_eq!(whole.observers(), ["horizon", "r20", "infinity"]);
    assert_eq!(whole.modes()[1], Mode { l: 2, m: 0, parity: Parity::Odd });
}

#[test]
fn a_slice_holds_the_initial_data_and_later_what_the_observers_see() {
    let mut simulation = Simulation::from_yaml("initial_data: {direction: ingoing}").unwrap();
    let first = simulation.slice();
    let pulse = first.x.mapv(|x| Complex64::from(libm::exp(-0.5 * (x - 10.0) * (x - 10.0))));
    let slope = &pulse * &first.x.mapv(|x| 10.0 - x);
    // Ingoing light has dx/dt = −1 on Kerr-Schild slices, so ∂t Z = ∂x Z.
    for (field, exact) in
        [(&first.master, &pulse), (&first.master_x, &slope), (&first.master_t, &slope)]
    {
        assert!(relative_error(&field.row(0).to_vec(), &exact.to_vec()) < 1e-14);
    }
    assert_eq!([first.radius[0], *first.radius.last().unwrap()], [1.5, f64::INFINITY]);

    simulation.advance_to(70.0).unwrap();
    let (later, seen) = (simulation.slice(), simulation.waveform("infinity", "master").unwrap());
    assert_eq!(later.time, 70.0);
    let (on_slice, observed) = (later.master.last().unwrap(), seen.last().unwrap());
    assert!(observed.re.abs() > 1e-3 && (on_slice - observed).re.abs() < 1e-14);
}

#[test]
fn simulations_on_different_threads_keep_their_own_warnings() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<(Simulation, Parameters, rwz::Error, rwz::Warning, rwz::Slice)>();

    let run = |width: f64| {
        std::thread::spawn(move || {
            let pulse = Parameters::new().set("initial_data.width", width);
            finished(&pulse.set("grid.cells", 1200).set("time.end", 20))
        })
    };
    let [narrow, wide] = [run(0.05), run(1.0)].map(|thread| thread.join().unwrap());
    assert_eq!(wide.warnings(), []);
    let reported = wide.report().unwrap()["warnings"].as_array().unwrap().clone();
    let is_about_the_end = |text: &str| text.ends_with("raise time.end.");
    assert!(reported.iter().all(|text| is_about_the_end(text.as_str().unwrap())), "{reported:?}");
    let texts: Vec<String> = narrow.warnings().iter().map(ToString::to_string).collect();
    assert!(
        texts[0].starts_with("initial_data.width") && texts[1].contains("constraint"),
        "{texts:?}"
    );
    assert_eq!(narrow.report().unwrap()["warnings"][0], texts[0]);
}

#[test]
fn errors_have_a_kind_and_name_their_cause() {
    let mut simulation = Simulation::from_yaml("time: {end: 5}").unwrap();
    simulation.advance_to(2.0).unwrap();
    let errors = [
        (Simulation::from_yaml("mass: 1\ngrid: {cells: 3}").err(), "line 2: grid.cells"),
        (
            Simulation::from_yaml("mass: 1\ninitial_data: {center: -4}").err(),
            "line 2: initial_data.center",
        ),
        (Simulation::new(&Parameters::new().set("time.end", f64::NAN)).err(), "time.end"),
        (Simulation::from_yaml("time: {end: 1e12}").err(), "of memory"),
        (Simulation::with_threads(&Parameters::new(), 0).err(), "1 thread"),
        (simulation.advance_to(1.0).err(), "is at t = 2"),
        (simulation.advance_to(6.0).err(), "time.end is 5"),
        (simulation.advance_to(f64::NAN).err(), "NaN"),
        (simulation.waveform("horizon", "strain").err(), "observers/horizon/psi0"),
        (simulation.null_times("r20").err(), "observers/infinity/retarded_time"),
    ];
    for (error, cause) in errors {
        let error = error.expect(cause);
        assert_eq!(error.kind(), ErrorKind::BadInput);
        assert!(error.to_string().contains(cause), "{error}");
    }

    let mut overflowing =
        Simulation::from_yaml("{initial_data: {amplitude: 1e308}, time: {end: 5}}").unwrap();
    let error = overflowing.run().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Numerical);
    assert_eq!(overflowing.run(), Err(error));
}

#[test]
fn a_restart_keeps_the_warnings_of_an_unbroken_run() {
    let input = "{initial_data: {width: 0.05}, grid: {cells: 1200}, time: {end: 40}}";
    let sandbox = Sandbox::new();
    sandbox.run("whole", input, 0, "");
    sandbox.run("parts", input, 0, "--set time.end=20");
    sandbox.succeed(2, "restart parts --set time.end=40");
    let [whole, parts] = ["whole", "parts"]
        .map(|run| sandbox.json(&format!("{run}/summary.json"))["warnings"].clone());
    assert!(whole.as_array().unwrap().len() >= 2);
    assert_eq!(parts, whole);
}

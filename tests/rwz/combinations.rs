//! Features together: the manual's table, and the merging of their wishes.

use num_complex::Complex64;
use rwz::{Parameters, Parity, Simulation};
use serde_json::{Value, json};

use crate::support::{Sandbox, relative_error, repository};

const PAIR: &str = "initial_data: {kind: brill-lindquist, separation: 0.5, mass_ratio: 0.3}";
const ORBIT: &str = "source: {kind: circular, radius: 10, switch_on: 20}";

fn resolved(text: &str) -> Value {
    serde_yaml::from_str(&Simulation::from_yaml(text).unwrap().input()).unwrap()
}

fn table(header: &str, rows: impl Iterator<Item = Vec<f64>>) -> String {
    let line =
        |row: Vec<f64>| row.iter().map(|value| format!("{value:e} ")).collect::<String>() + "\n";
    format!("{header}\n{}", rows.map(line).collect::<String>())
}

/// Every "yes" of the table evolves, and every "no" is refused with the feature's name.
#[test]
fn the_table_of_combinations_is_true() {
    let sandbox = Sandbox::new();
    let places = || (15..=1800).map(|i| f64::from(i) / 10.0);
    let bump = |x: f64| libm::exp(-0.1 * (x - 20.0) * (x - 20.0));
    sandbox.write("data.txt", table("x z z_dot", places().map(|x| vec![x, bump(x), 0.0])));
    sandbox.write("tube.txt", table("t z", places().map(|t| vec![t, bump(t)])));
    let flat = |x: f64| [vec![x], vec![0.0; 8]].concat();
    sandbox.write("adm.txt", table("x h q K G pi_h pi_q pi_K pi_G", places().map(flat)));
    let kerr_schild = |x: f64| {
        vec![x, (1.0 + 2.0 / x).sqrt().recip(), 2.0 / (x + 2.0), (1.0 + 2.0 / x).sqrt(), x]
    };
    sandbox.write(
        "slicing.txt",
        table("x alpha beta gamma r", (30..=1200).map(|i| kerr_schild(f64::from(i) / 20.0))),
    );
    let features = [
        ("zero initial data", "initial_data", json!("zero")),
        ("a Gaussian pulse", "initial_data", json!("gaussian")),
        (
            "initial data from a file",
            "initial_data",
            json!({"kind": "table", "file": sandbox.path("data.txt")}),
        ),
        (
            "ADM initial data from a file",
            "initial_data",
            json!({"kind": "adm", "file": sandbox.path("adm.txt")}),
        ),
        (
            "a close-limit pair",
            "initial_data",
            json!({"kind": "kerr-schild-pair", "quadrupole": 0.1}),
        ),
        ("a quasinormal tone", "initial_data", json!("quasinormal")),
        ("the second order", "second_order", json!("all")),
        ("a source", "source", json!({"kind": "circular", "radius": 10})),
        ("a worldtube", "worldtube", json!({"file": sandbox.path("tube.txt"), "radius": 6})),
        ("gauge evolution", "gauge", json!({"lapse": "densitised"})),
        (
            "a tabulated slicing",
            "background",
            json!({"slicing": "table", "file": sandbox.path("slicing.txt")}),
        ),
        ("a scalar field", "field", json!("scalar")),
        ("a massive scalar field", "field", json!({"kind": "scalar", "mass": 0.2})),
        ("an electromagnetic field", "field", json!("electromagnetic")),
        ("an added potential", "potential", json!({"kind": "formula", "dv": "1/r^3"})),
    ];
    let example = std::fs::read_to_string(repository("inputs/time-dependent.yaml")).unwrap();
    let columns = [
        ("background", serde_yaml::from_str::<Value>(&example).unwrap()["background"].clone()),
        ("scheme.precision", json!("double-double")),
        ("source", json!({"kind": "circular", "radius": 10})),
        ("grid.outer_boundary", json!("null-infinity")),
        // These two share the last column.
        ("field", json!("electromagnetic")),
        ("potential", json!({"kind": "formula", "dv": "1/r^3"})),
    ];

    let manual = std::fs::read_to_string(repository("docs/input.md")).unwrap();
    for (name, key, value) in &features {
        let row =
            manual.lines().find_map(|line| line.strip_prefix(&format!("| {name} |"))).unwrap();
        let cells: Vec<&str> = row.split_terminator('|').map(str::trim).collect();
        for ((column, setting), &cell) in columns.iter().zip(cells.iter().chain(cells.last())) {
            let small = Parameters::from_yaml(
                "{modes: {l: 2, m: 0, parity: even}, grid: {cells: 400}, time: {end: 1}}",
            );
            let outcome = Simulation::new(&small.set(column, setting).set(key, value))
                .and_then(|mut it| it.run());
            match (cell, outcome) {
                ("yes", Ok(())) => {}
                ("no", Err(error)) if error.is_bad_input() && error.to_string().contains(name) => {}
                (_, outcome) => {
                    panic!("{name} with {column} is marked {cell}, but gives {outcome:?}")
                }
            }
        }
    }
}

/// The equation is linear, so data and a source together give the sum of what each gives alone.
#[test]
fn a_mode_is_kept_if_anything_excites_it() {
    let common = "background: schwarzschild\nmodes: {l: [2, 3], m: all, parity: both}\n\
        grid: {inner: -40, outer: 40, cells: 400}\ntime: {end: 80}\noutput: {interval: 1}";
    let infall = "source: {kind: plunge, radius: 20, mass: 1e-3}";
    let pair = "initial_data: {kind: bowen-york, separation: 0.5, transverse_momentum: 0.2}";
    for (data, source, kept) in
        [(PAIR, ORBIT, 8), (pair, infall, 3), ("initial_data: gaussian", ORBIT, 14)]
    {
        let [both, alone, driven] =
            [format!("{data}\n{source}"), data.into(), source.into()].map(|features| {
                let mut simulation =
                    Simulation::from_yaml(&format!("{common}\n{features}")).unwrap();
                simulation.run().map(|()| simulation).unwrap()
            });
        let master = |run: &Simulation, mode| match run.modes().binary_search(mode) {
            Ok(column) => run.waveform("infinity", "master").unwrap().column(column).to_vec(),
            Err(_) => vec![Complex64::ZERO; run.times().len()],
        };
        assert_eq!(both.modes().len(), kept, "{data}");
        assert!(driven.modes().len() < kept);
        // Without a source every chosen mode is evolved.
        for mode in alone.modes() {
            let sum: Vec<_> = master(&alone, mode)
                .iter()
                .zip(master(&driven, mode))
                .map(|(a, b)| a + b)
                .collect();
            let found = master(&both, mode);
            assert!(found == sum || relative_error(&found, &sum) < 1e-11, "{data}: {mode}");
        }
    }
}

#[test]
fn the_most_demanding_wish_wins_and_a_given_key_is_kept() {
    let [pair, orbit] = [PAIR.into(), format!("background: schwarzschild\n{ORBIT}")]
        .map(|text: String| resolved(&text));
    let both = resolved(&format!("{PAIR}\n{ORBIT}"));
    assert_eq!(
        both["modes"],
        json!({"l": [2, 3, 4, 5, 6, 7, 8], "m": "all", "parity": [Parity::Even, Parity::Odd]})
    );
    for key in ["/background", "/grid", "/output/interval"] {
        assert_eq!(both.pointer(key), pair.pointer(key), "{key}");
    }
    let end = |input: &Value| input["time"]["end"].as_f64().unwrap();
    assert!(end(&both) > end(&orbit) && end(&orbit) > end(&pair));

    let chosen = resolved(&format!("{PAIR}\n{ORBIT}\ngrid: {{cells: 999}}\nmodes: {{l: 2}}"));
    assert_eq!([&chosen["grid"]["cells"], &chosen["modes"]["l"]], [&json!(999), &json!([2])]);
}

#[test]
fn a_resolved_input_resolves_to_itself() {
    for entry in std::fs::read_dir(repository("inputs")).unwrap() {
        let once = Simulation::new(&Parameters::from_file(entry.unwrap().path())).unwrap().input();
        assert_eq!(Simulation::from_yaml(&once).unwrap().input(), once);
    }
}

#[test]
fn defaults_are_validated_like_given_values() {
    for (input, key) in [
        ("grid: {outer: 1e19, outer_boundary: absorbing}", "grid.cells"),
        ("grid: {inner: 1e15}", "grid"),
        ("{background: schwarzschild, grid: {inner: -1e12}}", "grid.cells"),
        ("mass: 1e308", "grid"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("a.yaml", input);
        let message = sandbox.refuse(0, "run a.yaml -o a");
        assert!(message.contains(key) && !sandbox.path("a").exists(), "{input}: {message}");
    }
}

#[test]
fn a_name_in_a_formula_is_no_path_and_cannot_change_in_a_restart() {
    let sandbox = Sandbox::new();
    let input = "
background: {slicing: custom, define: {file: 1, H: 2*M/x}, alpha: file/sqrt(1 + H), beta: file*H/(1 + H), gamma: sqrt(1 + H), r: x}
grid: {cells: 200}
time: {end: 2}";
    sandbox.run("a", input, 0, "");
    let message = sandbox.refuse(0, "restart a --set time.end=4 --set background.define.file=0.5");
    assert!(
        message.contains("background.define.file") && message.contains("in the run"),
        "{message}"
    );
    sandbox.succeed(0, "restart a --set time.end=4");
}

#[test]
fn a_table_never_silences_a_source_and_lends_its_mode_to_a_tube() {
    let sandbox = Sandbox::new();
    let places = || (15..=1800).map(|i| f64::from(i) / 10.0);
    sandbox
        .write("odd.txt", table("x h1 h2 pi1 pi2", places().map(|x| vec![x, 0.0, 0.0, 0.0, 0.0])));
    sandbox.write("tube.txt", table("t z", places().map(|t| vec![t, libm::sin(0.1 * t)])));
    let (data, tube) =
        ("initial_data: {kind: adm, file: odd.txt}", "worldtube: {file: tube.txt, radius: 6}");
    let check = |text: String| {
        sandbox.write("a.yaml", text + "\ntime: {end: 2}");
        Simulation::new(&Parameters::from_file(sandbox.path("a.yaml")))
    };
    let refusal = check(format!("{data}\n{ORBIT}")).unwrap_err().to_string();
    assert!(refusal.contains("the source drives none"), "{refusal}");
    assert_eq!(check(format!("{data}\n{tube}")).unwrap().modes()[0].parity, Parity::Odd);
    let narrowed = check(format!("{tube}\n{ORBIT}")).unwrap();
    assert!(narrowed.warnings()[0].to_string().contains("are left out"));

    sandbox.run("b", &format!("{tube}\n{ORBIT}\nmodes: {{m: 2}}\ntime: {{end: 2}}"), 0, "");
    assert!(sandbox.refuse(0, "run b.yaml -o b --resume --set modes.m=0").contains("modes.m"));
}

/// The layer starts beyond the tube, and the grid reaches as far as the orbit needs.
#[test]
fn a_wide_orbit_fits_outside_a_wide_tube() {
    let sandbox = Sandbox::new();
    sandbox.write("tube.txt", table("t z", (0..100).map(|t| vec![f64::from(t), 0.0])));
    let tube = json!({"file": sandbox.path("tube.txt"), "radius": 69});
    let input = resolved(
        &json!({"worldtube": tube, "source": {"kind": "circular", "radius": 100}}).to_string(),
    );
    assert_eq!([&input["grid"]["layer_start"], &input["grid"]["outer"]], [74.0, 100.0]);
}

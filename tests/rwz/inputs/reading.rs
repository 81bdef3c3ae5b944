//! What `rwz check` and `rwz::Parameters` make of keys and values.

use std::path::Path;

use rwz::{Mode, Parameters, Simulation};
use serde_json::{Value, json};

use crate::support::{Printed, Sandbox};

/// What `rwz check` prints for `text`, saved as `a.yaml`. It must exit with `code`.
#[track_caller]
fn check(text: &str, sets: &[&str], code: i32) -> Printed {
    let sandbox = Sandbox::new();
    sandbox.write("a.yaml", text);
    let mut command = sandbox.command(0, "check a.yaml");
    command.args(sets.iter().flat_map(|&set| ["--set", set]));
    Printed::expect(command.output().unwrap(), code)
}

/// The input with every default filled in.
#[track_caller]
fn resolved(text: &str, sets: &[&str]) -> Value {
    serde_yaml::from_str(&check(text, sets, 0).stdout).unwrap()
}

/// Each case is an input, its `--set`s, and the pieces of the message, separated by `…`.
#[track_caller]
fn assert_refused(cases: &[(&str, &[&str], &str)]) {
    for (text, sets, expected) in cases {
        let message = check(text, sets, 2).stderr;
        let has_all = expected.split('…').all(|piece| message.contains(piece));
        assert!(has_all, "wanted {expected:?}, got {message:?}");
    }
}

#[test]
fn other_spellings_give_the_clean_input() {
    for (clean, others) in [
        (
            "background: {slicing: kerr-schild}",
            &[
                "background: {slicing: Kerr-Schild}",
                "background: {slicing: kerr_schild}",
                "background: Kerr Schild",
            ][..],
        ),
        (
            "background: {slicing: painleve-gullstrand}",
            &[
                "background: {slicing: Painlevé-Gullstrand}",
                "background: Painleve\u{301}–Gullstrand",
            ],
        ),
        (
            "modes: {parity: [even, odd]}",
            &["modes: {parity: [polar, Axial]}", "modes: {parity: both}"],
        ),
        (
            "modes: {l: [3], parity: [odd]}",
            &["modes: {l: 3, parity: axial}", "Modes: {L: '3', Parity: ODD}"],
        ),
        (
            "modes: {l: [2, 3], parity: odd}",
            &[
                "modes:\n  l: [\n  2,\n\t3\n  ]# both\n  parity: 'odd'# it's [",
                "modes: &a {\nl: [!!int 2, 3], parity: odd\n}",
                "# title\u{2028}modes:\u{85}  l: [2, 3]\u{2029}  parity: odd",
            ],
        ),
        (
            "output: {observers: [infinity]}",
            &[
                "output: {observers: inf}",
                "output: {observers: [scri]}",
                "output: {observers: [.inf]}",
                "output: {observers: Scri+}",
            ],
        ),
        (
            "grid: {outer_boundary: null-infinity}",
            &["grid: {outer-boundary: scri}", "grid: {outer_boundary: infinity}"],
        ),
        (
            "grid: {cells: 1000}",
            &[
                "grid: {cells: 1e3}",
                "grid: {cells: 1_000}",
                "grid: {cells: '1000'}",
                "grid: {cells: 01000}",
                "grid: {cells: 1.d3}",
                "grid: {cells: +1000.0}",
            ],
        ),
        (
            "mass: 1.1",
            &[
                "mass: 1.1d0",
                "mass: 11D-1",
                "mass: \" 1.1 \"",
                "mass: 0.11*^1",
                "---\nmass: 1.1\ngrid:\n  # cells: 4\nsource:\n...\n",
            ],
        ),
        (
            "background: schwarzschild\ngrid: {inner: -20}",
            &[
                "background: schwarzschild\ngrid: {inner: −20}",
                "background: schwarzschild\ngrid: {inner: -2e1, outer: ~}",
            ],
        ),
        (
            "initial_data: {kind: gaussian, center: 3, width: 3}",
            &["initial_data: {center: &a 3, width: *a}"],
        ),
        (
            "mass: 0\nbackground: {slicing: custom, alpha: '1', beta: '0', gamma: '1.10', r: 1.1*x}",
            &["mass: 0\nbackground: {slicing: custom, alpha: 1, beta: 0, gamma: 1.10, r: 1.1*x}"],
        ),
    ] {
        let clean = resolved(clean, &[]);
        for other in others {
            assert_eq!(resolved(other, &[]), clean, "{other}");
        }
    }
}

#[test]
fn values_arrive_unchanged() {
    let text = "grid: {cells: 1_200}\noutput: {directory: 1.10, observers: [horizon, 1.25d1]}";
    let input = resolved(text, &[]);
    assert_eq!(input["grid"]["cells"], 1200);
    assert_eq!(input["output"]["directory"], "1.10");
    assert_eq!(input["output"]["observers"], json!(["horizon", 12.5]));
}

#[test]
fn wall_times_have_slurms_forms() {
    for (text, hours_minutes_seconds) in [
        ("30", "00:30:00"),
        ("30:15", "00:30:15"),
        ("1:30:15", "01:30:15"),
        ("2-12", "60:00:00"),
        ("1-0:01", "24:01:00"),
        ("1-01:01:01", "25:01:01"),
        ("00:00:00.25", "00:00:0.25"),
    ] {
        let printed = check(&format!("checkpoint:\n  wall_interval: {text}"), &[], 0).stdout;
        let input: Value = serde_yaml::from_str(&printed).unwrap();
        assert_eq!(input["checkpoint"]["wall_interval"], hours_minutes_seconds, "{text}");
        assert_eq!(resolved(&printed, &[]), input);
    }
    for text in ["", "1.5", "-5", "1:2:3:4", "1-", "30m", "1::2", "1e3", "nan"] {
        let input = format!("checkpoint: {{wall_interval: '{text}'}}");
        assert_refused(&[(&input, &[], "expected a wall time")]);
    }
}

#[test]
fn sets_replace_add_and_remove_keys() {
    let text = "grid:\n  cells: 10\n  inner: 1\nmodes: {l: {min: 2, max: 3}}\ntime:\n";
    let sets = [
        "grid.cells=4e3",
        "grid.inner=null",
        "modes.l=[2,5]",
        "time.end=3",
        "initial_data.center=7",
    ];
    let expected =
        "{grid: {cells: 4000}, modes: {l: [2, 5]}, time: {end: 3}, initial_data: {center: 7}}";
    assert_eq!(resolved(text, &sets), resolved(expected, &[]));
}

#[test]
fn typed_values_act_as_sets() {
    let input = |parameters: Parameters| -> Value {
        serde_yaml::from_str(&Simulation::new(&parameters).unwrap().input()).unwrap()
    };
    let text = "grid: {cells: 100, inner: 1}";
    let parameters = Parameters::from_yaml(text)
        .set("grid", json!({"inner": 1}))
        .set("output.observers", [20.0, f64::INFINITY])
        .set("output.directory", "null")
        .set("initial_data", json!({"kind": "gaussian", "center": 7}));
    let sets = [
        "grid.cells=null",
        "output={observers: [20, infinity], directory: 'null'}",
        "initial_data={kind: gaussian, center: 7}",
    ];
    assert_eq!(input(parameters), resolved(text, &sets));
    assert_eq!(input(Parameters::new().set("output.directory", "out/a")), resolved("{}", &[]));
}

#[test]
fn a_typed_path_is_relative_to_the_working_directory() {
    let sandbox = Sandbox::new();
    sandbox.write("a.yaml", "mass: 1");
    let table = json!({"kind": "table", "file": Path::new("absent.csv")});
    let parameters = Parameters::from_file(sandbox.path("a.yaml")).set("initial_data", table);
    let message = Simulation::new(&parameters).unwrap_err().to_string();
    let path = std::env::current_dir().unwrap().join("absent.csv");
    assert!(message.contains(path.to_str().unwrap()), "{message}");
}

#[test]
fn bad_parameters_are_named() {
    let new = Parameters::new;
    for (parameters, expected) in [
        (new().set("time.end", f64::NAN), "time.end: expected a finite number"),
        (new().set("time.end", f64::INFINITY), "time.end: expected a finite number"),
        (new().set("time", json!({"end": f64::NAN})), "set(\"time\"): the value contains a null"),
        (new().set("mass", json!(f64::NAN)), "set(\"mass\"): the value contains a null"),
        (new().set("mass", None::<f64>), "set(\"mass\"): the value contains a null"),
        (new().set("grid.cels", 40), "grid.cels: unknown key; did you mean `cells`?"),
        (Parameters::from_file("absent.yaml"), "absent.yaml: cannot read"),
    ] {
        let message = Simulation::new(&parameters).unwrap_err().to_string();
        assert!(message.contains(expected) && !message.contains("--set"), "{message}");
    }
}

#[test]
fn bad_keys_are_named_with_their_place() {
    assert_refused(&[
        (
            "mass: 1\n\ngrid:\n  inner: 1\n  cels: 4\n",
            &[],
            "a.yaml, line 5: grid.cels: unknown key…did you mean `cells`?",
        ),
        ("mass: 1\ncells: 4\n", &[], "line 2…under `grid:`"),
        ("grid:\n  cells: 4\n  mass: 1\n", &[], "line 3…at the top level"),
        ("grid.cells: 4\n", &[], "`grid: {cells: "),
        ("grid:\n  cells:4\n", &[], "line 2…a space after the colon"),
        ("initial_data:\n  kind: gaussian\n  centre: 4\n", &[], "line 3…did you mean `center`?"),
        (
            "grid:\n  cells: 4\n  inner: 1\n  cells: 5\n",
            &[],
            "line 4: grid.cells: duplicate key…line 2",
        ),
        ("grid: {layer_start: 4}\nGrid: {}\n", &[], "line 2: grid: duplicate key"),
        (
            "initial_data:\n  kind: misner\n  mu0: 1\n  width: 2\n",
            &[],
            "line 4: initial_data.width…no effect with kind: misner…gaussian",
        ),
        (
            "background:\n  slicing: kerr-schild\n  alpha: 1\n",
            &[],
            "line 3: background.alpha…no effect…custom",
        ),
        ("mass: 1\ninitial_data:\n  kind: table\n", &[], "line 3: initial_data.file…missing"),
        ("source: {radius: 10}", &[], "source.kind…missing…circular"),
        ("modes: {l: {min: 2, max: 4, step: 2}}", &[], "modes.l.step: unknown key"),
        ("mass: 1", &["grid.cels=4"], "--set grid.cels=4: grid.cels…`cells`"),
        ("mass: 1", &["grid.cells"], "--set grid.cells: expected a dotted key and a value"),
        ("mass: 1", &["grid.cells="], "the value is missing"),
        ("modes: {l: 2}", &["modes.l.max=4"], "modes.l is not a section"),
    ]);
}

#[test]
fn bad_values_are_named_with_what_would_work() {
    assert_refused(&[
        ("mass: 1\nscheme:\n  order: 5\n", &[], "a.yaml, line 3: scheme.order: 5…2, 4, 6 or 8"),
        ("scheme:\n  order: 4\n", &["scheme.order=5"], "--set scheme.order=5: scheme.order: 5"),
        ("background: {slicing: kerr-shild}", &[], "did you mean `kerr-schild`?"),
        ("grid: {cells: 10.5}", &[], "a whole number, not `10.5`"),
        ("grid: {cells: -4}", &[], "-4 is negative"),
        ("grid: {cells: 0}", &[], "at least 20"),
        ("grid:\n  cells:\n", &[], "line 2…the value is missing"),
        ("grid: {inner: 3, outer: 2}", &[], "grid.outer…above grid.inner = 3"),
        ("mass: 1,5", &[], "`1,5`…decimals with a point"),
        ("mass: .nan", &[], "a finite number"),
        ("mass: 1e999", &[], "a finite number"),
        ("mass: -1", &[], "at least 0"),
        ("time: {end: 100M}", &[], "units of `mass`"),
        ("modes: {l: [1, 2]}", &[], "modes.l: l = 1 does not radiate"),
        ("modes: {l: [2, 2]}", &[], "2 is listed twice"),
        ("modes: {m: -2}", &[], "modes.m…conj"),
        ("modes: {parity: [odd, axial]}", &[], "odd is listed twice"),
        ("output: {observers: [20, 2e1]}", &[], "20 is listed twice"),
        ("output: {observers: [-inf]}", &[], "not `-inf`"),
        ("initial_data: {amplitude: [1, 2, 3]}", &[], "a list of 2"),
        ("checkpoint: {wall_interval: 2h}", &[], "HH:MM:SS"),
        ("grid:\n\tcells: 4\n", &[], "line 2…not tabs"),
        ("mass: 1\n---\nmass: 2\n", &[], "more than one document"),
        ("mass: !big 1", &[], "without a `!` tag"),
        ("```yaml\nmass: 1\n```\n", &[], "Markdown fence"),
        ("modes:\n  l: [2, 3\n  m: 0\n", &[], "line 3…bracket in line 2"),
        ("grid:\n  inner 1\n  cells: 4\n", &[], "line 3…has a colon"),
        ("output: {directory: \"C:\\dir\"}", &[], "single quotes"),
        ("# nothing\n", &[], "the input is empty"),
    ]);
}

#[test]
fn a_typo_in_a_formula_is_shown_with_its_position() {
    let refusal = |r: &str| {
        let slicing = json!({"slicing": "custom", "alpha": 1, "beta": 0, "gamma": 1, "r": r});
        Simulation::new(&Parameters::new().set("background", slicing)).unwrap_err().to_string()
    };
    assert_eq!(
        refusal("1/sqr(1 + x)"),
        "set(\"background\"): background.r: unknown function sqr (did you mean sqrt?) \
         at character 3\n    1/sqr(1 + x)\n      ^"
    );
    let cases = [
        ("2*m/x", "did you mean M?) at character 3"),
        ("2*M/r", "unknown name r (known here: t, x, M, pi) at character 5"),
        ("2 M", "expected an operator (+ - * / ^) but found 'M' at character 3"),
        ("1 + (x*(2 - t)", "never closed at character 5"),
        ("x)", "closes nothing at character 2"),
        ("x − ", "found the end at character 5"),
        ("sin x", "expected ( after sin"),
        ("1e999", "too large"),
    ];
    for (text, expected) in cases {
        assert!(refusal(text).contains(expected), "{}", refusal(text));
    }
}

#[test]
fn inputs_past_a_limit_are_refused() {
    let nested_aliases: String =
        (1..20).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}]\n", n - 1)).collect();
    let repeat = |item: &str, times| format!("a: &a {item}\nb: [{}]", "*a,".repeat(times));
    assert_refused(&[
        (&"[".repeat(1 << 20), &[], "limit of 32"),
        (&"- ".repeat(1000), &[], "limit of 32"),
        ("a: &a [*a]", &[], "limit of 32"),
        (&format!("a0: &a0 1\n{nested_aliases}"), &[], "aliases"),
        (
            &repeat(&format!("[{}]", "1,".repeat(2000)), 2000),
            &[],
            "limit of 100000 keys and values",
        ),
        (&repeat(&"x".repeat(100_000), 10_000), &[], "aliases expand"),
        ("mass: 1", &["grid.cells=10000000000000"], "grid.cells…limit of 1000000000000"),
        ("mass: 1", &["grid.cells=1e300"], "grid.cells…limit"),
        ("modes: {l: {min: 2, max: 2000000000}}", &[], "modes.l…limit of 1000"),
        ("modes: {m: {min: 0, max: 4000000000}}", &[], "modes.m…limit of 1000"),
    ]);
}

/// Found by fuzzing: the parser's message repeated the key once for each level.
#[test]
fn a_recursive_alias_under_a_long_key_gives_a_short_message() {
    let message = check(&format!("a: &a [{}: *a]", "ÿ".repeat(200)), &[], 2).stderr;
    assert!(message.contains("limit of 32") && message.chars().count() < 300, "{message}");
}

#[test]
fn modes_expand_in_order() {
    let expand = |modes: &str, source: &str| {
        let text = format!("modes: {modes}\nsource: {source}");
        let label = |mode: &Mode| format!("{}{}{} ", mode.l, mode.m, mode.parity);
        match Simulation::from_yaml(&text) {
            Ok(simulation) => simulation.modes().iter().map(label).collect(),
            Err(error) => error.to_string(),
        }
    };
    let (none, orbit) = ("null", "{kind: circular, radius: 10}");
    let unsorted = "{l: [3, 2], m: [3, 1], parity: [odd, even]}";
    assert_eq!(expand("{}", none), "20even ");
    assert_eq!(expand(unsorted, none), "21even 21odd 31even 31odd 33even 33odd ");
    assert_eq!(expand(unsorted, orbit), "21odd 31even 33even ");
    assert_eq!(expand("{m: all, parity: odd}", none), "20odd 21odd 22odd ");
    assert!(expand("{m: 3}", none).contains("m = 3 is above the largest l"));
    assert!(expand("{l: 2, m: 1, parity: even}", orbit).contains("none of the chosen modes"));
    assert!(expand("{l: {min: 2, max: 1000}, m: all}", none).contains("limit of 100000"));
}

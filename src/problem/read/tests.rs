use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use crate::Parameters;
use crate::error::Error;
use crate::input::WallTime;
use crate::input::properties::{edited, finite, jumble, seeded};
use crate::problem::Input;
use crate::solver::ObserverInput;

fn read(text: &str, sets: &[&str]) -> Result<Input, String> {
    let sets: Vec<String> = sets.iter().map(|set| set.to_string()).collect();
    let parsed = Input::parse(text, "a.yaml", Path::new("/data"), &sets);
    parsed.map(|(input, _)| input).map_err(|error| {
        assert_eq!(error.exit_code(), 2, "{error}");
        error.to_string()
    })
}

/// Each case is an input, its `--set`s, and the pieces of the message, separated by `…`.
#[track_caller]
fn assert_refused(cases: &[(&str, &[&str], &str)]) {
    let wrong = cases.iter().filter_map(|(text, sets, expected)| match read(text, sets) {
        Err(message) if expected.split('…').all(|piece| message.contains(piece)) => None,
        outcome => Some(format!("wanted {expected:?}, got {:?}", outcome.map(|_| "success"))),
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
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
        ("grid: {inner: -20}", &["grid: {inner: −20}", "grid: {inner: -2e1, outer: ~}"]),
        (
            "initial_data: {kind: gaussian, center: 3, width: 3}",
            &["initial_data: {center: &a 3, width: *a}"],
        ),
        (
            "initial_data: {kind: table, file: /data/a.csv}",
            &["initial_data: {kind: table, file: a.csv}"],
        ),
        (
            "background: {slicing: custom, alpha: '1', beta: '0', gamma: '1.10', r: x}",
            &["background: {slicing: custom, alpha: 1, beta: 0, gamma: 1.10, r: x}"],
        ),
    ] {
        for other in others {
            assert_eq!(read(other, &[]), Ok(read(clean, &[]).unwrap()), "{other}");
        }
    }
}

#[test]
fn values_arrive_unchanged() {
    let input =
        read("grid: {cells: 1_200}\noutput: {directory: 1.10, observers: [horizon, 1.25d1]}", &[])
            .unwrap();
    assert_eq!(input.grid.cells, Some(1200));
    assert_eq!(input.output.directory, Some("1.10".into()));
    assert_eq!(
        input.output.observers,
        Some(vec![ObserverInput::Horizon, ObserverInput::Radius(12.5)])
    );
}

#[test]
fn wall_times_have_slurms_forms() {
    for (text, seconds) in [
        ("30", 1800.0),
        ("30:15", 1815.0),
        ("1:30:15", 5415.0),
        ("2-12", 216_000.0),
        ("1-0:01", 86460.0),
        ("1-01:01:01", 90061.0),
        ("00:00:00.25", 0.25),
    ] {
        let input = read(&format!("checkpoint:\n  wall_interval: {text}"), &[]).unwrap();
        assert_eq!(input.checkpoint.wall_interval, WallTime(seconds), "{text}");
        assert_eq!(read(&input.to_yaml(), &[]), Ok(input));
    }
    for text in ["", "1.5", "-5", "1:2:3:4", "1-", "30m", "1::2", "1e3", "nan"] {
        assert!(text.parse::<WallTime>().is_err(), "{text}");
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
    assert_eq!(read(text, &sets), Ok(read(expected, &[]).unwrap()));
}

#[test]
fn files_are_relative_to_the_input_and_in_a_set_to_the_working_directory() {
    let text =
        "initial_data: {kind: table, file: a.csv}\nbackground: {slicing: table, file: b.csv}";
    let input = read(text, &["background.file=c.csv"]).unwrap();
    let mut seen = Vec::new();
    let moved = input.map_files(|key, path| {
        seen.push((key.to_owned(), path.to_owned()));
        Ok(Path::new("/run").join(key))
    });
    let here = std::env::current_dir().unwrap();
    assert_eq!(
        seen,
        [
            ("background.file".into(), here.join("c.csv")),
            ("initial_data.file".into(), "/data/a.csv".into())
        ]
    );
    let sets = ["background.file=/run/background.file", "initial_data.file=/run/initial_data.file"];
    assert_eq!(moved.unwrap(), read(text, &sets).unwrap());
}

#[test]
fn only_the_type_of_a_key_makes_it_a_path() {
    let text =
        "background: {slicing: custom, define: {file: x}, alpha: 1, beta: 0, gamma: 1, r: file}";
    let mut input = read(text, &[]).unwrap();
    assert!(input.to_yaml().contains("file: x\n"));
    input.output.directory = Some(OsStr::from_bytes(b"\xff").into());
    assert_eq!(input.map_files(|key, _| panic!("{key} is no path")), Ok(input));
}

#[test]
fn typed_values_act_as_sets() {
    let text = "grid: {cells: 100, inner: 1}";
    let parameters = Parameters::from_yaml(text)
        .set("grid.cells", None::<u64>)
        .set("output.observers", [20.0, f64::INFINITY])
        .set("output.directory", "null")
        .set("initial_data", json!({"kind": "table", "file": Path::new("a.csv")}));
    let sets = [
        "grid.cells=null",
        "output={observers: [20, infinity], directory: 'null'}",
        "initial_data={kind: table, file: a.csv}",
    ];
    assert_eq!(parameters.read().unwrap().0, read(text, &sets).unwrap());

    let new = Parameters::new;
    assert_eq!(new().read().unwrap().0, Input::default());
    for (parameters, expected) in [
        (new().set("time.end", f64::NAN), "time.end: expected a finite number"),
        (new().set("time.end", f64::INFINITY), "time.end: expected a finite number"),
        (new().set("time", json!({"end": f64::NAN})), "set(\"time\"): the value contains a null"),
        (new().set("grid.cels", 40), "grid.cels: unknown key; did you mean `cells`?"),
        (Parameters::from_file("absent.yaml"), "absent.yaml: cannot read"),
    ] {
        let message = parameters.read().unwrap_err().to_string();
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
    let message = read(&format!("a: &a [{}: *a]", "ÿ".repeat(200)), &[]).unwrap_err();
    assert!(message.contains("limit of 32") && message.chars().count() < 300, "{message}");
}

#[test]
fn modes_expand_in_order() {
    let expand = |modes: &str| {
        let modes = read(&format!("modes: {modes}"), &[]).unwrap().modes;
        let lowest = crate::feature::ModeChoice::only(crate::equations::equation().lowest_mode());
        let modes = modes.or(lowest).expand(|mode, _| mode.l != 4);
        let labels = |modes: Vec<crate::physics::Mode>| {
            modes.iter().map(|m| format!("{}{}{} ", m.l, m.m, m.parity)).collect()
        };
        modes.map_or_else(|error| error.to_string(), labels)
    };
    assert_eq!(expand("{}"), "20even ");
    assert_eq!(
        expand("{l: [3, 2, 4], m: [3, 1], parity: [odd, even]}"),
        "21even 21odd 31even 31odd 33even 33odd "
    );
    assert_eq!(expand("{m: all, parity: odd}"), "20odd 21odd 22odd ");
    assert!(expand("{m: 3}").contains("m = 3 is above the largest l"));
    assert!(expand("{l: 4}").contains("none of the chosen modes"));
    assert!(expand("{l: {min: 2, max: 1000}, m: all}").contains("limit of 100000"));
}

#[test]
fn later_errors_find_their_place() {
    let text = "mass: 1\ngrid:\n  inner: 1\nmodes:\n  l: 2\n";
    let sets = ["modes.m=1".to_owned(), "time.end=4".to_owned()];
    let (_, origins) = Input::parse(text, "a.yaml", Path::new(""), &sets).unwrap();
    for (key, place) in [
        ("grid.inner", "a.yaml, line 3"),
        ("grid.outer", "a.yaml, line 2"),
        ("modes", "--set modes.m=1"),
        ("time.step", "a.yaml"),
        ("scheme.cfl", "a.yaml"),
    ] {
        assert_eq!(
            origins.locate(Error::key(key, "bad")).to_string(),
            format!("{place}: {key}: bad")
        );
    }
}

const INPUTS: [&str; 4] = [
    "mass: 1.0\nbackground:\n  slicing: kerr-schild\ngrid:\n  inner: 1.5\n  cells: 1200\nmodes:\n  l: [2, 3]\n  m: all\n  parity: [even, odd]\n",
    "initial_data: {kind: gaussian, amplitude: [1, 2]}\noutput:\n  directory: out\n  observers: [horizon, 20, infinity]\ncheckpoint: {wall_interval: \"1-00:30\"}\n",
    "background:\n  slicing: custom\n  define: {H: 2*M/x}\n  alpha: 1/sqrt(1 + H)\n  beta: 0\n  gamma: &a 1\n  r: *a\n",
    "source: {kind: circular, radius: 10}\nworldtube: {file: a.csv}\nmodes: {l: {min: 2, max: 4}}\nparallel: {mode_ranks: auto}\n",
];

/// An input is refused as bad input, or else comes back from its own YAML unchanged.
fn check_input(text: &str, sets: &[String]) -> Result<(), TestCaseError> {
    match Input::parse(text, "a.yaml", Path::new("/"), sets) {
        Ok((input, _)) => {
            let again = Input::parse(&input.to_yaml(), "b.yaml", Path::new("/"), &[]);
            let again = again.map(|(input, _)| input.to_yaml());
            prop_assert_eq!(again, Ok(input.to_yaml()));
        }
        Err(error) => {
            let message = error.to_string();
            prop_assert!(
                message.starts_with("a.yaml") || message.starts_with("--set"),
                "{message}"
            );
            prop_assert_eq!(error.exit_code(), 2);
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_input_panics(text in prop_oneof![4 => edited(&INPUTS), 1 => jumble()]) {
        check_input(&text, &[])?;
    }

    #[test]
    fn no_set_panics(
        text in select(&INPUTS[..]),
        key in prop_oneof![
            select(&["mass", "grid", "modes.l", "modes.l.max", "output.directory", "background.r",
                "background.define.H", "initial_data.kind", "checkpoint.wall_interval"][..])
                .prop_map(String::from),
            jumble(),
        ],
        value in jumble(),
    ) {
        check_input(text, &[format!("{key}={value}")])?;
    }

    #[test]
    fn an_input_keeps_every_bit(inner in finite(), seconds in 0.0..1e6_f64) {
        let mut input = Input::default();
        input.grid.inner = Some(inner);
        input.checkpoint.wall_interval = WallTime(seconds);
        let (again, _) = Input::parse(&input.to_yaml(), "a.yaml", Path::new("/"), &[]).unwrap();
        prop_assert_eq!(again.grid.inner.map(f64::to_bits), Some(inner.to_bits()));
        prop_assert_eq!(again, input);
        let (typed, _) = Parameters::new().set("grid.inner", inner).read().unwrap();
        prop_assert_eq!(typed.grid.inner.map(f64::to_bits), Some(inner.to_bits()));
    }
}

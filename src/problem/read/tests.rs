use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::select;

use crate::error::Error;
use crate::input::properties::{edited, finite, jumble, seeded};
use crate::input::{InputText, Override, WallTime};
use crate::problem::Input;

fn read(text: &str, sets: &[&str]) -> Input {
    let sets: Vec<String> = sets.iter().map(|set| set.to_string()).collect();
    Input::parse(text, "a.yaml", Path::new("/data"), &sets).unwrap().0
}

#[test]
fn files_are_relative_to_the_input_and_in_a_set_to_the_working_directory() {
    let text =
        "initial_data: {kind: table, file: a.csv}\nbackground: {slicing: table, file: b.csv}";
    let input = read(text, &["background.file=c.csv"]);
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
    assert_eq!(moved.unwrap(), read(text, &sets));
}

#[test]
fn only_the_type_of_a_key_makes_it_a_path() {
    let text =
        "background: {slicing: custom, define: {file: x}, alpha: 1, beta: 0, gamma: 1, r: file}";
    let mut input = read(text, &[]);
    assert!(input.to_yaml().contains("file: x\n"));
    input.output.directory = Some(OsStr::from_bytes(b"\xff").into());
    assert_eq!(input.map_files(|key, _| panic!("{key} is no path")), Ok(input));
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
        let set = Override::typed("grid.inner", inner);
        let (typed, _) = Input::read(&InputText::new("{}", "a.yaml"), &[set]).unwrap();
        prop_assert_eq!(typed.grid.inner.map(f64::to_bits), Some(inner.to_bits()));
    }
}

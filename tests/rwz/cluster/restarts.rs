//! Continuing a run: what may change, and what may not.

use std::fmt::Write;
use std::fs;

use super::*;
use crate::support::{relative_error, repository};

#[test]
fn a_run_on_four_ranks_continues_on_three_to_a_later_end() {
    let sandbox = Sandbox::new();
    sandbox.run("whole", SMALL, 0, "");
    sandbox.run("parts", SMALL, 4, "--set time.end=17 --set parallel.radial_ranks=2");
    sandbox.succeed(3, "restart parts --set time.end=40");
    assert_eq!(sandbox.summary("parts")["ranks"], 3);
    assert_ne!(sandbox.summary("parts")["first_step"], 0);
    sandbox.assert_same_run("parts", "whole");
}

#[test]
fn resume_starts_then_continues_then_has_nothing_to_do() {
    let sandbox = Sandbox::new();
    sandbox.run("whole", SMALL, 0, "");
    sandbox.run("parts", SMALL, 0, "--resume --set time.end=20");
    sandbox.run("parts", SMALL, 0, "--resume --threads 2 --set checkpoint.keep=1");
    assert_eq!(sandbox.checkpoints("parts").len(), 1);
    let summary = sandbox.summary("parts");
    assert_ne!(summary["first_step"], 0);
    sandbox.run("parts", SMALL, 0, "--resume");
    assert_eq!(sandbox.summary("parts"), summary);
    sandbox.assert_same_run("parts", "whole");
}

#[test]
fn changes_of_the_problem_are_refused_with_both_values() {
    let sandbox = Sandbox::new();
    sandbox.run("a", SMALL, 0, "");
    let before = sandbox.contents("a");
    for (change, words) in [
        ("grid.cells=600", &["grid.cells", "600", "300"][..]),
        ("scheme.dissipation=0.2", &["scheme.dissipation", "0.2", "0.1"]),
        ("initial_data.width=2.5", &["initial_data.width", "2.5", "3"]),
        ("time.end=30", &["time.end", "30", "40"]),
    ] {
        for command in ["restart a", "run a.yaml -o a --resume"] {
            assert_one_error(&sandbox.refuse(0, &format!("{command} --set {change}")), words);
        }
    }
    assert_one_error(&sandbox.refuse(0, "restart a --set output.directory=b"), &["directory"]);
    assert!(sandbox.contents("a") == before);

    let stored = fs::read_to_string(sandbox.path("a/input.yaml")).unwrap();
    sandbox.write("a/input.yaml", stored.replace("width: 3.0", "width: 4.0"));
    assert_one_error(&sandbox.refuse(0, "restart a"), &["initial_data.width", "4.0", "3.0"]);
}

fn table(header: &str, row: impl Fn(f64) -> String) -> String {
    (0..=400).map(|i| 1.0 + 0.1 * f64::from(i)).fold(format!("{header}\n"), |mut text, x| {
        writeln!(text, "{x},{}", row(x)).unwrap();
        text
    })
}

#[test]
fn a_moved_run_finds_its_data_files_and_notices_changes() {
    let input = "
background: {slicing: table, file: slicing.csv}
grid: {inner: 1.8, outer: 40, cells: 200, outer_boundary: absorbing}
initial_data: {kind: table, file: pulse.csv}
time: {end: 20}
output: {observers: [20]}
";
    let slicing = table("x,alpha,beta,gamma,r", |x| format!("1,{},1,{x}", (2.0 / x).sqrt()));
    let pulse = table("x,z,z_dot", |x| format!("{},0", (-(x - 20.0).powi(2) / 8.0).exp()));
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("old")).unwrap();
    sandbox.write("old/slicing.csv", &slicing);
    sandbox.write("old/pulse.csv", &pulse);
    sandbox.write("old/a.yaml", input);
    sandbox.succeed(0, "run old/a.yaml -o whole");
    sandbox.succeed(0, "run old/a.yaml -o old/a --set time.end=5");

    sandbox.write("old/pulse.csv", pulse.replace(",0\n", ",1\n"));
    let message = sandbox.refuse(0, "run old/a.yaml -o old/a --resume");
    assert_one_error(&message, &["initial_data.file", "pulse.csv has changed"]);
    fs::remove_file(sandbox.path("old/pulse.csv")).unwrap();
    fs::rename(sandbox.path("old"), sandbox.path("new")).unwrap();
    let mut inside = sandbox.command(0, "restart . --set time.end=10");
    Printed::expect(inside.current_dir(sandbox.path("new/a")).output().unwrap(), 0);

    sandbox.write("new/slicing.csv", slicing.clone() + "41.1,1,0.22059411585566044,1,41.1\n");
    let message = sandbox.refuse(0, "restart new/a --set time.end=20");
    assert_one_error(&message, &["background.file", "slicing.csv has changed"]);
    sandbox.write("new/slicing.csv", slicing);
    fs::remove_file(sandbox.path("new/a/input.yaml")).unwrap();
    sandbox.succeed(0, "restart new/a --set time.end=20");
    sandbox.assert_same_run("new/a", "whole");
}

/// The checkpoint and the waveforms of a small run to t = 10, as version 0.1.0 wrote them.
fn format_1() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(repository("tests/fixtures/format-1").to_str().unwrap(), "old");
    sandbox
}

#[test]
fn files_of_format_1_are_continued() {
    let sandbox = format_1();
    let stored = sandbox.waveforms("old").master("r20", 1);
    sandbox.succeed(0, "restart old --set time.end=30");
    sandbox.succeed(0, "run old/input.yaml -o new");
    let [old, new] = ["old", "new"].map(|run| sandbox.waveforms(run).master("r20", 1));
    assert_eq!(old[..stored.len()], stored);
    assert!(old.len() > stored.len() && relative_error(&old, &new) < bounds::CONTINUED_AGAINST_NEW);
}

#[test]
fn a_newer_format_is_refused_by_name() {
    let sandbox = format_1();
    let checkpoint = sandbox.checkpoints("old").remove(0);
    for (path, command) in [("old/waveforms.h5", "report old"), (&checkpoint, "restart old")] {
        let options = hdf5::File::with_options().with_fapl(|p| p.file_locking(false)).clone();
        let file = options.open_rw(sandbox.path(path)).unwrap();
        file.attr("rwz_format").unwrap().write_scalar(&3).unwrap();
        file.close().unwrap();
        assert_one_error(&sandbox.refuse(0, command), &[path, "rwz_format is 3"]);
    }
}

//! Slicings that are wrong are refused, with the cause and the place.

use super::table;
use crate::support::{Sandbox, repository};

const KERR_SCHILD: &str = "background:
  slicing: custom
  define:
    H: 2*M/x
  alpha: 1/sqrt(1 + H)
  beta: H/(1 + H)
  gamma: sqrt(1 + H)
  r: x
";

/// Runs `input` with each case's `--set`s. It must be refused, with all the case's words.
#[track_caller]
fn assert_refused(sandbox: &Sandbox, input: &str, cases: &[(&str, &[&str])]) {
    sandbox.write("in.yaml", input);
    for (sets, words) in cases {
        let options: Vec<_> = sets.split_whitespace().map(|set| format!("--set {set}")).collect();
        let message = sandbox.refuse(0, &format!("run in.yaml -o out {}", options.join(" ")));
        assert!(words.iter().all(|word| message.contains(word)), "{sets}: {message}");
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn a_typo_is_shown_with_its_line_and_position() {
    let words =
        ["in.yaml, line 7", "background.gamma", "character 10", "sqrt(1 + h)\n             ^"];
    let input = KERR_SCHILD.replace("gamma: sqrt(1 + H)", "gamma: sqrt(1 + h)");
    assert_refused(&Sandbox::new(), &input, &[("", &words)]);
    let input = KERR_SCHILD.replace("2*M/x", "2M/x");
    assert_refused(&Sandbox::new(), &input, &[("", &["in.yaml, line 4", "background.define.H"])]);
}

#[test]
fn a_metric_that_is_not_schwarzschilds_is_refused() {
    let cases: [(&str, &[&str]); 8] = [
        ("background.define.H=2.2/x", &["t = 0, x = 1.5", "residual of 1.0e-1", "there is 1.1"]),
        ("background.define.H=2.0000001/x", &["not Schwarzschild's", "background.tolerance"]),
        ("background.beta=-H/(1+H)", &["future horizon"]),
        ("background.alpha=-1/sqrt(1+H)", &["background.alpha", "spacelike"]),
        ("grid.inner=-1", &["background.r", "x = -1 r is -1"]),
        // Static slices with the wrong lapse still satisfy both constraints.
        (
            "background.alpha=1 background.beta=0 background.gamma=1/sqrt(1-H) grid.inner=3",
            &["r'/(α γ) = constant"],
        ),
        (
            "background.alpha=1+t background.beta=0 background.gamma=1/sqrt(1-H) grid.inner=3",
            &["∇n ∇n r"],
        ),
        ("background.tolerance=0", &["background.tolerance", "1e-14"]),
    ];
    assert_refused(&Sandbox::new(), KERR_SCHILD, &cases);
}

#[test]
fn a_layer_or_an_edge_in_the_wrong_place_is_refused() {
    let sandbox = Sandbox::new();
    let cases: [(&str, &[&str]); 7] = [
        ("grid.layer_start=1.8", &["grid.layer_start", "outside the horizon"]),
        ("grid.layer_start=70 grid.outer=60", &["grid.layer_start", "must lie on the grid"]),
        ("grid.layer_start=30 grid.outer_boundary=absorbing", &["grid.layer_start", "no effect"]),
        ("grid.outer=1.9 grid.outer_boundary=absorbing", &["grid.outer", "both characteristics"]),
        ("grid.inner=0", &["grid.inner", "positive"]),
        ("background.slicing=minimal-gauge grid.outer=0.9", &["grid.outer", "use 1"]),
        ("background.slicing=minimal-gauge mass=0", &["positive mass"]),
    ];
    assert_refused(&sandbox, "mass: 1", &cases);

    let moving = std::fs::read_to_string(repository("inputs/time-dependent.yaml")).unwrap();
    let cases: [(&str, &[&str]); 2] = [
        ("grid.layer_start=20", &["grid.layer_start", "stationary"]),
        ("grid.inner=2.001", &["grid.inner", "changed from 1 to 0"]),
    ];
    assert_refused(&sandbox, &moving, &cases);

    let spatial_infinity = "
background: {slicing: custom, alpha: 1, beta: 0, gamma: 1/(1 - x)^2, r: 1/(1 - x)}
mass: 0
grid: {inner: 0, outer: 1}";
    assert_refused(&sandbox, spatial_infinity, &[("", &["grid.outer", "not null infinity"])]);
}

#[test]
fn a_table_that_is_short_coarse_or_too_small_is_refused() {
    let sandbox = Sandbox::new();
    let row = |r: f64| [r, 1.0, (2.0 / r).sqrt(), 1.0, r];
    for (name, rows) in [("short", 5), ("coarse", 40), ("fine", 1000)] {
        sandbox.write(name, table("x alpha beta gamma r", [1.5, 51.5], rows, row));
    }
    let cases: [(&str, &[&str]); 4] = [
        ("background.file=short", &["6 rows", "at least 10"]),
        ("background.file=coarse", &["residual"]),
        ("grid.outer=60", &["grid.outer", "ends at 51.5"]),
        ("mass=1.01", &["not Schwarzschild's with mass 1.01", "there is 1"]),
    ];
    assert_refused(&sandbox, "background: {slicing: table, file: fine}", &cases);
}

#[test]
fn a_slicing_that_goes_wrong_late_ends_the_run() {
    let sandbox = Sandbox::new();
    let input = KERR_SCHILD.replace("r: x", "r: x + exp(-(t - 3000)^2/100 - (x - 10)^2)");
    sandbox.write("in.yaml", input + "grid: {cells: 100}\ntime: {end: 4000}");
    let output = sandbox.command(0, "run in.yaml -o out").output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success());
    assert!(message.contains("at t = 29") && message.contains("residual"), "{message}");
}

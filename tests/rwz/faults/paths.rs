//! Paths that begin too near, and tables that are rounded, coarse, tilted or oddly headed.

use std::f64::consts::FRAC_PI_2;

use crate::support::*;

/// Errors of energies, relative to their value.
mod bounds {
    /// Against a value that is known to four digits.
    pub const FOUR_DIGITS: f64 = 5e-4;
    /// Against one that is known to three.
    pub const THREE_DIGITS: f64 = 3e-3;
    /// A table with six digits or with rows 2 M apart, against the exact one.
    pub const FITTED: f64 = 1e-4;
    /// One with rows 5 M apart.
    pub const COARSE: f64 = 5e-3;
}

const TABLE: &str = "{source: {kind: trajectory, file: path.txt}, modes: {l: 2}}";

/// Rows of T, r and φ, 0.1 apart, until `end` or the horizon. `drag` is the mass ratio with which
/// the quadrupole formula takes angular momentum away.
fn path(radius: f64, energy: f64, momentum: f64, drag: f64, end: f64) -> Vec<[f64; 3]> {
    let rates = |[r, _, p, l]: [f64; 4]| {
        let (f, sideways) = (1.0 - 2.0 / r, 1.0 + (l / r).powi(2));
        let energy = (p * p + f * sideways).sqrt();
        let omega = f * l / (r * r * energy);
        let force = -f / energy * (sideways / (r * r) - f * l * l / r.powi(3));
        [f * p / energy, omega, force, -6.4 * drag * omega.powi(5) * r.powi(4)]
    };
    let moved = |y: [f64; 4], k: [f64; 4], h: f64| std::array::from_fn(|i| y[i] + h * k[i]);
    let potential = (1.0 - 2.0 / radius) * (1.0 + (momentum / radius).powi(2));
    let start = [radius, 0.0, -(energy * energy - potential).max(0.0).sqrt(), momentum];
    let states = std::iter::successors(Some(start), |&y| {
        let h = 0.02;
        let k1 = rates(y);
        let k2 = rates(moved(y, k1, h / 2.0));
        let k3 = rates(moved(y, k2, h / 2.0));
        let k4 = rates(moved(y, k3, h));
        Some(std::array::from_fn(|i| y[i] + h / 6.0 * (k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i])))
    });
    let rows = states.step_by(5).zip(0..).map(|([r, phi, ..], i)| [f64::from(i) / 10.0, r, phi]);
    rows.take_while(|&[t, r, _]| t < end && r > 2.0001).collect()
}

fn flyby() -> Vec<[f64; 3]> {
    path(100.0, 1.1, 5.5, 0.0, 500.0)
}

fn inspiral() -> Vec<[f64; 3]> {
    path(7.0, 0.0, 3.5, 0.01, 5000.0)
}

/// Every `stride`-th row, as `print` writes it.
fn text(header: &str, rows: &[[f64; 3]], stride: usize, print: fn([f64; 3]) -> String) -> String {
    rows.iter().step_by(stride).fold(format!("{header}\n"), |text, &row| text + &print(row) + "\n")
}

fn exactly([t, r, phi]: [f64; 3]) -> String {
    format!("{t} {r} {phi}")
}

/// The energy that the report gives at null infinity, and what the run wrote to stderr.
fn radiated(sandbox: &Sandbox, name: &str, input: &str) -> (f64, String) {
    sandbox.write("in.yaml", input);
    let log = sandbox.succeed(0, &format!("run in.yaml -o {name}")).stderr;
    sandbox.succeed(0, &format!("report {name}"));
    (sandbox.json(&format!("{name}/report.json"))["energy"]["infinity"].as_f64().unwrap(), log)
}

#[track_caller]
fn assert_near(energy: f64, expected: f64, bound: f64) {
    assert!((energy / expected - 1.0).abs() < bound, "{energy} is not {expected}");
}

fn check(sandbox: &Sandbox, source: &str) -> Printed {
    sandbox.write("in.yaml", format!("{{source: {{{source}}}, modes: {{l: 2}}}}"));
    sandbox.succeed(0, "check in.yaml")
}

#[test]
fn a_flyby_with_periastron_at_time_zero_radiates_all_its_energy() {
    let sandbox = Sandbox::new();
    let mut rows = flyby();
    let [periastron, ..] = *rows.iter().min_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
    rows.iter_mut().for_each(|row| row[0] -= periastron);
    sandbox.write("path.txt", text("# 1:time 2:r 3:phi", &rows, 5, exactly));
    let (energy, log) = radiated(&sandbox, "flyby", TABLE);
    // From an evolution whose switch-on was over long before periastron.
    assert_near(energy, 0.0411, bounds::THREE_DIGITS);
    assert!(log.contains("source.time_shift") && !log.contains("junk"), "{log}");
    // The particle's own field is no tail.
    assert_eq!(sandbox.json("flyby/report.json")["tails"], serde_json::json!([]));
}

#[test]
fn a_flyby_that_is_barely_bound_and_begins_near_is_traced_back() {
    let sandbox = Sandbox::new();
    sandbox
        .write("path.txt", text("t r phi", &path(26.0, 1.0 - 1e-7, 5.0, 0.0, 700.0), 10, exactly));
    let cases = &reference("particle_more.json")["encounters"]["cases"];
    let case =
        cases.as_array().unwrap().iter().find(|it| it["E"] == 1.0 && it["L"] == 5.0).unwrap();
    let modes = case["modes"].as_array().unwrap().iter().filter(|mode| mode["l"] == 2);
    let expected = modes.map(|mode| mode["E_inf"].as_f64().unwrap()).sum();
    assert_near(radiated(&sandbox, "flyby", TABLE).0, expected, bounds::FOUR_DIGITS);
}

#[test]
fn a_plunge_radiates_the_same_from_a_near_start_and_from_one_in_the_layer() {
    let sandbox = Sandbox::new();
    let fast = "{source: {kind: plunge, radius: 1000, energy: 1.2}, modes: {l: 2}}";
    // From the frequency domain.
    assert_near(radiated(&sandbox, "fast", fast).0, 0.02143, bounds::FOUR_DIGITS);
    let near = "{source: {kind: plunge, radius: 40, energy: 1, angular_momentum: 3}, \
                modes: {l: 2, m: 2}}";
    // From an evolution with a distant start.
    assert_near(radiated(&sandbox, "near", near).0, 0.07201, bounds::FOUR_DIGITS);
}

#[test]
fn faster_plunges_radiate_what_the_frequency_domain_gives() {
    let sandbox = Sandbox::new();
    for (energy, expected) in [(1.5, 0.06441), (2.0, 0.1969)] {
        let input = format!(
            "{{source: {{kind: plunge, radius: 1000, energy: {energy}}}, modes: {{l: 2}}}}"
        );
        assert_near(
            radiated(&sandbox, &energy.to_string(), &input).0,
            expected,
            bounds::FOUR_DIGITS,
        );
    }
}

#[test]
fn a_near_start_leaves_no_junk_on_the_minimal_gauge() {
    let input = "{source: {kind: plunge, radius: 40, energy: 1, angular_momentum: 3}, \
                 modes: {l: 2, m: 2}, background: minimal-gauge}";
    assert_near(radiated(&Sandbox::new(), "near", input).0, 0.07201, bounds::FOUR_DIGITS);
}

#[test]
fn a_path_is_traced_back_no_further_than_the_grid_reaches() {
    let sandbox = Sandbox::new();
    let source = "source: {kind: plunge, radius: 30, energy: 1}";
    sandbox
        .write("in.yaml", format!("{{{source}, grid: {{outer: 60, outer_boundary: absorbing}}}}"));
    let log = sandbox.succeed(0, "check in.yaml").stderr;
    assert!(log.contains("junk") && !log.contains("outer edge cuts"), "{log}");
}

#[test]
fn keys_that_leave_the_junk_on_the_waves_draw_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("path.txt", text("t r phi", &flyby(), 5, exactly));
    for (source, expected) in [
        ("kind: trajectory, file: path.txt, switch_on: 265", "passes periastron so soon"),
        ("kind: plunge, radius: 1000, energy: 1.5, switch_on: 79", "raise source.switch_on"),
        ("kind: plunge, radius: 10", "start it further out"),
        (
            "kind: plunge, radius: 1000, energy: 1.5, time_shift: 0}, grid: {outer: 317",
            "too coarse",
        ),
    ] {
        let log = check(&sandbox, source).stderr;
        assert!(log.contains(expected), "{source}: {log}");
    }
}

#[test]
fn rounded_and_coarse_tables_radiate_what_the_exact_one_does() {
    let (sandbox, rows) = (Sandbox::new(), inspiral());
    let six_digits = |[t, r, phi]: [f64; 3]| format!("{t} {r:.5e} {phi:.5e}");
    for (stride, print, bound) in [
        (1, six_digits as fn([f64; 3]) -> String, bounds::FITTED),
        (20, exactly, bounds::FITTED),
        (50, exactly, bounds::COARSE),
    ] {
        sandbox.write("path.txt", text("t r phi", &rows, stride, print));
        let (energy, log) = radiated(&sandbox, &format!("every-{stride}"), TABLE);
        // From rows 0.5 M apart with all their digits, interpolated.
        assert_near(energy, 0.518615, bound);
        assert_eq!(log.contains("too coarse or too rounded"), stride == 50, "{log}");
    }
    sandbox.write("path.txt", text("t r phi", &rows, 1, six_digits));
    let log = check(&sandbox, "kind: trajectory, file: path.txt, fit: false").stderr;
    assert!(log.contains("set source.fit to true"), "{log}");
}

#[test]
fn columns_are_found_under_any_header_and_none_that_matters_is_passed_over() {
    let (sandbox, rows) = (Sandbox::new(), flyby());
    let source = "kind: trajectory, file: path.txt";
    let resolved = |header: &str, print, keys: &str| {
        sandbox.write("path.txt", text(header, &rows, 5, print));
        let printed = check(&sandbox, &format!("{source}{keys}")).stdout;
        let is_derived = |line: &&str| line.contains("switch_on") || line.contains("time_shift");
        printed.lines().filter(is_derived).collect::<String>()
    };
    let expected = resolved("t r phi", exactly, "");
    assert!(expected.contains("time_shift"), "{expected}");
    assert_eq!(resolved("", exactly, ""), expected);
    assert_eq!(resolved("time radius phi", exactly, ""), expected);
    let swapped = |[t, r, phi]: [f64; 3]| format!("{phi} {t} {r}");
    assert_eq!(resolved("a b c", swapped, ", columns: [phi, t, r]"), expected);
    let flat = |[t, r, phi]: [f64; 3]| format!("{t} {r} {FRAC_PI_2:.4} {phi}");
    assert_eq!(resolved("t r theta phi", flat, ""), expected);
    assert_eq!(resolved("t r colatitude phi", flat, ""), expected);

    let tilted = |[t, r, phi]: [f64; 3]| format!("{t} {r} {} {phi}", (0.7 * phi.sin()).acos());
    for (header, expected) in [
        ("t r theta phi", "leaves its plane"),
        ("t r z phi", "leaves the equator"),
        ("t r latitude phi", "give a column `theta`"),
        ("1:t 2:r 3:Dec[rad] 4:phi", "leaves the equator"),
        ("t r mu phi", "source.mass"),
    ] {
        sandbox.write("path.txt", text(header, &rows, 5, tilted));
        let message = sandbox.refuse(0, "check in.yaml");
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_resolved_path_resolves_to_itself_and_an_older_one_gains_no_key() {
    let sandbox = Sandbox::new();
    sandbox.write("path.txt", text("t r phi", &flyby(), 5, exactly));
    let resolved = check(&sandbox, "kind: trajectory, file: path.txt").stdout;
    sandbox.write("again.yaml", &resolved);
    assert_eq!(sandbox.succeed(0, "check again.yaml").stdout, resolved);
    let is_new = |line: &str| line.contains("fit:") || line.contains("time_shift:");
    let older: Vec<&str> = resolved.lines().filter(|line| !is_new(line)).collect();
    sandbox.write("older.yaml", older.join("\n"));
    assert!(!sandbox.succeed(0, "check older.yaml").stdout.lines().any(is_new));
}

#[test]
fn the_last_stable_orbit_is_said_never_to_fall() {
    let sandbox = Sandbox::new();
    let constants =
        format!("energy: {}, angular_momentum: {}", (8.0f64 / 9.0).sqrt(), 12f64.sqrt());
    sandbox.write("in.yaml", format!("source: {{kind: plunge, radius: 6, {constants}}}"));
    let message = sandbox.refuse(0, "check in.yaml");
    assert!(message.contains("never falls") && message.contains("radius = 5.9"), "{message}");
    check(&sandbox, &format!("kind: plunge, radius: 5.9, {constants}"));
}

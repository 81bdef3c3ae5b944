//! The page itself.

use super::{list, report, text};
use crate::support::{Printed, Sandbox};

const PULSE: &str =
    "grid: {cells: 300}\ninitial_data: {kind: gaussian, width: 2}\ntime: {end: 150}\n";

#[test]
fn the_page_has_its_figures_and_needs_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.run("run", PULSE, 0, "--set output.snapshot_interval=10");
    let printed = sandbox.succeed(0, "report run --direction 90,45").stdout;
    assert!(printed.trim_end().ends_with("run/report.html"), "{printed}");
    let page = text(&sandbox, "run/report.html");
    for title in [
        "r h at null infinity, from θ = 90°, φ = 45°",
        "Master functions at the horizon",
        "Ringdown of (2, 0) even",
        "Energy flux at null infinity",
        "Spectrum at the horizon",
        "log₁₀ of |Z|/peak",
        "Errors that the run monitors",
    ] {
        assert!(page.contains(&format!("<title>{title}")), "no figure {title}");
    }
    let mut addresses = page.split("href=\"").skip(1);
    assert!(
        addresses.all(|address| address.starts_with('#') || address.starts_with("data:image/png"))
    );
    assert!(!page.contains("src=") && !page.contains("<script") && !page.contains("NaN"));
}

#[test]
fn the_users_text_stays_text() {
    let (sandbox, name) = (Sandbox::new(), "<img src=x onerror=alert(1)>&amp;");
    sandbox.write("run.yaml", PULSE);
    for command in [vec!["run", "run.yaml", "-o", name], vec!["report", name]] {
        Printed::expect(sandbox.command(0, "").args(command).output().unwrap(), 0);
    }
    let page = text(&sandbox, &format!("{name}/report.html"));
    assert!(!page.contains("<img") && page.contains("&lt;img src=x onerror=alert(1)&gt;&amp;amp;"));
}

#[test]
fn hundreds_of_modes_give_a_small_page_and_a_short_summary() {
    let sandbox = Sandbox::new();
    let modes = "modes: {l: {min: 2, max: 14}, m: all, parity: [even, odd]}";
    sandbox.run(
        "run",
        &format!("{PULSE}{modes}"),
        0,
        "--set grid.cells=200 --set output.interval=0.5",
    );
    let printed = sandbox.succeed(0, "report run").stdout;
    assert!(printed.lines().count() < 50, "{printed}");
    assert!(text(&sandbox, "run/report.html").len() < 1_000_000);
    assert_eq!(list(&sandbox.json("run/report.json")["radiated"]["infinity"]["modes"]).len(), 234);
}

#[test]
fn a_run_in_progress_is_reported_as_such() {
    let sandbox = Sandbox::new();
    sandbox.write("run.yaml", PULSE);
    let mut command =
        sandbox.command(0, "run run.yaml -o run --set time.end=1e7 --set grid.cells=20000");
    let mut running = command.stderr(std::process::Stdio::null()).spawn().unwrap();
    while !sandbox.path("run/waveforms.h5").exists() && running.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    let output = sandbox.command(0, "report run").output().unwrap();
    running.kill().unwrap();
    running.wait().unwrap();
    assert!(Printed::expect(output, 0).stdout.contains("warning: the run has not finished"));
    assert_eq!(sandbox.json("run/report.json")["status"], "running");
}

#[test]
fn coarse_grids_and_coarse_rows_are_warned_about() {
    let sandbox = Sandbox::new();
    for (sets, warning) in [
        ("--set grid.cells=100 --set scheme.order=2", "raise grid.cells"),
        ("--set output.interval=5", "output.interval is too long for the waves"),
        ("", ""),
    ] {
        sandbox.run("run", PULSE, 0, &format!("--overwrite {sets}"));
        let printed = sandbox.succeed(0, "report run").stdout;
        assert!(
            printed.contains(warning) && printed.contains("warning") != sets.is_empty(),
            "{printed}"
        );
        let listed = report(&sandbox, "run")["warnings"].as_array().unwrap().len();
        assert_eq!(listed, printed.matches("warning: ").count());
    }
}

#[test]
fn the_runs_warnings_come_before_the_reports_own() {
    let sandbox = Sandbox::new();
    sandbox.run("run", PULSE, 0, "--set output.interval=5");
    let mut summary: serde_json::Value =
        serde_json::from_str(&text(&sandbox, "run/summary.json")).unwrap();
    summary.as_object_mut().unwrap().remove("warnings");
    sandbox.write("run/summary.json", summary.to_string());
    let own = report(&sandbox, "run")["warnings"].as_array().unwrap().clone();
    assert!(own[0].as_str().unwrap().starts_with("output.interval is too long"), "{own:?}");

    summary["warnings"] = serde_json::json!(["a < b", own[0]]);
    sandbox.write("run/summary.json", summary.to_string());
    let all = report(&sandbox, "run")["warnings"].as_array().unwrap().clone();
    assert_eq!((all[0].as_str(), &all[1..]), (Some("a < b"), &own[..]));
    assert!(text(&sandbox, "run/report.html").contains("Warning: a &lt; b"));
}

#[test]
fn a_missing_observer_has_no_energy_and_a_missing_run_no_report() {
    let sandbox = Sandbox::new();
    sandbox.run("run", PULSE, 0, "--set output.observers=[20]");
    let report = report(&sandbox, "run");
    assert!(report["energy"]["infinity"].is_null() && report["radiated"]["r20"]["energy"].is_f64());
    assert!(sandbox.refuse(0, "report nowhere").contains("nowhere: no waveforms.h5"));
    assert!(sandbox.refuse(0, "report run --direction 200,0").contains("θ from 0 to 180"));
}

#[test]
fn a_wave_that_has_not_arrived_draws_no_warning_and_a_diverging_sum_does() {
    let sandbox = Sandbox::new();
    sandbox.run_example("ringdown", 0, "--set time.end=35");
    assert!(!sandbox.succeed(0, "report ringdown").stdout.contains("too long"));
    sandbox.run_example("brill-lindquist", 0, "");
    assert!(sandbox.succeed(0, "report brill-lindquist").stdout.contains("grows with l"));
}

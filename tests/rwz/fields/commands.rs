//! The commands, with other fields and potentials.

use crate::support::{Sandbox, Waveforms, relative_error};

use super::*;

const SHORT: &str = "grid: {cells: 600}\ntime: {end: 40}\noutput: {snapshot_interval: 20}";
const BUMP: &str = "potential: {kind: poschl-teller, height: 0.01, center: 14, width: 2}";

#[test]
fn any_layout_and_a_restart_give_the_same_bits() {
    for keys in [
        format!("field: electromagnetic\n{BUMP}\nmodes: {{l: [1, 2], m: all, parity: both}}"),
        "field: {kind: scalar, mass: 0.3}\nmodes: {l: [0, 1], m: all}".into(),
        "potential: {kind: formula, dv: l/r^3}\nmodes: {l: [2, 3]}\nscheme: {precision: double-double}".into(),
    ] {
        let (sandbox, input) = (Sandbox::new(), format!("{keys}\n{SHORT}"));
        let serial = sandbox.run("serial", &input, 0, "");
        sandbox.run("radial", &input, 2, "--set parallel.radial_ranks=2").assert_same_bits(&serial);
        sandbox.run("halves", &input, 2, "--set parallel.mode_ranks=2 --set time.end=15");
        sandbox.succeed(0, "restart halves --set time.end=40 --threads 2");
        sandbox.waveforms("halves").assert_same_bits(&serial);
        let [ours, theirs] = ["halves", "serial"].map(|run| {
            let last = sandbox.names(&format!("{run}/snapshots")).pop().unwrap();
            Waveforms::read(&sandbox.path(&format!("{run}/snapshots/{last}")))
        });
        ours.assert_same_bits(&theirs);
    }
}

#[test]
fn a_restart_keeps_its_field_and_warns_when_the_edge_comes_into_reach() {
    let sandbox = Sandbox::new();
    sandbox.run(
        "a",
        "field: {kind: scalar, mass: 0.3}\ntime: {end: 40}\ngrid: {cells: 400}",
        0,
        "",
    );
    assert!(sandbox.refuse(0, "restart a --set field.mass=0.2").contains("field.mass"));
    assert!(
        sandbox.succeed(0, "restart a --set time.end=150").stderr.contains("the edge reflects")
    );
}

#[test]
fn commands_that_need_a_metric_refuse_and_the_others_work() {
    for (keys, cause, series) in [
        ("field: scalar", "a scalar field", "phi"),
        ("field: electromagnetic", "an electromagnetic field", "phi2"),
        (BUMP, "an added potential", "strain"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.run("a", &format!("{keys}\n{SHORT}"), 0, "--set time.end=100");
        sandbox.write(
            "adm.txt",
            (0..40).fold("x h1 h2 pi1 pi2".to_owned(), |text, k| {
                text + &format!("\n{} 0 0 0 0", k + 3)
            }),
        );
        for command in [
            "horizon a -o out.h5",
            "reconstruct a -o out.h5",
            "extract adm.txt --input a.yaml -o out.h5",
            "export a --format multipole -o out",
        ] {
            let message = sandbox.refuse(0, command);
            assert!(
                message.contains(cause) && message.contains("no perturbed metric"),
                "{message}"
            );
        }
        if series == "strain" {
            sandbox.succeed(0, "export a --format sxs -o sxs");
            assert_eq!(sandbox.names("sxs"), ["rhOverM_Asymptotic_GeometricUnits.h5"]);
        } else {
            assert!(sandbox.refuse(0, "export a --format sxs -o out").contains("--format csv"));
        }
        assert!(!sandbox.path("out.h5").exists() && !sandbox.path("out").exists());
        sandbox.succeed(0, "export a --format csv -o csv");
        assert!(sandbox.names("csv").contains(&format!("infinity_{series}.csv")));
        sandbox.succeed(0, "report a");
        let page = std::fs::read_to_string(sandbox.path("a/report.html")).unwrap();
        assert_eq!(page.contains("Zerilli"), series == "strain");
    }
}

#[test]
fn a_study_of_a_scalar_field_with_a_bump_converges_at_the_order_of_the_scheme() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.yaml",
        format!("field: scalar\n{BUMP}\ngrid: {{cells: 300}}\ntime: {{end: 100}}"),
    );
    sandbox.succeed(0, "converge a.yaml -o a");
    let order = sandbox.json("a/convergence.json")["order"].as_f64().unwrap();
    assert!((order - 8.0).abs() < bounds::ORDER, "{order}");
    let limit = Waveforms::read(&sandbox.path("a/extrapolated.h5"));
    assert_eq!(limit.column("observers/infinity/phi", 0), limit.master("infinity", 0));
}

#[test]
fn a_table_gives_the_data_of_a_scalar_monopole() {
    let sandbox = Sandbox::new();
    let row = |k: i32| {
        let x = f64::from(k) / 20.0;
        format!("{x} {:e} 0\n", (-0.5 * (x - 10.0) * (x - 10.0)).exp())
    };
    sandbox.write("z.txt", format!("x z z_dot\n{}", (30..=1230).map(row).collect::<String>()));
    let input = "field: scalar\ngrid: {cells: 1200}\ntime: {end: 40}";
    let table = sandbox.run(
        "table",
        &format!("{input}\ninitial_data: {{kind: table, file: z.txt}}"),
        0,
        "",
    );
    let pulse = sandbox.run("pulse", input, 0, "");
    assert!(
        relative_error(&table.master("horizon", 0), &pulse.master("horizon", 0)) < bounds::WAVEFORM
    );
}

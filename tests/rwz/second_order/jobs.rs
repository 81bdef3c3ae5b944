//! The second order on ranks and threads, across restarts, and in the commands.

use super::*;
use crate::support::{Sandbox, Waveforms, peak, relative_error};

/// The pulse covers the whole grid, so that every halo and the memory matter from the first step.
const WIDE_PULSE: &str = "
background: minimal-gauge
modes: {l: [2, 3], m: 1, parity: both}
initial_data: {center: 0.6, width: 0.3, amplitude: [0.06, 0.08]}
second_order: {l: [2, 3]}
grid: {cells: 1090}
output: {interval: 0.1}
time: {end: 0.3}
";

const SMALL: &str = "
background: minimal-gauge
modes: {l: 2, m: 2}
initial_data: {center: 0.5, width: 0.08}
second_order: {l: [2, 4], m: [0, 4]}
output: {interval: 0.5}
";

#[test]
fn any_layout_and_any_restart_give_the_same_bits() {
    let sandbox = Sandbox::new();
    let serial = sandbox.run("serial", WIDE_PULSE, 0, "");
    assert!(peak(&serial.column("second_order/infinity/strain", 0)) > 1e-6);
    sandbox.run("threads", WIDE_PULSE, 0, "--threads 7").assert_same_bits(&serial);
    assert_eq!(sandbox.summary("threads")["threads"], 7);
    let both = "--threads 2 --set parallel.radial_ranks=2";
    sandbox.run("ranks", WIDE_PULSE, 4, both).assert_same_bits(&serial);

    // The first stop is within the first three steps, and the second between two rows.
    sandbox.run("pieces", WIDE_PULSE, 3, "--set parallel.radial_ranks=3 --set time.end=0.01");
    sandbox.succeed(5, "restart pieces --set time.end=0.17 --set parallel.radial_ranks=1");
    sandbox.succeed(2, "restart pieces --set time.end=0.3 --set parallel.radial_ranks=2");
    sandbox.waveforms("pieces").assert_same_bits(&serial);
    assert!(sandbox.refuse(0, "restart pieces --set second_order.l=2").contains("second_order.l"));
}

#[test]
fn a_long_grid_in_tiles_and_a_gauge_change_no_bit() {
    let sandbox = Sandbox::new();
    let input = "modes: {l: 2, m: 1}\ninitial_data: {center: 14, width: 3}\nsecond_order: {m: 2}
grid: {layer_start: 6, outer: 16, cells: 9000}\ntime: {end: 0.2, step: 0.001}\noutput: {interval: 0.1}\nscheme: {order: 4}\n";
    let serial = sandbox.run("serial", input, 0, "");
    sandbox.run(
        "pieces",
        input,
        2,
        "--threads 2 --set parallel.radial_ranks=2 --set time.end=0.05",
    );
    sandbox.succeed(0, "restart pieces --threads 3 --set time.end=0.2");
    sandbox.waveforms("pieces").assert_same_bits(&serial);
    let gauged = sandbox.run("gauged", input, 0, "--set gauge.lapse=densitised");
    let name = "second_order/infinity/psi4";
    assert!(peak(&serial.column(name, 0)) > 0.0);
    assert_eq!(gauged.0[name], serial.0[name]);
}

#[test]
fn a_study_and_an_accuracy_count_the_second_order() {
    let sandbox = Sandbox::new();
    let name = "second_order/infinity/master";
    let exact = sandbox.run("exact", SMALL, 0, "--set time.end=20 --set grid.cells=800");
    sandbox.succeed(0, "converge exact.yaml -o study --set time.end=20 --set grid.cells=50");
    let series = sandbox.json("study/report.json")["convergence"]["series"].clone();
    let is_child = |it: &&Value| it["observer"] == SECOND && it["m"] == 4;
    let stated =
        series.as_array().unwrap().iter().find(is_child).unwrap()["error"].as_f64().unwrap();
    let [finest, limit] = ["study/level-2/waveforms.h5", "study/extrapolated.h5"].map(|path| {
        relative_error(
            &Waveforms::read(&sandbox.path(path)).column(name, 2),
            &exact.column(name, 2),
        )
    });
    assert!(
        (0.5..3.0).contains(&(stated / finest)) && limit < finest,
        "{stated:e} {finest:e} {limit:e}"
    );

    let aimed = sandbox.run("aimed", SMALL, 0, "--set accuracy=1e-6");
    let check = sandbox.summary("aimed")["accuracy"].clone();
    let stated = check["observers"][SECOND]["waveform"].as_f64().unwrap();
    let error = relative_error(&aimed.column(name, 2)[..41], &exact.column(name, 2));
    assert!(check["met"] == true && error < 1e-6 && stated < 1e-6, "{error:e}, {check}");
}

#[test]
fn an_export_holds_the_first_order_or_the_second_or_their_sum() {
    let sandbox = Sandbox::new();
    let run = sandbox.run(
        "run",
        SMALL,
        0,
        "--set time.end=10 --set modes.m=[0,2] --set second_order.m=[2,4]",
    );
    let export = |order: &str, name: &str| {
        let log = sandbox
            .succeed(0, &format!("export run --format sxs -o out --overwrite {order}"))
            .stderr;
        assert_eq!(log.contains("first order alone"), order.is_empty());
        let file = Waveforms::read(&sandbox.path("out/rhOverM_Asymptotic_GeometricUnits.h5"));
        file.real(&format!("Extrapolated_N2.dir/{name}.dat"), 1)
    };
    let first = run.real("observers/infinity/strain", 2);
    let [low, high] = [1, 5].map(|column| run.real("second_order/infinity/strain", column));
    assert_eq!(export("", "Y_l2_m2"), first);
    assert_eq!(export("--order second", "Y_l2_m2"), low);
    let sum: Vec<_> = first.iter().zip(&low).map(|(first, second)| first + second).collect();
    assert_ne!(sum, first);
    assert_eq!(export("--order sum", "Y_l2_m2"), sum);
    assert_eq!(export("--order sum", "Y_l4_m4"), high);

    sandbox.run("linear", "time: {end: 1}", 0, "");
    assert!(
        sandbox
            .refuse(0, "export linear --format csv --order sum -o other")
            .contains("no second order")
    );
}

#[test]
fn the_report_says_that_the_size_of_a_pair_is_rough() {
    let sandbox = Sandbox::new();
    let input = "initial_data: {kind: kerr-schild-pair, quadrupole: 0.1}\nsecond_order: all
grid: {layer_start: 20, outer: 40}\ntime: {end: 80}";
    sandbox.run("pair", input, 0, "");
    assert!(sandbox.succeed(0, "report pair").stdout.contains("only an order of magnitude"));
}

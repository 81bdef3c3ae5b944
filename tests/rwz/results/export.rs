//! The exports' files. `tests/python` loads them with the packages that they are meant for.

use super::{bounds, text};
use crate::support::{Sandbox, Waveforms};

const INPUT: &str = "grid: {cells: 300}
modes: {l: 2, m: 1, parity: [even, odd]}
initial_data: {kind: gaussian, amplitude: [1, 2]}
time: {end: 60}
output: {observers: [horizon, 12.5, infinity]}";

#[test]
fn csv_files_hold_the_runs_bits() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("run", INPUT, 0, "");
    sandbox.succeed(0, "export run --format csv -o out");
    for (file, header, path) in [
        ("r12.5_strain", "retarded_time,l2_mneg1_re,l2_mneg1_im,l2_m1_re,l2_m1_im", "r12.5/strain"),
        (
            "horizon_master",
            "advanced_time,l2_m1_even_re,l2_m1_even_im,l2_m1_odd_re,l2_m1_odd_im",
            "horizon/master",
        ),
    ] {
        let table = text(&sandbox, &format!("out/{file}.csv"));
        assert_eq!(table.lines().next().unwrap(), format!("time,{header}"));
        let parse = |line: &str| {
            let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            num_complex::Complex64::new(cells[4], cells[5])
        };
        let last: Vec<_> = table.lines().skip(1).map(parse).collect();
        assert_eq!(last, run.column(&format!("observers/{path}"), 1));
    }
    assert!(text(&sandbox, "out/monitors.csv").starts_with("time,constraint,"));
}

#[test]
fn harmonics_that_were_not_evolved_are_written_as_zeros() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("run", INPUT, 0, "");
    sandbox.succeed(0, "export run --format multipole -o out");
    let file = Waveforms::read(&sandbox.path("out/finite-radii/mp_psi4.h5"));
    assert_eq!(file.0.len(), 5);
    assert!(file.real("l2_m-2_r12.50", 1).iter().all(|&value| value == 0.0));
    let ours = run.column("observers/r12.5/psi4", 1);
    assert!(
        (file.real("l2_m1_r12.50", 2)[20] * 12.5 / ours[20].im + 1.0).abs() < bounds::EXPORTED_PSI4
    );
}

#[test]
fn nothing_is_replaced_unasked_or_merged_silently() {
    let sandbox = Sandbox::new();
    sandbox.run("run", INPUT, 0, "");
    sandbox.succeed(0, "export run --format sxs -o out");
    assert!(sandbox.refuse(0, "export run --format sxs -o out").contains("--overwrite"));
    sandbox.succeed(0, "export run --format sxs -o out --overwrite");
    assert!(sandbox.refuse(0, "export run --format csv -o run.yaml").contains("names a folder"));

    sandbox.run("close", INPUT, 0, "--set output.observers=[20.001,20.002]");
    assert!(sandbox.refuse(0, "export close --format multipole -o new").contains("both be 20.00"));
    sandbox.run("inside", INPUT, 0, "--set output.observers=[horizon]");
    assert!(sandbox.refuse(0, "export inside --format sxs -o new").contains("outside the horizon"));
    assert!(!sandbox.path("new").exists());
}

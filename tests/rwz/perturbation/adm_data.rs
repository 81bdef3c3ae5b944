//! ADM data as initial data and through `rwz extract`.

use num_complex::Complex64;
use rwz::pointwise::Jet;

use super::bounds;
use super::slices::{PULSE, adm_table, largest, pulse, reconstruct, table, uneven, wave};
use crate::support::{Sandbox, Waveforms, peak, relative_error};

const RUN: &str = "time: {end: 80}\noutput: {observers: [horizon, infinity]}\n";
const BOTH: &str = "modes: {parity: [even, odd]}\n";

fn waveform_error(actual: &Waveforms, expected: &Waveforms, modes: usize) -> f64 {
    largest((0..modes).flat_map(|mode| {
        ["horizon", "infinity"]
            .map(|at| relative_error(&actual.master(at, mode), &expected.master(at, mode)))
    }))
}

#[test]
fn data_in_any_gauge_and_of_either_sign_give_the_waveform_of_their_master_function() {
    let sandbox = Sandbox::new();
    let expected = sandbox.run("pulse", &format!("{PULSE}{BOTH}{RUN}"), 0, "");
    let xs = uneven(1.2, 70.0, 1000);
    for (sign, name) in [(1.0, "plus"), (-1.0, "minus")] {
        sandbox.write("slice.csv", adm_table(&xs, sign, pulse, wave));
        let data =
            format!("initial_data: {{kind: adm, file: slice.csv, curvature_sign: {name}}}\n{RUN}");
        sandbox.write("adm.yaml", data);
        let log = sandbox.succeed(0, "run adm.yaml -o adm --overwrite").stderr;
        assert!(log.contains("constraints hold to") && !log.contains("violate"), "{log}");
        let error = waveform_error(&sandbox.waveforms("adm"), &expected, 2);
        println!("ADM data, {name}: {error:.1e}");
        assert!(error < bounds::ADM_WAVEFORM, "{error:e}");
    }
}

#[test]
fn pure_gauge_data_radiate_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("slice.csv", adm_table(&uneven(1.2, 70.0, 1000), 1.0, |_| Jet::default(), wave));
    let run = sandbox.run(
        "gauge",
        &format!("initial_data: {{kind: adm, file: slice.csv}}\n{RUN}"),
        0,
        "",
    );
    let size = largest(
        (0..2).flat_map(|mode| ["horizon", "infinity"].map(|at| peak(&run.master(at, mode)))),
    );
    println!("pure gauge: {size:.1e}");
    assert!(size < bounds::PURE_GAUGE, "{size:e}");
}

#[test]
fn violated_constraints_and_the_wrong_sign_are_warned_of() {
    let sandbox = Sandbox::new();
    let xs = uneven(1.5, 30.0, 400);
    sandbox.write("flipped.csv", adm_table(&xs, -1.0, pulse, wave));
    let log = sandbox.succeed(0, "extract flipped.csv -o a.h5").stderr;
    assert_eq!(log.matches("other sign of K_ij").count(), 2, "{log}");
    assert_eq!(sandbox.succeed(0, "extract flipped.csv -o b.h5 --curvature-sign minus").stderr, "");

    let spoilt = |x| Jet { xx: pulse(x).xx * 1.01, x: pulse(x).x * 1.01, ..pulse(x) };
    sandbox.write("spoilt.csv", adm_table(&xs, 1.0, spoilt, |_, _| Jet::default()));
    let log = sandbox.succeed(0, "extract spoilt.csv -o c.h5").stderr;
    assert_eq!(log.matches("violate the linearised constraints").count(), 2, "{log}");
    assert!(!log.contains("other sign"), "{log}");
}

#[test]
fn a_reconstructed_slice_restarts_the_run_and_gives_back_its_master_and_gauge_functions() {
    let sandbox = Sandbox::new();
    let problem = "modes: {l: [2, 3], m: 1, parity: [even, odd]}
initial_data: {kind: gaussian, center: 10, width: 1.5, amplitude: [1, 0.5]}
time: {end: 90}
output: {observers: [horizon, infinity], interval: 0.5, snapshot_interval: 45}";
    let whole = sandbox.run("whole", problem, 0, "");
    // At this time the pulse is about to reach null infinity.
    let options = "--gauge p_t=exp(-x/5) --gauge G_im=exp(-x) --gauge k=t/x --curvature-sign minus";
    let slice = reconstruct(
        &sandbox,
        &format!("whole --time 45 {options} --delta-mass 0.2 --spin 0.1,0.2,-0.3"),
    );
    assert_eq!(sandbox.succeed(0, "extract slice.h5 -o masters.h5").stderr, "");
    let found = Waveforms::read(&sandbox.path("masters.h5"));
    for name in ["l2_m1_even/master", "l3_m1_even/master_t", "l3_m1_odd/master_t", "l2_m1_odd/k"] {
        assert!(
            relative_error(&found.column(name, 0), &slice.column(name, 0))
                < bounds::EXTRACTED_MASTER,
            "{name}"
        );
    }
    let [p_t, expected] = [&found, &slice].map(|file| file.column("l3_m1_even/p_t", 0));
    assert!(relative_error(&p_t[..700], &expected[..700]) < bounds::EXTRACTED_GAUGE);
    let charges = [found.real("delta_mass", 0), found.real("spin", 0)].concat();
    assert!(
        largest(charges.iter().zip([0.2, 0.1, 0.2, -0.3]).map(|(a, b)| a - b))
            < bounds::EXTRACTED_CHARGES
    );

    for data in ["{kind: adm, file: slice.h5}", "{kind: table, file: masters.h5}"] {
        let input = format!(
            "initial_data: {data}\ntime: {{end: 45}}\noutput: {{observers: [infinity], interval: 0.5}}"
        );
        let rest = sandbox.run("rest", &input, 0, "--overwrite");
        let error = largest((0..4).map(|mode| {
            relative_error(&rest.master("infinity", mode), &whole.master("infinity", mode)[90..])
        }));
        println!("continued from {data}: {error:.1e}");
        assert!(error < bounds::CONTINUED_SLICE, "{data}: {error:e}");
    }
    let message =
        sandbox.refuse(0, "run rest.yaml -o other --set background.slicing=painleve-gullstrand");
    assert!(message.contains("its background is not that of this run"), "{message}");
}

#[test]
fn ranks_divide_the_modes_of_a_slice_and_say_the_same_of_them() {
    let sandbox = Sandbox::new();
    let problem = "modes: {l: [2, 3, 4], m: [0, 1], parity: [even, odd]}
grid: {cells: 300}
initial_data: {kind: gaussian, center: 30, width: 3}
time: {end: 5}
output: {snapshot_interval: 5}";
    sandbox.run("whole", problem, 0, "");
    reconstruct(&sandbox, "whole --time 5 --gauge k=t/x --delta-mass 0.2");
    sandbox.succeed(0, "extract slice.h5 -o masters.h5");
    let cut = "grid: {outer: 33, outer_boundary: absorbing}";
    for (data, grid, layout) in [
        ("adm, file: slice.h5", "", 1),
        ("adm, file: slice.h5", cut, 2),
        ("table, file: masters.h5", "", 1),
    ] {
        let input = format!("initial_data: {{kind: {data}}}\ntime: {{end: 2}}\n{grid}");
        let logs = sandbox.assert_same_on_ranks(
            &input,
            4,
            &format!("--set parallel.radial_ranks={layout}"),
        );
        assert_eq!(logs[0].contains("cuts the initial data"), grid == cut);
        let [alone, shared] = logs
            .each_ref()
            .map(|log| Vec::from_iter(log.lines().filter(|line| line.contains("initial data"))));
        assert_eq!(shared, alone);
        assert_eq!(alone.len() >= 12, data.starts_with("adm"), "{alone:?}");
    }
}

#[test]
fn data_in_the_layer_are_warned_of_and_static_slices_keep_their_digits() {
    let sandbox = Sandbox::new();
    sandbox.write("slice.csv", adm_table(&uneven(1.5, 61.5, 600), 1.0, |x| pulse(x - 25.0), wave));
    sandbox.write("late.yaml", "initial_data: {kind: adm, file: slice.csv}\ntime: {end: 1}");
    let log = sandbox.succeed(0, "run late.yaml").stderr;
    assert!(log.contains("do not vanish beyond x = 36.5"), "{log}");

    // At the inner edge, 1 − 2M/r is 3e-14.
    let input =
        "background: {slicing: schwarzschild}\ntime: {end: 1}\noutput: {snapshot_interval: 1}";
    sandbox.run("static", input, 0, "");
    reconstruct(&sandbox, "static --delta-mass 0.1");
    assert_eq!(sandbox.succeed(0, "extract slice.h5 -o found.h5").stderr, "");
    let found = Waveforms::read(&sandbox.path("found.h5"));
    assert_constant(
        &found.column("l0_m0_even/delta_mass", 0)[..1900],
        0.1,
        bounds::MASS_NEAR_THE_THROAT,
    );
}

fn assert_constant(values: &[Complex64], expected: f64, tolerance: f64) {
    let error = largest(values.iter().map(|value| (value - expected).norm()));
    println!("{expected}: {error:.1e}");
    assert!(error < tolerance, "{error:e} from {expected}");
}

#[test]
fn slowly_spinning_kerr_has_the_spin_a_m() {
    let (sandbox, mass, a) = (Sandbox::new(), 1.5, 0.02);
    // Ingoing Kerr coordinates to first order: g_tφ = −2Ma sin²θ/r, g_rφ = −a (1 + 2M/r) sin²θ, and
    // the usual K_ij = Lie_β g_ij/(2α), with β^φ = 0.
    let data = table("x,h1,pi1", &uneven(1.0, 40.0, 600), |r| {
        let (alpha, beta) = ((r / (r + 2.0 * mass)).sqrt(), 2.0 * mass / (r + 2.0 * mass));
        let (h1, h1_x) = (a * (1.0 + 2.0 * mass / r), -2.0 * mass * a / (r * r));
        [h1, (beta * h1_x - h1 * beta / (r + 2.0 * mass)) / (2.0 * alpha)]
    });
    sandbox.write("kerr.csv", data);
    let printed = sandbox
        .succeed(0, "extract kerr.csv -o kerr.h5 -l 1 --set mass=1.5 --curvature-sign minus");
    assert!(
        printed.stdout.contains("Jz = 3.000000000000e-2") && printed.stderr.is_empty(),
        "{}",
        printed.stdout
    );
    let found = Waveforms::read(&sandbox.path("kerr.h5"));
    assert_constant(&found.column("l1_m0_odd/spin", 0), a * mass, bounds::KERR_SPIN);
    assert_constant(&found.column("spin", 0)[2..], a * mass, bounds::KERR_SPIN);
}

#[test]
fn a_shifted_mass_gives_its_change_on_two_slicings() {
    // g_xx, K_xx and K_θθ/r² of each slicing.
    let kerr_schild = |mass: f64, r: f64| {
        let alpha = (r / (r + 2.0 * mass)).sqrt();
        [alpha.powi(-2), 2.0 * mass * (r + mass) * alpha / r.powi(3), -2.0 * mass * alpha / (r * r)]
    };
    let free_fall = |mass: f64, r: f64| {
        let beta = (2.0 * mass / r).sqrt();
        [1.0, beta / (2.0 * r), -beta / r]
    };
    let change = 1e-5;
    type Slicing = fn(f64, f64) -> [f64; 3];
    let slicings: [(_, Slicing); 2] =
        [("kerr-schild", kerr_schild), ("painleve-gullstrand", free_fall)];
    for (name, slicing) in slicings {
        let sandbox = Sandbox::new();
        let data = table("x,h,pi_h,pi_K,K", &uneven(1.0, 40.0, 600), |r| {
            let (above, below) = (slicing(1.0 + change / 2.0, r), slicing(1.0 - change / 2.0, r));
            [above[0] - below[0], above[1] - below[1], above[2] - below[2], 0.0]
        });
        sandbox.write("mass.csv", data);
        let command = format!("extract mass.csv -o mass.h5 -l 0 --set background.slicing={name}");
        assert_eq!(sandbox.succeed(0, &command).stderr, "");
        let found = Waveforms::read(&sandbox.path("mass.h5"));
        assert_constant(
            &found.column("l0_m0_even/delta_mass", 0),
            change,
            bounds::SHIFTED_MASS * change,
        );
        assert_constant(&found.column("delta_mass", 0), change, bounds::SHIFTED_MASS * change);
    }
}

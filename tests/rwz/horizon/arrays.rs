//! The library's horizon, on arrays.

use std::f64::consts::PI;

use ndarray::{Array1, Array2};
use num_complex::Complex64;
use rwz::{Horizon, Mode, Parity};

use super::{bounds, horizon};
use crate::support::{Sandbox, Waveforms};

/// For a run with M = 1.
pub fn of_run(run: &Waveforms) -> Horizon {
    let mode = |row: ndarray::ArrayView1<Complex64>| {
        let parity = if row[2].re == 0.0 { Parity::Even } else { Parity::Odd };
        Mode { l: row[0].re as u32, m: row[1].re as u32, parity }
    };
    let modes: Vec<Mode> = run.0["modes"].rows().into_iter().map(mode).collect();
    let times = Array1::from(run.real("observers/horizon/advanced_time", 0));
    let [z, z_dot] = ["master", "master_dot"].map(|it| &run.0[&format!("observers/horizon/{it}")]);
    Horizon::new(1.0, &modes, times.view(), z.view(), z_dot.view()).unwrap()
}

/// The amplitudes of Y_20, Y_21 and Y_22 in (n·e)², for a complex null vector e.
fn quadrupole([x, y, z]: [Complex64; 3]) -> [Complex64; 3] {
    let (lowering, unit) = (x - Complex64::I * y, (2.0 * PI / 15.0).sqrt());
    [z * z * (0.8 * PI).sqrt(), -2.0 * unit * z * lowering, unit * lowering * lowering]
}

/// Re (n·e)² exp(−iωv) with e = a + i b turns about a × b at the rate ω/2.
#[test]
fn a_turning_pattern_has_its_shape_and_spins_the_hole_up_about_its_axis() {
    let (mass, omega) = (1.5, 0.3);
    let (a, b) = ([2.0, -1.0, 2.0].map(|it| it / 3.0), [2.0, 2.0, -1.0].map(|it| it / 3.0));
    let axis = [-1.0, 2.0, 2.0].map(|it| it / 3.0);
    let e = [0, 1, 2].map(|k| Complex64::new(a[k], b[k]));
    let (forward, backward) = (quadrupole(e), quadrupole(e.map(|it| it.conj())));
    let times = Array1::from_shape_fn(40, |row| 0.5 * row as f64 + 0.1 * (row as f64).sin());
    let series = |rate: Complex64| {
        Array2::from_shape_fn((times.len(), 3), |(row, m)| {
            let turn = rate * Complex64::cis(-omega * times[row]);
            let z = 0.5 * (forward[m] * turn + backward[m] * turn.conj());
            if m == 0 { z.re.into() } else { z }
        })
    };
    let (z, z_dot) = (series(Complex64::ONE), series(Complex64::new(0.0, -omega)));
    for parity in [Parity::Even, Parity::Odd] {
        let modes = [0, 1, 2].map(|m| Mode { l: 2, m, parity });
        let horizon = Horizon::new(mass, &modes, times.view(), z.view(), z_dot.view()).unwrap();
        // ∮ Ż² dΩ = 16π ω²/15, and σ² = 24.
        let (flux, energy) = (1.6 * omega * omega, horizon.mass_growth[39]);
        assert!((energy / (flux * times[39]) - 1.0).abs() < bounds::TORQUE, "{energy}");
        for (spin, part) in horizon.spin_growth.row(39).iter().zip(axis) {
            assert!((spin / energy * omega / 2.0 - part).abs() < bounds::TORQUE, "{spin}");
        }

        let (theta, phi) = (0.7_f64, 2.1_f64);
        let n = [theta.sin() * phi.cos(), theta.sin() * phi.sin(), theta.cos()];
        let m = [
            Complex64::new(theta.cos() * phi.cos(), -phi.sin()),
            Complex64::new(theta.cos() * phi.sin(), phi.cos()),
            Complex64::from(-theta.sin()),
        ];
        let along = |v: [Complex64; 3], e: [Complex64; 3]| -> Complex64 {
            (0..3).map(|k| v[k] * e[k]).sum()
        };
        let surface = horizon.surface(0, &[theta], &[phi]).unwrap();
        let value = along(n.map(Into::into), e).powi(2).re;
        // m^A m^B ∇_A ∇_B of Ż, where the vector above is √2 m.
        let bent = Complex64::new(0.0, -0.5 * omega)
            * (along(m, e).powi(2) - along(m, e.map(|it| it.conj())).powi(2));
        let (field, shear) = match parity {
            Parity::Even => (surface.delta_curvature[[0, 0]], -bent),
            Parity::Odd => (4.0 * surface.im_psi2[[0, 0]], Complex64::I * bent),
        };
        assert!((field + 3.0 * value / mass.powi(3)).abs() < 1e-13, "{field}");
        assert!((surface.shear[[0, 0]] - shear / (2.0 * mass)).norm() < 1e-13);
    }
}

#[test]
fn the_library_gives_the_numbers_of_the_file_and_its_surface() {
    let sandbox = Sandbox::new();
    let input = "{modes: {l: [2, 3], m: all, parity: both}, time: {end: 20}, grid: {cells: 300}}";
    let series = of_run(&sandbox.run("run", input, 0, ""));
    let file = horizon(&sandbox, "run", "--time 10 --resolution 6 --magnify 0.01");
    assert_eq!([&file.0["I"], &file.0["L"]], [&series.mass_moments, &series.spin_moments]);
    assert_eq!(file.real("area_event", 0), series.area_event.to_vec());

    let row = file.real("time", 0).iter().position(|&t| t == 10.0).unwrap();
    let at = |name: &str, column| file.real(&format!("points/{name}"), column)[30];
    let surface = series.surface(row, &[at("theta", 0)], &[at("phi", 0)]).unwrap();
    assert_eq!(at("curvature", 0), 0.5 + surface.delta_curvature[[0, 0]]);
    let height = (2.0 + 0.01 * surface.embedding[[0, 0]]) * at("theta", 0).cos();
    assert!((at("position", 2) - height).abs() < 1e-14 && surface.embedding[[0, 0]].abs() > 0.01);
    assert_eq!((file.0["points/cells"].dim(), file.0["points/position"].dim()), ((72, 4), (91, 3)));
    let description = std::fs::read_to_string(sandbox.path("run.xdmf")).unwrap();
    assert!(description.contains(r#"Dimensions="91">run.h5:/points/curvature<"#));
}

#[test]
fn unfit_arrays_are_refused() {
    let mode = |l, m| Mode { l, m, parity: Parity::Even };
    let refusal = |mass, modes: &[Mode], times: &[f64], value: Complex64| {
        let z = Array2::from_elem((2, 2), value);
        Horizon::new(mass, modes, times.into(), z.view(), z.view()).unwrap_err().to_string()
    };
    let (modes, times, one) = ([mode(2, 0), mode(2, 1)], [0.0, 1.0], Complex64::ONE);
    for (message, expected) in [
        (refusal(0.0, &modes, &times, one), "positive"),
        (refusal(1.0, &modes[..1], &times, one), "need [2, 1]"),
        (refusal(1.0, &modes, &[1.0, 1.0], one), "must increase"),
        (refusal(1.0, &modes, &times, f64::NAN.into()), "not finite"),
        (refusal(1.0, &[mode(1, 0), mode(2, 0)], &times, one), "no master function"),
        (refusal(1.0, &[mode(2, 0); 2], &times, one), "twice"),
        (refusal(1.0, &modes, &times, Complex64::I), "must be real"),
    ] {
        assert!(message.contains(expected), "{message}");
    }
}

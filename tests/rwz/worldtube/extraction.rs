//! `rwz extract` on CCE files.

use ndarray::{Axis, s};
use num_complex::Complex64;

use super::bounds;
use super::cce_file::{CceFile, Point, create, fields, sphere};
use super::solution::{Slicing, WAVES, Wave};
use crate::support::{Printed, Sandbox, Waveforms, peak, relative_error};

fn extract(file: &CceFile, name: &str, options: &str) -> (Waveforms, Printed) {
    let sandbox = Sandbox::new();
    file.write(&sandbox.path(name));
    let printed = sandbox.succeed(0, &format!("extract {name} -o out.h5 {options}"));
    (Waveforms::read(&sandbox.path("out.h5")), printed)
}

fn largest_master(extracted: &Waveforms) -> f64 {
    peak(extracted.0["master"].as_slice().unwrap())
}

fn figure(summary: &str, name: &str) -> f64 {
    let line = summary.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}

/// A few rows at the packet's peak.
fn short_tube() -> CceFile {
    CceFile::new(&[62.0, 62.25, 62.5, 62.75], 15.0, Slicing::KerrSchild.metric(&WAVES))
}

#[test]
fn a_known_solution_comes_back_on_any_slicing() {
    for (slicing, radius) in
        [(Slicing::KerrSchild, 15.0), (Slicing::Breathing, 15.0), (Slicing::Breathing, 40.0)]
    {
        let (times, file) = slicing.tube(radius);
        let (extracted, printed) = extract(&file, &format!("CceR00{radius}.h5"), "");
        assert_eq!(extracted.real("time", 0), times);
        assert_eq!(extracted.0["modes"].nrows(), 24);
        let places: Vec<_> = times.iter().map(|&t| slicing.place(t, radius)).collect();
        let mut worst: f64 = 0.0;
        for wave in WAVES {
            let exact = times.iter().zip(&places).map(|(&t, &(u, r))| {
                let ([z, z_t, z_r, ..], [time, r]) = (wave.at(u, r), slicing.event(t, radius));
                [z, z_t, z_t * time[1] + z_r * r[1], z_t * time[2] + z_r * r[2]]
            });
            let exact: Vec<_> = exact.collect();
            for (i, name) in ["master", "master_dot", "master_t", "master_x"].iter().enumerate() {
                let expected: Vec<_> = exact.iter().map(|values| values[i]).collect();
                worst =
                    worst.max(relative_error(&extracted.column(name, wave.column()), &expected));
            }
        }
        println!("x = {radius}: {worst:e}");
        assert!(worst < bounds::EXTRACTED_MASTER, "{worst:e}");
        for column in (0..24).filter(|&column| WAVES.iter().all(|wave| wave.column() != column)) {
            assert!(
                peak(&extracted.column("master", column)) < bounds::EMPTY_MODES,
                "column {column}"
            );
        }
        let [mass, areal, u] =
            ["mass", "areal_radius", "retarded_time"].map(|n| extracted.real(n, 0));
        for (row, &(exact_u, r)) in places.iter().enumerate() {
            assert!(
                (mass[row] - 1.0).abs() < bounds::TUBE_MASS
                    && (areal[row] - r).abs() < bounds::TUBE_RADIUS
            );
            assert!((u[row] - u[0] - (exact_u - places[0].0)).abs() < bounds::TUBE_TIME);
        }
        assert!(figure(&printed.stdout, "residual") < bounds::TUBE_RESIDUAL);
    }
}

/// Kerr's exact metric in Kerr-Schild coordinates, with unit mass, around `center`.
fn kerr(center: [f64; 3], spin: [f64; 3]) -> impl Fn(f64, f64) -> Vec<[f64; 10]> {
    let dot = |a: [f64; 3], b: [f64; 3]| (0..3).map(|i| a[i] * b[i]).sum::<f64>();
    move |_, radius| {
        let at = |point: Point| {
            let x = [0, 1, 2].map(|i| radius * point.frame()[0][i] - center[i]);
            let (along, half) = (dot(spin, x), (dot(x, x) - dot(spin, spin)) / 2.0);
            let r = (half + half.hypot(along)).sqrt();
            let ray = [(0, 1, 2), (1, 2, 0), (2, 0, 1)].map(|(i, j, k)| {
                let cross = spin[j] * x[k] - spin[k] * x[j];
                (r * x[i] - cross + along * spin[i] / r) / (r * r + dot(spin, spin))
            });
            let h = 2.0 * r.powi(3) / (r.powi(4) + along * along);
            let metric = |i: usize, j: usize| f64::from(i == j) + h * ray[i] * ray[j];
            fields(metric, ray.map(|part| h * part / (1.0 + h)), (1.0 + h).powf(-0.5))
        };
        sphere().into_iter().map(at).collect()
    }
}

#[test]
fn a_displaced_or_spinning_hole_has_no_waves_at_first_order() {
    for (displaced, spinning) in [(1.0, 0.0), (0.0, 1.0), (1.0, 1.0)] {
        let [large, small] = [2e-2, 1e-2].map(|size| {
            let center = [0.6, 0.3, -0.7].map(|part| part * size * displaced);
            let spin = [0.2, -0.5, 0.8].map(|part| part * size * spinning);
            let file = CceFile::new(&[0.0], 10.0, kerr(center, spin));
            let (extracted, _) = extract(&file, "CCE_ExportR10.00.h5", "");
            for (axis, exact) in spin.into_iter().enumerate() {
                let found = extracted.real("angular_momentum", axis)[0];
                assert!(
                    (found - exact).abs() < bounds::KERR_SPIN * size.powi(3),
                    "J is {found}, not {exact}"
                );
            }
            assert!((extracted.real("mass", 0)[0] - 1.0).abs() < bounds::KERR_MASS * size * size);
            [largest_master(&extracted), extracted.real("nonlinearity", 0)[0]]
        });
        let [waves, departure] = [0, 1].map(|i| (large[i] / small[i]).log2());
        assert!(
            small[0] < bounds::KERR_WAVES && (waves - 2.0).abs() < bounds::KERR_ORDER,
            "{small:?}, order {waves}"
        );
        assert!((departure - 1.0).abs() < bounds::KERR_ORDER, "{departure}");
    }
}

#[test]
fn nonlinearity_is_the_mean_size_of_the_perturbation() {
    let wave = |point: Point| {
        let [x, y, z] = point.frame()[0];
        let metric =
            |i: usize, j: usize| f64::from(i == j) + if i + j == 1 { 1e-3 * z } else { 0.0 };
        fields(metric, [2e-3 * y, 0.0, 0.0], 1.0 + 3e-3 * x)
    };
    let file = CceFile::new(&[0.0], 10.0, |_, _| sphere().into_iter().map(wave).collect());
    let (extracted, _) = extract(&file, "CceR0010.h5", "");
    // Each of x², y² and z² averages 1/3, and δg_tt = −2 δα.
    let expected = ((2.0 * 1e-6 + 2.0 * 4e-6 + 4.0 * 9e-6) / 3.0_f64).sqrt();
    assert!((extracted.real("nonlinearity", 0)[0] / expected - 1.0).abs() < bounds::NONLINEARITY);
}

#[test]
fn the_order_of_m_and_the_radius_come_from_the_file_or_the_user() {
    let (expected, _) = extract(&short_tube(), "CceR0015.h5", "");
    let mut file = short_tube().descending();
    extract(&file, "tube.h5", "--radius 15").0.assert_same_bits(&expected);
    file.legend = false;
    let (extracted, printed) = extract(&file, "R2R15.00.cceh5", "--m-order descending");
    extracted.assert_same_bits(&expected);
    assert!(!printed.stderr.contains("order of m"), "{}", printed.stderr);
    let (_, printed) = extract(&file, "CceR0015.h5", "--m-order ascending");
    assert!(printed.stderr.contains("order of m is probably wrong"), "{}", printed.stderr);

    let sandbox = Sandbox::new();
    file.write(&sandbox.path("tube.h5"));
    assert!(sandbox.refuse(0, "extract tube.h5 -o out.h5").contains("--radius: is needed"));
    assert!(sandbox.refuse(0, "extract tube.h5 -o out.h5 --radius 15").contains("--m-order"));
    assert!(sandbox.refuse(0, "extract tube.h5 -o out.h5 --radius -1").contains("positive"));
}

#[test]
fn the_radial_derivative_of_old_spec_files_is_undone_on_request() {
    let faint = WAVES.map(|wave| Wave { amplitude: wave.amplitude * 1e-3, ..wave });
    let metric = Slicing::KerrSchild.metric(&faint);
    let factor = |point: Point, g: &[f64]| {
        let metric = nalgebra::Matrix3::new(g[0], g[1], g[2], g[1], g[3], g[4], g[2], g[4], g[5]);
        let normal = nalgebra::Vector3::from(point.frame()[0]);
        normal.dot(&(metric.try_inverse().unwrap() * normal)).powf(-0.5)
    };
    let old = CceFile::with_radial_factor(&[62.0], 15.0, &metric, factor);
    let master = |file: &CceFile, options: &str| -> Vec<Complex64> {
        extract(file, "CceR0015.h5", options).0.0["master"].row(0).to_vec()
    };
    let expected = master(&CceFile::new(&[62.0], 15.0, &metric), "");
    let undone = relative_error(&master(&old, "--radial-derivative old-spec"), &expected);
    assert!(undone < bounds::OLD_SPEC, "{undone:e}");
    assert!(relative_error(&master(&old, ""), &expected) > 1e-2);
}

#[test]
fn a_restart_replaces_the_rows_that_it_overlaps() {
    let mut file = short_tube();
    let (expected, _) = extract(&file, "CceR0015.h5", "");
    file.data = file.data.select(Axis(1), &[0, 1, 2, 3, 1, 2, 2, 3]);
    file.data.slice_mut(s![.., 1..4, 1..]).fill(f64::NAN);
    let (extracted, printed) = extract(&file, "CceR0015.h5", "");
    extracted.assert_same_bits(&expected);
    assert!(printed.stdout.contains("4 more were replaced"), "{}", printed.stdout);
}

#[test]
fn other_layouts_and_damaged_files_are_refused_by_name() {
    let sandbox = Sandbox::new();
    let refused = |expected: &str| {
        let message = sandbox.refuse(0, "extract CceR0015.h5 -o out.h5 --m-order ascending");
        assert!(message.contains(expected) && message.contains("CceR0015.h5"), "{message}");
        assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 1);
    };
    for (names, expected) in [
        (["Beta.dat", "DrJ.dat"], "Bondi"),
        (["gxx.dat", "Kxx.dat"], "ADM nodal"),
        (["gxx.dat", "Lapse.dat"], "no dataset gxy.dat"),
    ] {
        let file = create(&sandbox.path("CceR0015.h5"));
        for name in names {
            file.new_dataset::<f64>().shape((2, 99)).create(name).unwrap();
        }
        file.close().unwrap();
        refused(expected);
    }
    let sound = short_tube().data;
    let damaged = |index: [usize; 3], value: f64| {
        let mut data = sound.clone();
        data[index] = value;
        data
    };
    let narrowed = |columns: usize| sound.slice(s![.., .., ..columns]).to_owned();
    for (data, expected) in [
        (narrowed(1 + 7 * 13), "metric nodal worldtube, with L = 6"),
        (narrowed(33), "L = 3"),
        (narrowed(50), "50 columns"),
        (sound.slice(s![.., ..0, ..]).to_owned(), "0 rows"),
        (damaged([11, 2, 7], f64::INFINITY), "Drgxy.dat, row 2: column 7 is inf"),
        (damaged([29, 3, 0], 63.0), "DtLapse.dat, row 3: the time is 63"),
        (damaged([0, 1, 3], 0.5), "real field"),
        (damaged([9, 1, 1], -3.0), "at t = 62.25, the lapse"),
        (damaged([10, 1, 1], -3.0), "not outside the horizon"),
    ] {
        let mut file = short_tube();
        file.data = data;
        file.write(&sandbox.path("CceR0015.h5"));
        refused(expected);
    }
}

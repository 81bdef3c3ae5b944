//! Matching in both directions, through the library's public interface.

#[path = "../../../examples/matching/host.rs"]
mod host;

use host::Host;
use ndarray::array;
use num_complex::Complex64;
use rwz::matching::{AdmData, Exterior, Gauge, Settings};
use rwz::pointwise::{Jet, Point};

use super::cce_file::derivative;
use super::solution::{PEAK, Slicing, WAVES};
use super::{bounds, quarter_step_host};
use crate::support::{Sandbox, interpolate, relative_error};

#[test]
fn the_host_with_quarter_steps_is_otherwise_the_example() {
    let expected = include_str!("../../../examples/matching/host.rs")
        .replace("half the spacing", "a quarter of the spacing")
        .replace("self.spacing / 2.0", "self.spacing / 4.0");
    assert_eq!(include_str!("quarter_step_host.rs"), expected);
}

/// With the example's steps of half a cell, the fourth-order error of its Runge-Kutta method hides
/// the sixth order of its differences: the orders are 5.6 and 5.1. So this host takes quarter steps.
#[test]
fn the_matched_example_converges_to_the_single_domain_run() {
    let input = "background: {slicing: painleve-gullstrand}\n\
        modes: {l: 2, m: 2, parity: [even, odd]}\n\
        initial_data: {kind: gaussian, center: 8, width: 1, amplitude: [1, 0.5]}\n\
        time: {end: 180}\noutput: {interval: 0.125, observers: [10, infinity]}";
    let single = Sandbox::new().run("single", input, 0, "");
    let u = single.real("observers/infinity/retarded_time", 0);
    let errors = [8, 16, 32].map(|resolution| {
        let (mut host, mut inside) =
            (quarter_step_host::Host::new(resolution).unwrap(), Vec::new());
        for _ in 0..800 {
            inside.push(host.master(10.0));
            (0..resolution / 2).for_each(|_| host.step().unwrap());
        }
        let rows = host.exterior.take_waveform();
        let error = |parity: usize| {
            let (near, far) = (single.master("r10", parity), single.master("infinity", parity));
            let inside: Vec<_> = inside.iter().map(|z| z[parity]).collect();
            let found: Vec<_> = rows.iter().map(|row| row.master[0][parity]).collect();
            let far: Vec<_> =
                rows.iter().map(|row| interpolate(&u, &far, row.retarded_time)).collect();
            relative_error(&inside, &near[..800]).max(relative_error(&found, &far))
        };
        error(0).max(error(1))
    });
    println!("{errors:?}");
    assert!(
        errors.windows(2).all(|pair| (pair[0] / pair[1]).log2() > bounds::MATCHING_ORDER),
        "{errors:?}"
    );
    assert!(errors[2] < bounds::MATCHING_ERROR, "{errors:?}");
}

#[test]
fn the_matched_example_is_stable_to_5000() {
    let mut host = Host::new(6).unwrap();
    let sizes = [1000.0, 2000.0, 3000.0, 4000.0, 5000.0].map(|end| {
        let mut size: f64 = 0.0;
        while host.time < end {
            host.step().unwrap();
            let far = host.exterior.take_waveform().into_iter().flat_map(|row| row.master[0]);
            let all = [2.0, 10.0, 17.0].into_iter().flat_map(|r| host.master(r)).chain(far);
            size = all.map(|z| z.l1_norm()).fold(size, f64::max);
        }
        size
    });
    println!("{sizes:?}");
    assert!(sizes.is_sorted_by(|a, b| b < a) && sizes[4] < bounds::MATCHING_DECAYED, "{sizes:?}");
}

/// A point of the slicing in which spheres breathe.
fn breathing(t: f64, x: f64) -> Point {
    let metric = |t: f64, x: f64| {
        let [time, r] = Slicing::Breathing.event(t, x);
        let factor = 1.0 - 2.0 / r[0];
        let g = |a: usize, b: usize| r[a] * r[b] / factor - factor * time[a] * time[b];
        let beta = g(1, 2) / g(2, 2);
        array![(g(1, 2) * beta - g(1, 1)).sqrt(), beta, g(2, 2).sqrt(), r[0]]
    };
    let slope = |t: f64, x: f64| derivative(0.1, |dx| metric(t, x + dx));
    let (value, rate, first) = (metric(t, x), derivative(0.1, |dt| metric(t + dt, x)), slope(t, x));
    let (tx, xx) = (derivative(0.1, |dt| slope(t + dt, x)), derivative(0.1, |dx| slope(t, x + dx)));
    let jet = |i| Jet {
        value: value[i],
        t: rate[i],
        x: first[i],
        tx: tx[i],
        xx: xx[i],
        ..Jet::default()
    };
    Point::new(1.0, [0, 1, 2, 3].map(jet)).unwrap()
}

/// The packet's ADM data there. Only π_h needs the third derivatives, which are slow to take.
fn packet(t: f64, x: f64, gauge: &Gauge, with_pi_h: bool) -> AdmData {
    let master = [WAVES[0], WAVES[1]].map(|wave| {
        let along = |direction: usize, x: f64| {
            let ((u, r), [time, radius]) =
                (Slicing::Breathing.place(t, x), Slicing::Breathing.event(t, x));
            let [z, z_t, z_r, ..] = wave.at(u, r);
            if direction == 0 { z } else { z_t * time[direction] + z_r * radius[direction] }
        };
        let second = |direction: usize, x: f64| derivative(0.05, |dx| along(direction, x + dx));
        let [txx, xxx] = [1, 2].map(|direction| match with_pi_h {
            true => derivative(0.05, |dx| second(direction, x + dx)),
            false => Complex64::ZERO,
        });
        let [value, t, z_x] = [0, 1, 2].map(|direction| along(direction, x));
        Jet { value, t, x: z_x, tx: second(1, x), xx: second(2, x), txx, xxx }
    });
    AdmData::new(&breathing(t, x), 2, &master, gauge).unwrap()
}

fn amplitudes(data: &AdmData) -> Vec<Complex64> {
    let (e, o) = (data.even, data.odd);
    let even = [e.a, e.b1, e.b2, e.h_tt, e.h, e.q, e.k, e.g, e.pi_h, e.pi_q, e.pi_k, e.pi_g];
    [&even[..], &data.even_slopes, &[o.b, o.h1, o.h2, o.pi1, o.pi2, data.odd_slope]].concat()
}

#[test]
fn a_host_with_a_drifting_tube_and_uneven_steps_gets_the_exact_solution_back() {
    let mut exterior = Exterior::new(&Settings::new(1.0, 15.0, 23.0, &[(3, 0), (2, 1)])).unwrap();
    let [value, x, t, xx] = [1.0, 0.3, -0.2, 0.1].map(|v| Complex64::from(1e-6 * v));
    let function = Jet { value, t, x, xx, ..Jet::default() };
    let gauge = Gauge { even: [function; 3], odd: function };
    for step in 0..500 {
        let t = 18.0 + 0.2 * f64::from(step) + 0.04 * f64::from(step).sin();
        let (u, data) = (Slicing::Breathing.place(t, 15.0).0, packet(t, 15.0, &gauge, false));
        exterior.step(u, &breathing(t, 15.0), &[AdmData::default(), data]).unwrap();
        if (200..290).contains(&step) && step % 10 == 0 {
            let (u, point) = (Slicing::Breathing.place(t + 0.3, 22.0).0, breathing(t + 0.3, 22.0));
            let found = amplitudes(&exterior.boundary(u, &point, |_| gauge).unwrap()[1]);
            let exact = amplitudes(&packet(t + 0.3, 22.0, &gauge, true));
            let error = relative_error(&found, &exact);
            assert!(error < bounds::DRIFTING_HOST, "t = {t}: {error:e}");
        }
    }
    let rows = exterior.take_waveform();
    assert!(rows[rows.len() - 1].retarded_time > PEAK + 20.0);
    for (parity, wave) in WAVES[..2].iter().enumerate() {
        let found: Vec<_> = rows.iter().map(|row| row.master[1][parity]).collect();
        let exact = rows.iter().map(|row| wave.at(row.retarded_time, f64::INFINITY)[0]);
        let error = relative_error(&found, &exact.collect::<Vec<_>>());
        assert!(error < bounds::DRIFTING_HOST, "{error:e}");
    }
}

#[test]
fn a_host_is_told_what_it_cannot_have() {
    let refusal = |settings: Settings| Exterior::new(&settings).err().unwrap().to_string();
    assert!(refusal(Settings::new(1.0, 20.0, 15.0, &[(2, 0)])).contains("boundary_radius"));
    assert!(refusal(Settings::new(1.0, 15.0, 20.0, &[(2, 3)])).contains("(2, 3)"));
    assert!(refusal(Settings::new(1.0, 15.0, 20.0, &[])).contains("no harmonics"));

    let mut exterior = Exterior::new(&Settings::new(0.0, 15.0, 20.0, &[(2, 0)])).unwrap();
    let (at, quiet) = (|r: f64| Point::kerr_schild(0.0, r).unwrap(), [AdmData::default()]);
    (0..=200).for_each(|step| exterior.step(0.1 * f64::from(step), &at(15.0), &quiet).unwrap());
    let mut broken = quiet;
    broken[0].even.k.re = f64::NAN;
    for (u, r, data, expected) in [
        (20.0, 15.0, &quiet[..], "later than 20"),
        (21.0, 19.0, &quiet, "must stay within"),
        (21.0, 15.0, &broken, "not finite"),
        (21.0, 15.0, &[], "0 harmonics"),
    ] {
        let message = exterior.step(u, &at(r), data).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let read = |u: f64, r: f64| exterior.boundary(u, &at(r), |_| Gauge::default());
    // The host's present is u = 15 at the boundary.
    assert!(read(10.0, 20.0).is_ok() && read(16.5, 20.0).is_ok());
    for (u, r, expected) in
        [(18.0, 20.0, "shorter steps"), (5.0, 20.0, "past"), (15.0, 21.0, "between")]
    {
        assert!(read(u, r).unwrap_err().to_string().contains(expected));
    }
}

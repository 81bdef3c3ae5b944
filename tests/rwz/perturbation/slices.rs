//! Series of reconstructed slices, their differences, and tables of ADM data.

use std::fmt::Write;

use num_complex::Complex64;
use rwz::pointwise::{Jet, Point};

use super::bounds::Convergence;
use crate::support::{Sandbox, Waveforms};

/// Runs `input` with `options`, storing a slice every `step`, and reconstructs those from `reach`
/// steps before `time` to as many after it.
pub fn series(
    sandbox: &Sandbox,
    (input, options): (&str, &str),
    (time, step, reach): (f64, f64, i32),
    reconstruction: &str,
) -> Vec<Waveforms> {
    let end = time + f64::from(reach) * step;
    let times = format!(
        "--set time.end={end:.6} --set output.interval={step} --set output.snapshot_interval={step}"
    );
    sandbox.run("run", input, 0, &format!("--overwrite {times} {options}"));
    let slice = |index: i32| {
        let time = time + f64::from(index) * step;
        reconstruct(sandbox, &format!("run --time {time:.6} {reconstruction}"))
    };
    (-reach..=reach).map(slice).collect()
}

/// Writes `slice.h5`.
#[track_caller]
pub fn reconstruct(sandbox: &Sandbox, arguments: &str) -> Waveforms {
    sandbox.succeed(0, &format!("reconstruct {arguments} -o slice.h5 --overwrite"));
    Waveforms::read(&sandbox.path("slice.h5"))
}

/// The last slice that a run has stored.
pub fn last_snapshot(sandbox: &Sandbox, run: &str) -> Waveforms {
    let folder = format!("{run}/snapshots");
    Waveforms::read(&sandbox.path(&folder).join(sandbox.names(&folder).pop().unwrap()))
}

/// The largest difference of two stored slices in any gauge field, on the points of the coarser
/// one. The other has `ratio` times as many cells.
pub fn gauge_difference([coarse, fine]: [&Waveforms; 2], ratio: usize) -> f64 {
    largest(["gauge_1", "gauge_2", "gauge_3"].into_iter().flat_map(|name| {
        let values = coarse.0[name].indexed_iter();
        values
            .map(move |((mode, point), value)| (value - fine.0[name][[mode, ratio * point]]).norm())
    }))
}

/// A first derivative of eighth order, from the samples −4 to 4.
pub fn difference(step: f64, sample: impl Fn(i32) -> Complex64) -> Complex64 {
    let weights = [4.0 / 5.0, -1.0 / 5.0, 4.0 / 105.0, -1.0 / 280.0];
    (1..).zip(weights).map(|(i, weight)| (sample(i) - sample(-i)) * (weight / step)).sum()
}

/// The sample `offset` away from `index`.
pub fn beside<T: Copy>(samples: &[T], index: usize, offset: i32) -> T {
    samples[index.checked_add_signed(offset as isize).unwrap()]
}

/// The Gaussian of `PULSE`, which falls in at the speed of light of Kerr-Schild slices.
pub fn pulse(x: f64) -> Jet<f64> {
    let (s, width) = ((x - 10.0) / 1.5, 1.5_f64);
    let value = (-s * s / 2.0).exp();
    let x = -s * value / width;
    let (xx, xxx) =
        ((s * s - 1.0) * value / width.powi(2), (3.0 - s * s) * s * value / width.powi(3));
    Jet { value, x, xx, xxx, t: x, tx: xx, txx: xxx }
}

pub const PULSE: &str =
    "initial_data: {kind: gaussian, center: 10, width: 1.5, direction: ingoing}\n";

/// A gauge function that does not fall off.
pub fn wave(x: f64, phase: f64) -> Jet<f64> {
    let (sin, cos) = (0.4 * x + phase).sin_cos();
    Jet { value: sin, x: 0.4 * cos, xx: -0.16 * sin, ..Jet::default() }
}

/// Unevenly spaced points from `first` to `last`.
pub fn uneven(first: f64, last: f64, cells: u32) -> Vec<f64> {
    let fractions = (0..=cells).map(|i| f64::from(i) / f64::from(cells));
    fractions.map(|s| first + (last - first) * s * (1.0 + s) / 2.0).collect()
}

/// A text table. `row` gives the columns after x.
pub fn table<const N: usize>(header: &str, xs: &[f64], row: impl Fn(f64) -> [f64; N]) -> String {
    let mut text = format!("{header}\n");
    for &x in xs {
        writeln!(text, "{x:e},{}", row(x).map(|value| format!("{value:e}")).join(",")).unwrap();
    }
    text
}

/// Both parities of l = 2 on Kerr-Schild slices, with `sign` on the extrinsic curvature.
pub fn adm_table(
    xs: &[f64],
    sign: f64,
    master: impl Fn(f64) -> Jet<f64>,
    gauge: impl Fn(f64, f64) -> Jet<f64>,
) -> String {
    table("x,h,q,K,G,h1,h2,pi_h,pi_q,pi_K,pi_G,pi1,pi2", xs, |x| {
        let (point, z) = (Point::kerr_schild(1.0, x).unwrap(), master(x));
        let e =
            point.even_amplitudes(2, &z, &[0.0, 1.0, 2.0].map(|phase| gauge(x, phase))).unwrap();
        let o = point.odd_amplitudes(2, &z, &gauge(x, 3.0)).unwrap();
        let mut row =
            [e.h, e.q, e.k, e.g, o.h1, o.h2, e.pi_h, e.pi_q, e.pi_k, e.pi_g, o.pi1, o.pi2];
        row[6..].iter_mut().for_each(|pi| *pi *= sign);
        row
    })
}

/// Takes the errors at a spacing and at half of it.
#[track_caller]
pub fn assert_converges(name: &str, [coarse, fine]: [f64; 2], bound: &Convergence) {
    let measured = (coarse / fine).log2();
    println!("{name}: {coarse:.1e} to {fine:.1e}, order {measured:.2}");
    assert!(
        measured > bound.order && fine < bound.error,
        "{name}: {coarse:e} to {fine:e}, order {measured}"
    );
}

/// The largest value; NaN if any is.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}

//! Users' slicings: formulas, tables, time-dependent coordinates and flat space.

mod bounds;
mod equivalence;
mod fast;
mod flat_space;
mod refusals;
pub mod ringing;
mod time_dependent;

use std::fmt::Write;

use num_complex::Complex64;

use crate::support::{Waveforms, interpolate, peak};

/// A text table with one row for each of `rows` + 1 equally spaced values from `first` to `last`.
fn table<const N: usize>(
    header: &str,
    [first, last]: [f64; 2],
    rows: usize,
    row: impl Fn(f64) -> [f64; N],
) -> String {
    (0..=rows).fold(format!("{header}\n"), |mut text, index| {
        let values = row(first + (last - first) * index as f64 / rows as f64);
        writeln!(text, "{}", values.map(|value| format!("{value:e}")).join(" ")).unwrap();
        text
    })
}

/// An observer's advanced or retarded time.
fn null_time(run: &Waveforms, observer: &str) -> Vec<f64> {
    let name = if observer == "horizon" { "advanced_time" } else { "retarded_time" };
    run.real(&format!("observers/{observer}/{name}"), 0)
}

/// The largest difference of two runs at equal null times, relative to the peak.
fn mismatch(run: &Waveforms, reference: &Waveforms, observer: &str, series: &str) -> f64 {
    let name = format!("observers/{observer}/{series}");
    let (times, expected) = (null_time(reference, observer), reference.column(&name, 0));
    let shared = times[6]..times[times.len() - 7];
    let rows = null_time(run, observer).into_iter().zip(run.column(&name, 0));
    let differences: Vec<Complex64> = rows
        .filter(|(time, _)| shared.contains(time))
        .map(|(time, value)| value - interpolate(&times, &expected, time))
        .collect();
    assert!(differences.len() > 30);
    peak(&differences) / peak(&expected)
}

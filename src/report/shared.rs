//! What the sections share: the modes' labels, and the choice of what to draw.

use std::collections::BTreeSet;
use std::ops::Range;

use num_complex::Complex64;
use serde_json::{Value, json};

use super::page::Plot;
use crate::math::peak;
use crate::physics::Mode;

/// The observers that get figures; tables have them all.
pub const DRAWN_OBSERVERS: usize = 4;

/// The strongest modes, as many as a figure can show. If there are more, only one m of each l
/// and parity is taken.
pub fn leading_modes(modes: &[Mode], master: &[Vec<Complex64>]) -> Vec<usize> {
    let peaks: Vec<f64> = master.iter().map(|series| peak(series)).collect();
    let mut leading: Vec<usize> = (0..master.len()).filter(|&k| peaks[k] > 0.0).collect();
    // Of modes within a factor 2 of each other, the lowest come first.
    let top = peaks.iter().copied().fold(0.0, f64::max);
    leading.sort_by_key(|&k| (top / peaks[k]).log2() as u32);
    if leading.len() > Plot::MAX_CURVES {
        let mut seen = BTreeSet::new();
        leading.retain(|&k| seen.insert((modes[k].l, modes[k].parity)));
    }
    leading.truncate(Plot::MAX_CURVES);
    leading.sort();
    leading
}

/// The part of `rows` in which a linear axis shows more than a flat line.
pub fn visible_rows(series: &[&[Complex64]], rows: Range<usize>) -> Range<usize> {
    let least = 1e-3 * series.iter().map(|z| peak(&z[rows.clone()])).fold(0.0, f64::max);
    let visible = |&row: &usize| series.iter().any(|z| z[row].norm() > least);
    match (rows.clone().find(visible), rows.clone().rfind(visible)) {
        (Some(first), Some(last)) => {
            let margin = (last - first) / 20 + 2;
            first.saturating_sub(margin).max(rows.start)..rows.end.min(last + margin)
        }
        _ => rows,
    }
}

/// A mode's name in a legend or a table.
pub fn label(mode: Mode) -> String {
    format!("({}, {}) {}", mode.l, mode.m, mode.parity)
}

/// A JSON object with the mode's labels before its other `fields`.
pub fn entry(mode: Mode, fields: Value) -> Value {
    let mut entry = json!({"l": mode.l, "m": mode.m, "parity": mode.parity});
    for (key, value) in fields.as_object().into_iter().flatten() {
        entry[key] = value.clone();
    }
    entry
}

/// The points (time, `value(row)`) of some rows.
pub fn curve(times: &[f64], rows: Range<usize>, value: impl Fn(usize) -> f64) -> Vec<(f64, f64)> {
    rows.map(|row| (times[row], value(row))).collect()
}

//! The order of the gauge functions where they enter the grid.

use super::bounds;
use super::slices::{assert_converges, gauge_difference, largest, last_snapshot, reconstruct};
use crate::support::Sandbox;

/// A lapse that comes and goes at the outer edge.
const AT_THE_EDGE: &str = "grid: {outer: 21.5}
modes: {parity: both}
initial_data: {kind: zero}
gauge: {prescribed: {a: exp(-(t - 6)^2/1.2)*exp(-(x - 21)^2/6)}}
time: {end: 12}
output: {snapshot_interval: 12}";

/// The differences between three grids, of which the first has so many cells.
fn differences(options: &str, cells: usize) -> [f64; 2] {
    let sandbox = Sandbox::new();
    let slices = [1, 2, 4].map(|factor| {
        let cells = format!("--overwrite --set grid.cells={}", factor * cells);
        sandbox.run("run", AT_THE_EDGE, 0, &format!("{cells} {options}"));
        last_snapshot(&sandbox, "run")
    });
    [0, 1].map(|k| gauge_difference([&slices[k], &slices[k + 1]], 2))
}

#[test]
fn all_gauge_fields_converge_with_a_lapse_that_changes_at_an_edge() {
    // With a shift vector, G enters at the speed β, so its waves are 12 times shorter than the others.
    assert_converges("shift vector", differences("", 800), &bounds::GAUGE_EDGE);
    let coshift = differences("--set gauge.shift=coshift --set modes.parity=even", 200);
    assert_converges("coshift", coshift, &bounds::GAUGE_EDGE);
}

#[test]
fn a_gauge_that_fades_has_no_short_waves() {
    let options = "--set grid.outer=41.5 --set gauge.outer=21.5";
    assert_converges("faded", differences(options, 200), &bounds::FADED_GAUGE);
}

/// The pulse reaches the outer edge, where k enters at a thirtieth of the speed of light.
#[test]
fn short_waves_that_the_grid_misses_draw_a_warning() {
    let sandbox = Sandbox::new();
    let input = "{gauge: {}, modes: {parity: odd}, time: {end: 80}}";
    for (options, is_rough) in [("", true), ("--set gauge.outer=40", false)] {
        sandbox.run("run", input, 0, &format!("--overwrite {options}"));
        let warnings = sandbox.summary("run")["warnings"].to_string();
        assert_eq!(warnings.contains("gauge functions are rough"), is_rough, "{warnings}");
    }
}

/// On Kerr-Schild slices ∂t F = (2 F' − 2/x²)/(x + 2) for F = f/r², so F = 1/X − 1/x, with
/// (X + 2)² = (x + 2)² + 4t.
#[test]
fn the_gauge_of_a_spin_enters_without_a_kink() {
    let input = "{modes: {parity: odd}, initial_data: {kind: zero}, gauge: {}, grid: {outer: 21.5}, \
                 time: {end: 12}, output: {snapshot_interval: 12}}";
    let errors = [100, 200].map(|cells| {
        let sandbox = Sandbox::new();
        sandbox.run("run", input, 0, &format!("--set grid.cells={cells}"));
        let slice = reconstruct(&sandbox, "run --spin 1");
        let exact = |x: f64| (((x + 2.0).powi(2) + 48.0).sqrt() - 2.0).recip() - x.recip();
        let points = slice.real("x", 0).into_iter().zip(slice.real("l1_m0_odd/f", 0));
        largest(points.map(|(x, f)| f / (x * x) - exact(x)))
    });
    assert_converges("spin", errors, &bounds::SPIN_GAUGE);
}

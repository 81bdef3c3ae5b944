//! Tests that the gauge fields have no growing mode that the continuum lacks.
//!
//! The continuum's rates are the largest real parts among the eigenvalues of a Chebyshev collocation
//! of the gauge equations that agree between two resolutions: 50 and 64 nodes, or 90 and 110 where
//! the gauge fades. A rate of 0 means that no mode grows. Many gauges have static modes.

use super::growth_rate;

/// The error of a rate in units of 1/M, and its relative error.
const ABSOLUTE: f64 = 1e-4;
const RELATIVE: f64 = 0.02;

const EXACT: &str = "lapse: exact";
const COSHIFT: &str = "shift: coshift";
const VECTOR: &str = "shift: vector";

/// A slicing, its edges, and its cells at the coarsest spacing, which is 0.3 M where x is a length.
type Slices = (&'static str, [f64; 2], usize);
const KERR_SCHILD: Slices = ("kerr-schild", [1.5, 13.5], 40);
const FLAT: Slices = ("painleve-gullstrand", [1.5, 13.5], 40);
const STATIC: Slices = ("schwarzschild", [-12.0, 3.0], 50);
const MINIMAL: Slices = ("minimal-gauge", [0.0, 0.8], 40);

/// Each allowed choice, with the continuum's rate for l = 2 and for l = 8.
const CHOICES: [(Slices, &str, [f64; 2]); 10] = [
    (KERR_SCHILD, EXACT, [0.02533; 2]),
    (KERR_SCHILD, COSHIFT, [0.0; 2]),
    (KERR_SCHILD, VECTOR, [0.0; 2]),
    (FLAT, EXACT, [0.0; 2]),
    (FLAT, COSHIFT, [0.0; 2]),
    (FLAT, VECTOR, [0.0; 2]),
    (STATIC, COSHIFT, [0.0; 2]),
    (STATIC, VECTOR, [0.0; 2]),
    (MINIMAL, COSHIFT, [0.2229, 0.3008]),
    (MINIMAL, VECTOR, [0.6302, 0.7807]),
];

fn input((slicing, [inner, outer], cells): Slices, gauge: &str, halves: usize) -> String {
    let cells = cells * halves / 2;
    format!(
        "background: {slicing}\ngauge: {{{gauge}}}\n\
         grid: {{inner: {inner}, outer: {outer}, cells: {cells}}}"
    )
}

/// Returns the rate that it finds.
#[track_caller]
fn assert_no_faster(text: &str, fields: usize, expected: f64) -> f64 {
    let rate = growth_rate(text, false, 3..3 + fields);
    assert!(
        rate < ABSOLUTE + (1.0 + RELATIVE) * expected,
        "{rate:e}, not {expected}, with\n{text}"
    );
    rate
}

/// The continuum's own growth must not be damped away either.
#[track_caller]
fn assert_grows_at(text: &str, expected: f64) {
    let rate = assert_no_faster(text, 3, expected);
    assert!(rate.max(0.0) >= (1.0 - RELATIVE) * expected, "{rate:e}, not {expected}, with\n{text}");
}

#[test]
fn each_lapse_and_shift_grows_as_in_the_continuum_from_the_coarsest_grid_down() {
    for (slices, gauge, [rate, _]) in CHOICES {
        for halves in [2, 3, 6] {
            assert_grows_at(&input(slices, gauge, halves), rate);
        }
    }
}

#[test]
fn none_grows_faster_at_any_order_or_with_a_higher_l() {
    for (slices, gauge, rates) in CHOICES {
        for (order, time_order) in [(2, 4), (4, 4), (6, 6), (6, 8), (8, 4), (8, 8)] {
            for (l, rate) in [2, 8].into_iter().zip(rates) {
                let keys = format!(
                    "modes: {{l: {l}}}\nscheme: {{order: {order}, time_order: {time_order}}}"
                );
                assert_no_faster(&format!("{}\n{keys}", input(slices, gauge, 2)), 3, rate);
            }
        }
    }
}

#[test]
fn other_density_weights_and_odd_modes_do_not_grow() {
    for slices in [KERR_SCHILD, FLAT, STATIC] {
        for (shift, weight) in [(COSHIFT, 0.1), (VECTOR, 0.1), (COSHIFT, 2.0), (VECTOR, 2.0)] {
            assert_no_faster(
                &input(slices, &format!("{shift}, density_weight: {weight}"), 2),
                3,
                0.0,
            );
        }
    }
    for (slices, gauge, _) in CHOICES {
        assert_no_faster(&(input(slices, gauge, 2) + "\nmodes: {parity: odd}"), 1, 0.0);
    }
}

#[test]
fn a_gauge_that_fades_before_null_infinity_grows_as_in_the_continuum() {
    let rates = [0.02431, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.1265, 0.2289];
    for (((slicing, [inner, _], _), gauge, _), rate) in CHOICES.into_iter().zip(rates) {
        let (start, outer, cells) = match slicing {
            "minimal-gauge" => (0.5, 1.0, 50),
            "schwarzschild" => (3.0, 12.0, 80),
            _ => (9.0, 18.0, 55),
        };
        let layer = if outer > 1.0 { format!(", layer_start: {start}") } else { String::new() };
        let text = format!(
            "background: {slicing}\ngauge: {{{gauge}, outer: {start}}}\n\
             grid: {{inner: {inner}, outer: {outer}, cells: {cells}{layer}}}"
        );
        assert_grows_at(&text, rate);
    }
}

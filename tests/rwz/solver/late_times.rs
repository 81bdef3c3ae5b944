//! Nothing grows, and what is left follows Price's law.

use super::*;
use crate::support::peak;

fn assert_decays(slicing: &str, inner: f64, [infinity, absorbing]: [f64; 2]) {
    for (boundary, outer) in [("null-infinity", infinity), ("absorbing", absorbing)] {
        for order in [2, 4, 6, 8] {
            let input = format!(
                "background: {{slicing: {slicing}}}\nmodes: {{l: [2, 12]}}\nscheme: {{order: {order}}}\n\
                 grid: {{inner: {inner}, outer: {outer}, cells: 60, outer_boundary: {boundary}}}\n\
                 time: {{end: 30000}}\noutput: {{interval: 10, observers: [4]}}"
            );
            let run = evolve(Parameters::from_yaml(&input));
            for series in [master(&run, "r4", 0), master(&run, "r4", 1)] {
                let (early, late) = (peak(&series), peak(&series[2900..]));
                assert!(
                    early > 1e-4 && late < bounds::DECAYED,
                    "{boundary}, order {order}: {early:e}, {late:e}"
                );
            }
        }
    }
}

#[test]
fn kerr_schild_runs_have_decayed_by_30000() {
    assert_decays("kerr-schild", 1.5, [19.5, 19.5]);
}

#[test]
fn painleve_gullstrand_runs_have_decayed_by_30000() {
    assert_decays("painleve-gullstrand", 1.5, [19.5, 19.5]);
}

#[test]
fn schwarzschild_runs_have_decayed_by_30000() {
    assert_decays("schwarzschild", -6.0, [18.0, 18.0]);
}

#[test]
fn minimal_gauge_runs_have_decayed_by_30000() {
    assert_decays("minimal-gauge", 0.0, [1.0, 0.9]);
}

#[test]
fn the_tail_of_l_2_has_prices_exponents() {
    let input = "time: {end: 1600}\noutput: {interval: 5, observers: [10, infinity]}";
    let run = evolve(Parameters::from_yaml(input));
    for time in [1000.0, 1250.0, 1500.0] {
        let near = local_exponent(&run, "r10", time);
        let far = local_exponent(&run, "infinity", time + 20.0);
        assert!((near / -7.0 - 1.0).abs() < bounds::TAIL_EXPONENT, "{near} at t = {time}");
        assert!((far / -4.0 - 1.0).abs() < bounds::TAIL_EXPONENT, "{far} at u = {time}");
    }
}

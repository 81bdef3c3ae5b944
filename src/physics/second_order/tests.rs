//! The formulas against values from exact arithmetic.

use num_complex::Complex64;
use serde_json::{Value, from_value};

use super::angular::{coupling, source_coupling};
use super::*;
use crate::geometry::{Background, BuiltIn, OuterEnd, Slicing};
use crate::physics::{Mode, Parity};

/// Relative to the largest number of a case.
const TOLERANCE: f64 = 1e-12;

fn reference(name: &str) -> Value {
    let text = include_str!("../../../tests/reference/second_order.json");
    serde_json::from_str::<Value>(text).unwrap()[name].take()
}

fn cases(name: &str) -> Vec<Value> {
    from_value(reference(name)["cases"].take()).unwrap()
}

fn read<T: serde::de::DeserializeOwned>(value: &Value) -> T {
    from_value(value.clone()).unwrap()
}

fn signed(value: &Value) -> SignedMode {
    let (l, m, parity): (u32, i32, Parity) = read(value);
    SignedMode { index: 0, mode: Mode { l, m: m.unsigned_abs(), parity }, m }
}

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64]) {
    assert_eq!(actual.len(), expected.len());
    let largest = expected.iter().fold(0.0, |largest, it| it.abs().max(largest));
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= TOLERANCE * largest;
    assert!(actual.iter().zip(expected).all(is_close), "{actual:?} is not {expected:?}");
}

fn contract(factors: [[f64; 5]; 5], a: impl Fn(usize) -> f64, b: impl Fn(usize) -> f64) -> f64 {
    (0..25).map(|k| factors[k / 5][k % 5] * a(k / 5) * b(k % 5)).sum()
}

#[test]
fn couplings_match_the_reference() {
    for case in cases("couplings") {
        let g = |s| coupling(s, [read(&case["a"]), read(&case["b"])], read(&case["child"]));
        assert_close(&[0, 1, 2].map(g), &read::<[f64; 3]>(&case["g"]));
    }
}

/// Σ_ma g₀² does not depend on m, which tests the 3j symbols at the limit of l.
#[test]
fn couplings_of_the_highest_l_are_isotropic() {
    let top = HIGHEST_PARENT_L as i32;
    for l in [2, top, 2 * top] {
        let square = |m: i32, ma: i32| coupling(0, [[top, ma], [top, m - ma]], [l, m]).powi(2);
        let sums = [0, 1, l / 2, l].map(|m| (m - top..=top).map(|ma| square(m, ma)).sum::<f64>());
        assert!(sums[0] > 0.1);
        assert_close(&sums, &[sums[0]; 4]);
    }
}

#[test]
fn radial_factors_match_the_reference() {
    for case in cases("matrices") {
        let (l, parity): ([u32; 3], [Parity; 3]) = (read(&case["l"]), read(&case["parity"]));
        let factors =
            RadialFactors::new([0, 1, 2].map(|k| Mode { l: l[k], m: 0, parity: parity[k] }));
        let found = factors.at(read(&case["mass"]), read(&case["y"]));
        assert_close(found.as_flattened(), read::<[[f64; 5]; 5]>(&case["C"]).as_flattened());
    }
}

#[test]
fn the_terms_of_a_pair_match_the_reference() {
    for case in cases("pairs") {
        let mut pair = ["a", "b"].map(|name| {
            (signed(&case[name]), read::<[[f64; 2]; 5]>(&case[format!("jets_{name}")]))
        });
        pair.sort_by_key(|(parent, _)| parent.mode.parity);
        let ([(a, of_a), (b, of_b)], child) = (pair, signed(&case["child"]).mode);
        let turns = a.mode.parity as i32 + b.mode.parity as i32 - child.parity as i32;
        let weight = Complex64::I.powi(turns) * source_coupling([a, b], child)
            / (4.0 * child.lambda() * child.angular());
        let factors = RadialFactors::new([a.mode, b.mode, child]);
        let term = |y: f64| {
            let sum =
                |p: usize, q: usize| contract(factors.at(1.0, y), |i| of_a[i][p], |j| of_b[j][q]);
            let term = weight * Complex64::new(sum(0, 0) - sum(1, 1), sum(0, 1) + sum(1, 0));
            [term.re, term.im]
        };
        let found = read::<[f64; 4]>(&case["y"]).map(term);
        assert_close(found.as_flattened(), read::<[[f64; 2]; 4]>(&case["B"]).as_flattened());
    }
}

#[test]
fn the_sums_over_all_parents_match_the_reference() {
    let sums = reference("sums");
    let mut given: Vec<(Mode, [[f64; 2]; 5])> = (sums["parents"].as_array().unwrap().iter())
        .map(|parent| (signed(&parent["mode"]).mode, read(&parent["jets"])))
        .collect();
    given.sort_by_key(|(mode, _)| *mode);
    let parents: Vec<Mode> = given.iter().map(|(mode, _)| *mode).collect();
    let jets: Vec<[f64; 5]> = (given.iter())
        .flat_map(|(mode, jets)| (0..mode.parts()).map(|part| jets.map(|jet| jet[part])))
        .collect();
    for case in sums["children"].as_array().unwrap() {
        let terms = QuadraticTerms::new(&parents, &[signed(&case["mode"]).mode]);
        let source = read::<[f64; 2]>(&sums["y"]).map(|y| {
            let mut source = [0.0; 2];
            for (&kind, products) in &terms.source {
                let factors = RadialFactors::new(kind).at(1.0, y);
                for (&RealProduct { a, b, child }, weight) in products {
                    source[child] += weight * contract(factors, |i| jets[a][i], |j| jets[b][j]);
                }
            }
            source
        });
        let expected: [[f64; 2]; 2] = read(&case["r2_source"]);
        assert_close(source.as_flattened(), expected.as_flattened());
        // At null infinity Z₋₁ = 2 Ż.
        let mut flux = [0.0; 2];
        for (&RealProduct { a, b, child }, weight) in &terms.flux {
            flux[child] += weight * jets[a][1] * jets[b][1] / 4.0;
        }
        assert_close(&flux, &read::<Option<[f64; 2]>>(&case["F"]).unwrap_or_default());
    }
}

#[test]
fn jets_match_the_reference() {
    let (z, z_x, z_t) = (0.7, -0.4, 0.3);
    for case in cases("null_jets") {
        let background = if case["slicing"] == "kerr-schild" {
            let slicing = Slicing::built_in(BuiltIn::KerrSchild, 1.0);
            Background::new(slicing, 1.0, [1.5, 61.5], OuterEnd::Layer(36.5)).unwrap()
        } else {
            Background::built_in(BuiltIn::MinimalGauge, 1.0)
        };
        let frame = NullFrame::new(&background.operator(0.0, read(&case["x"])), 1.0);
        let slopes: [f64; 2] = read(&case["slopes"]);
        let first = frame.first_jets().map(|[of_t, of_x]| of_t * z_t + of_x * z_x);
        let of_z = frame.potential_terms(Mode { l: 2, m: 0, parity: Parity::Even });
        let [inward, outward] = [0, 1].map(|way| {
            let [of_slope, of_first] = frame.second_jets()[way];
            of_slope * slopes[way] + of_first * first[way] + of_z[way] * z
        });
        assert_close(&[inward, first[0], z, first[1], outward], &read::<[f64; 5]>(&case["jets"]));
    }
}

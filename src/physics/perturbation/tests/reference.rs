//! Every pointwise output of `tests/reference/formalism.json`.

use serde_json::{Value, json};

use crate::geometry::{Metric, WaveOperator};
use crate::physics::perturbation::*;
use crate::physics::{Mode, Parity};

fn jet(table: &Value) -> Jet<f64> {
    let names = ["value", "x", "t", "xx", "tx", "xxx", "txx"];
    let [value, x, t, xx, tx, xxx, txx] = names.map(|name| table[name].as_f64().unwrap_or(0.0));
    Jet { value, t, x, tx, xx, txx, xxx }
}

fn odd(data: Odd<f64>) -> Value {
    json!({"b": data.b, "h1": data.h1, "h2": data.h2, "pi1": data.pi1, "pi2": data.pi2})
}

fn even(d: Even<f64>) -> Value {
    json!({
        "a": d.a, "b1": d.b1, "b2": d.b2, "H_tt": d.h_tt, "h": d.h, "q": d.q, "K": d.k, "G": d.g,
        "pi_h": d.pi_h, "pi_q": d.pi_q, "pi_K": d.pi_k, "pi_G": d.pi_g,
    })
}

/// What both parities have.
fn master(
    frame: &BackgroundFrame,
    operator: &WaveOperator<f64>,
    mode: Mode,
    z: &Jet<f64>,
) -> Value {
    let weyl = |tetrad| {
        let Weyl { psi4, psi0 } = frame.weyl(mode, z, tetrad);
        json!({"psi4": [psi4.re, psi4.im], "psi0": [psi0.re, psi0.im]})
    };
    let potential = frame.potential(mode.l, mode.parity);
    let WaveOperator { c1, c2, c3, c4, potential_weight, .. } = *operator;
    json!({
        "V": potential,
        "killing_derivative": operator.killing_t * z.t + operator.killing_x * z.x,
        "Z_tt": c1 * z.tx + c2 * z.xx + c3 * z.t + c4 * z.x
            - potential_weight * frame.r * frame.r * potential * z.value,
        "weyl": {
            "slice": weyl(Tetrad::Slice),
            "hartle_hawking": weyl(Tetrad::HartleHawking),
            "kinnersley": weyl(Tetrad::Kinnersley),
        },
    })
}

fn outputs(inputs: &Value) -> Value {
    let number = |name: &str| inputs[name].as_f64().unwrap();
    let functions =
        ["alpha", "beta", "gamma", "r"].map(|name| jet(&inputs["background"][name]).to_dual());
    let frame = BackgroundFrame::new(Metric::from(functions), number("M"));
    let operator = Metric::from(functions.map(|function| function.value)).operator();
    let [k, p_t, p_x, g] =
        ["k", "p_t", "p_x", "G"].map(|name| Field::of(jet(&inputs["gauge"][name]).to_dual()));
    let gauge = frame.even_gauge([p_t, p_x, g]);
    let spherical_gauge = EvenGauge { g: Field::default(), ..gauge };
    let (mass, [v_t, v_x]) =
        (frame.mass_invariants(number("delta_M")), frame.advanced_time_gradient());

    let mut all = json!({
        "background": {
            "c1": operator.c1, "c2": operator.c2, "c3": operator.c3, "c4": operator.c4,
            "speed_out": operator.speed_out, "speed_in": operator.speed_in,
            "N": frame.schwarzschild_factor(), "r_n": frame.r_n, "r_s": frame.r_s,
            "kappa": frame.k_ss, "A": frame.acceleration, "v_t": v_t, "v_x": v_x,
        },
        "odd_l1": {"general_gauge": odd(frame.odd_amplitudes(&frame.spin_invariants(number("J")), &k))},
        "even_l1": {"general_gauge": even(frame.even_amplitudes(1, &Default::default(), &gauge))},
        "even_l0": {
            "general_gauge": even(frame.even_amplitudes(0, &mass, &spherical_gauge)),
            "general_gauge_x_derivatives": {"K": frame.even_slopes(0, &mass, &spherical_gauge)[0]},
        },
    });
    for l in [2, 3] {
        let name = format!("odd_l{l}");
        let phi = jet(&inputs["master"][&name]);
        let parts = frame.odd_invariants(l, &phi);
        let mut entry = master(&frame, &operator, Mode { l, m: 0, parity: Parity::Odd }, &phi);
        entry["rw_gauge"] = odd(frame.odd_amplitudes(&parts, &Field::default()));
        entry["general_gauge"] = odd(frame.odd_amplitudes(&parts, &k));
        entry["general_gauge_x_derivatives"] = json!({"h2": k.x});
        all[name] = entry;

        let name = format!("even_l{l}");
        let psi = jet(&inputs["master"][&name]);
        let parts = frame.even_invariants(l, &psi);
        let rates = |density_weight, shift| {
            Prescription { density_weight, shift }.even_rates(&frame, l, &parts, &gauge, [0.0; 3])
        };
        let [k_x, g_x] = frame.even_slopes(l, &parts, &gauge);
        let mut entry = master(&frame, &operator, Mode { l, m: 0, parity: Parity::Even }, &psi);
        (entry["H"], entry["H_ns"]) = (json!(parts.h), json!(parts.h_ns));
        entry["rw_gauge"] = even(frame.even_amplitudes(l, &parts, &EvenGauge::default()));
        entry["general_gauge"] = even(frame.even_amplitudes(l, &parts, &gauge));
        entry["general_gauge_x_derivatives"] = json!({"K": k_x, "G": g_x});
        entry["gauge_rates"] = json!({
            "lapse_coshift": rates(0.0, Shift::Coshift),
            "densitised_coshift": rates(0.5, Shift::Coshift),
            "densitised_shift": rates(0.5, Shift::Vector),
        });
        all[name] = entry;
    }
    all
}

/// The error of each number in `expected`, relative to the larger of it and 1.
fn errors(path: &str, actual: &Value, expected: &Value) -> Vec<(String, f64)> {
    match expected {
        Value::Object(map) => map
            .iter()
            .flat_map(|(key, value)| errors(&format!("{path}.{key}"), &actual[key], value))
            .collect(),
        Value::Array(list) => {
            (0..list.len()).flat_map(|i| errors(path, &actual[i], &list[i])).collect()
        }
        _ => {
            let (actual, expected) =
                (actual.as_f64().unwrap_or(f64::NAN), expected.as_f64().unwrap());
            vec![(path.into(), (actual - expected).abs() / expected.abs().max(1.0))]
        }
    }
}

#[test]
fn every_output_matches_the_reference() {
    let reference: Value =
        serde_json::from_str(include_str!("../../../../tests/reference/formalism.json")).unwrap();
    let all: Vec<_> = (reference["points"].as_array().unwrap().iter())
        .flat_map(|point| {
            let name = format!("{} at {}", point["slicing"], point["x"]);
            errors(&name, &outputs(&point["inputs"]), &point["outputs"])
        })
        .collect();
    println!("{} numbers, to {:e}", all.len(), all.iter().map(|entry| entry.1).fold(0.0, f64::max));
    assert!(all.len() > 1000);
    for (path, error) in all {
        assert!(error < 1e-12, "{path}: {error:e}");
    }
}

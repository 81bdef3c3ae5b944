use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::parser::{DEEPEST_NESTING, FUNCTIONS};
use super::scope::{MAX_DEFINITIONS, MAX_OPERATIONS, MAX_TEXT_LENGTH};
use super::*;
use crate::math::{DoubleDouble, Dual, Real};

fn parse(text: &str) -> Expression {
    Scope::new(2.0).parse("key", text).unwrap()
}

fn refusal(text: &str) -> String {
    Scope::new(2.0).parse("key", text).unwrap_err().to_string()
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("1 + 2*3 - 4/2/2", 6.0),
        ("-x^2", -9.0),
        ("(-x)**3", -27.0),
        ("2^3^2", 512.0),
        ("2**-t * 4", 0.25),
        ("x - t - M", -3.0),
        ("t^1.5 + t^-0.5", 8.5),
        (" 1.5d1 + .5 −\n2. + 1E-1*10 ", 14.5),
        ("cos(pi) * -+-x", -3.0),
    ];
    for (text, expected) in cases {
        assert!((parse(text).evaluate(4.0, 3.0) - expected).abs() < 1e-14, "{text}");
    }
}

#[test]
fn every_function_has_its_value_and_derivative() {
    let exact: [fn(f64) -> f64; 16] = [
        f64::sqrt,
        f64::exp,
        f64::ln,
        f64::ln,
        f64::sin,
        f64::cos,
        f64::tan,
        f64::asin,
        f64::acos,
        f64::atan,
        f64::sinh,
        f64::cosh,
        f64::tanh,
        f64::asinh,
        f64::acosh,
        f64::atanh,
    ];
    for ((name, _), exact) in FUNCTIONS.into_iter().zip(exact) {
        let at = if name == "acosh" { 1.6 } else { 0.6 };
        let (t, x) = Dual::coordinates(0.0, at);
        let value = parse(&format!("{name}(x)")).evaluate(t, x);
        assert!((value.value - exact(at)).abs() < 1e-15, "{name}");
        assert!((value.x - (exact(at + 1e-6) - exact(at - 1e-6)) / 2e-6).abs() < 1e-9, "{name}");
    }
}

#[test]
fn decimals_have_thirty_digits() {
    let one = DoubleDouble::of(1.0);
    let residual = parse("0.1*x*0.3 - 3e-2 + (sin(pi/6) - x/2)").evaluate(one, one);
    assert!(residual.hi.abs() < 1e-30);
}

#[test]
fn definitions_build_on_earlier_ones() {
    let mut scope = Scope::new(2.0);
    scope.define("key", "H", "2*M/x").unwrap();
    scope.define("key", "Ω_2", "H^2 + t").unwrap();
    assert!(!scope.parse("key", "H + 0*t").unwrap().depends_on_time());
    let expression = scope.parse("key", "Ω_2 - H").unwrap();
    assert!(expression.depends_on_time());
    assert_eq!(expression.evaluate(1.0, 2.0), 3.0);
    for name in ["H", "x", "sin", "2a", "a b", ""] {
        assert!(scope.define("key", name, "1").is_err(), "{name}");
    }
    assert!(scope.define("key", "own", "own + 1").is_err());
}

#[test]
fn an_empty_text_is_refused() {
    assert!(refusal("").contains("found the end at character 1"));
}

#[test]
fn sizes_are_limited() {
    let nested = |depth| format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(parse(&nested(DEEPEST_NESTING)).evaluate(0.0, 3.0), 3.0);
    for deep in [nested(DEEPEST_NESTING + 1), "-".repeat(9000), "x^".repeat(9000)] {
        assert!(refusal(&deep).contains("nesting"));
    }
    assert!(refusal(&"1".repeat(MAX_TEXT_LENGTH + 1)).contains("characters"));
    assert!(
        refusal(&("x^x+".to_string() + &"x*".repeat(MAX_OPERATIONS - 3) + "x"))
            .contains("operations")
    );

    // Written out, the last of these would have 2²⁰⁰ terms.
    let mut scope = Scope::new(1.0);
    scope.define("key", "a0", "x").unwrap();
    let mut double = |n: usize| scope.define("key", &format!("a{n}"), &format!("a{0}+a{0}", n - 1));
    (1..MAX_DEFINITIONS).for_each(|n| double(n).unwrap());
    assert!(double(MAX_DEFINITIONS).unwrap_err().to_string().contains("definitions"));
    assert_eq!(scope.parse("key", "a199").unwrap().evaluate(0.0, 1.0), 2f64.powi(199));
}

/// The text of a valid expression, and its value at t = 0.7, x = 1.3 by plain arithmetic.
fn formulas() -> impl Strategy<Value = (String, f64)> {
    let leaves = [("t", 0.7), ("x", 1.3), ("M", 2.0), ("0", 0.0), ("1", 1.0), ("0.3", 0.3)];
    let leaves = leaves.map(|(text, value)| (text.to_string(), value)).to_vec();
    prop::sample::select(leaves).prop_recursive(6, 48, 2, |part| {
        (0..8, part.clone(), part).prop_map(|(kind, (a, p), (b, q))| match kind {
            0 => (format!("({a} + {b})"), p + q),
            1 => (format!("({a} - {b})"), p - q),
            2 | 3 => (format!("({a} * {b})"), p * q),
            4 => (format!("({a} / (1 + {b}^2))"), p / (1.0 + q * q)),
            5 => (format!("(-{a})"), -p),
            6 => (format!("sqrt(1 + {a}^2)"), (1.0 + p * p).sqrt()),
            _ => (format!("sin({a})"), p.sin()),
        })
    })
}

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_text_panics(
        text in r"(x|t|M|pi|0|[0-9]{1,12}|[.eD]|[-+*/^() ]{1,2}|1e308|1e-320|(a?(sin|cos|tan)h?|exp|log|sqrt)\(|\PC|\n){0,12}",
    ) {
        match Scope::new(0.0).parse("key", &text) {
            Ok(expression) => drop(expression.evaluate(DoubleDouble::of(0.0), DoubleDouble::of(-1.0))),
            Err(error) => prop_assert!(error.to_string().contains("at character")),
        }
    }

    #[test]
    fn simplification_keeps_the_value((text, expected) in formulas()) {
        prop_assert!((parse(&text).evaluate(0.7, 1.3) - expected).abs() <= 1e-12 * (1.0 + expected.abs()));
    }

    #[test]
    fn batches_have_the_bits_of_single_points((text, _) in formulas(), places in 0..150usize) {
        let expression = parse(&text);
        let program = Program::record(|t, x| {
            let (t, x) = Dual::coordinates(t, x);
            let value = expression.evaluate(t, x);
            [value.value, value.t, value.x]
        });
        let xs: Vec<f64> = (0..places).map(|place| 0.1 * place as f64 - 3.0).collect();
        let mut received = 0;
        BatchProgram::new(&program, &xs).evaluate(0.7, |output, first, values| {
            for (value, &x) in values.iter().zip(&xs[first..]) {
                assert_eq!(value.to_bits(), program.evaluate(0.7, x)(output).to_bits());
                received += 1;
            }
        });
        prop_assert_eq!(received, 3 * places);
    }
}

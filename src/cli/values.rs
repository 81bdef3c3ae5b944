//! Parsers for the values of options.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::initial_data::from_file::CurvatureSign;

pub fn finite(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("`{text}` is not a finite number"))
}

/// One of some values, each with its name and its help, which may be empty.
pub fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, &'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let names = choices.map(|(name, help, _)| match help {
        "" => PossibleValue::new(name),
        _ => PossibleValue::new(name).help(help),
    });
    PossibleValuesParser::new(names).map(move |given| {
        let chosen = choices.iter().find(|(name, ..)| name.eq_ignore_ascii_case(&given));
        chosen.expect("clap has accepted the name").2
    })
}

pub fn curvature_sign() -> impl TypedValueParser<Value = CurvatureSign> {
    one_of([
        ("plus", "K_ij = +½ Lie_n g_ij, as in Sarbach and Tiglio", CurvatureSign::Plus),
        (
            "minus",
            "K_ij = −½ Lie_n g_ij, as in most numerical relativity codes",
            CurvatureSign::Minus,
        ),
    ])
}

//! The ways in which people write one number or one word.

use crate::math::{fold_name, nearest_name};

/// A finite number: `1e3`, `1_000`, Fortran's `1.1d0` and `1.0-100`, Mathematica's `1.5*^-3`.
pub(super) fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let value = text.parse().ok().or_else(|| plain_number(text)?.parse().ok());
    value.filter(|value: &f64| value.is_finite())
}

fn plain_number(text: &str) -> Option<String> {
    let digit_at = |index: usize| text.as_bytes().get(index).is_some_and(u8::is_ascii_digit);
    let groups_digits = |index: usize| index > 0 && digit_at(index - 1) && digit_at(index + 1);
    if !text.match_indices('_').all(|(index, _)| groups_digits(index)) {
        return None;
    }
    let mut plain =
        text.replace('_', "").replace('−', "-").replace("*^", "e").replace(['d', 'D'], "e");
    // Fortran drops the letter to make room for an exponent of three digits.
    if let [.., b'0'..=b'9', b'+' | b'-', _, _, _] = plain.as_bytes()
        && plain.contains('.')
    {
        plain.insert(plain.len() - 4, 'e');
    }
    Some(plain)
}

/// The name that equals `text`, or else the only one that differs in just case and word marks.
pub(super) fn find<'a>(text: &str, names: &[&'a str]) -> Option<&'a str> {
    names.iter().copied().find(|name| *name == text).or_else(|| {
        let folded = fold_name(text);
        let mut matches = names.iter().copied().filter(|name| fold_name(name) == folded);
        matches.next().filter(|_| matches.next().is_none())
    })
}

/// Words that mean the same. A key that takes one word of a row accepts the whole row.
pub(super) const SYNONYMS: [&[&str]; 5] = [
    &["even", "polar"],
    &["odd", "axial"],
    &["infinity", "null-infinity", "inf", ".inf", "scri", "scri+", "∞"],
    &["true", "yes", "on"],
    &["false", "no", "off"],
];

/// The word that `text` spells, or that it is a synonym of.
pub(super) fn word<'a>(text: &str, words: &[&'a str]) -> Option<&'a str> {
    find(text, words).or_else(|| {
        let row = SYNONYMS.iter().find(|row| find(text, row).is_some())?;
        words.iter().copied().find(|word| row.contains(word))
    })
}

/// "; did you mean …?", or nothing.
pub(super) fn suggestion(text: &str, names: &[&str]) -> String {
    nearest_name(text, names).map(|name| format!("; did you mean `{name}`?")).unwrap_or_default()
}

/// The user's text, fit for one line of a message.
pub(super) fn shorten(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(80).collect();
    if characters.next().is_some() { start + "…" } else { start }
}

/// "a, b or c".
pub(super) fn alternatives(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// A number of bytes in binary units, such as "1.50 MiB".
pub fn byte_count(bytes: u64) -> String {
    match bytes.max(1).ilog(1024) as usize {
        0 => format!("{bytes} B"),
        power => {
            let prefix = ["Ki", "Mi", "Gi", "Ti", "Pi", "Ei"][power - 1];
            format!("{:.2} {prefix}B", bytes as f64 / (1_u64 << (10 * power)) as f64)
        }
    }
}

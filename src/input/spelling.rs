//! The ways in which people write one number or one word.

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

/// A name without its case, its accents on e, and the marks between its words.
pub(super) fn fold(name: &str) -> String {
    let is_joint = |c: char| c.is_whitespace() || "-_–‐\u{301}".contains(c);
    let name = name.trim().to_lowercase().replace('é', "e");
    // A leading dash is a sign.
    name.char_indices().filter(|&(at, c)| at == 0 || !is_joint(c)).map(|(_, c)| c).collect()
}

/// The name that `text` spells: exactly, or else alone among the names when folded.
pub(super) fn find<'a>(text: &str, names: &[&'a str]) -> Option<&'a str> {
    names.iter().copied().find(|name| *name == text).or_else(|| {
        let folded = fold(text);
        let mut matches = names.iter().copied().filter(|name| fold(name) == folded);
        matches.next().filter(|_| matches.next().is_none())
    })
}

/// Words that mean the same. Each stands for whichever of its row a key takes.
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

/// The name that `text` is most likely a slip for.
pub(super) fn nearest<'a>(text: &str, names: &[&'a str]) -> Option<&'a str> {
    let text = fold(&shorten(text));
    let scored = names.iter().filter_map(|&name| {
        let folded = fold(name);
        let distance = strsim::damerau_levenshtein(&text, &folded);
        let shorter = text.len().min(folded.len());
        let overlaps = shorter >= 3 && (folded.contains(&text) || text.contains(&folded));
        (overlaps || 3 * distance <= text.len().max(folded.len()) + 1).then_some((distance, name))
    });
    scored.min_by_key(|(distance, _)| *distance).map(|(_, name)| name)
}

/// "; did you mean …?", or nothing.
pub(super) fn suggestion(text: &str, names: &[&str]) -> String {
    nearest(text, names).map(|name| format!("; did you mean `{name}`?")).unwrap_or_default()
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

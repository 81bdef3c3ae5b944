//! Compares names as people type them.

/// A name without its case, its accents on e and o, and the marks between its words.
pub fn fold_name(name: &str) -> String {
    let is_joint = |c: char| c.is_whitespace() || "-_–‐\u{301}\u{308}".contains(c);
    let name = name.trim().to_lowercase().replace('é', "e").replace('ö', "o");
    // A leading dash is a sign.
    name.char_indices().filter(|&(at, c)| at == 0 || !is_joint(c)).map(|(_, c)| c).collect()
}

/// The name that `text` is most likely a typo of: about one letter in three may differ, or one
/// may contain the other.
pub fn nearest_name<'a>(text: &str, names: &[&'a str]) -> Option<&'a str> {
    let text = fold_name(&text.chars().take(80).collect::<String>());
    let scored = names.iter().filter_map(|&name| {
        let folded = fold_name(name);
        let distance = strsim::damerau_levenshtein(&text, &folded);
        let shorter = text.len().min(folded.len());
        let overlaps = shorter >= 3 && (folded.contains(&text) || text.contains(&folded));
        (overlaps || 3 * distance <= text.len().max(folded.len()) + 1).then_some((distance, name))
    });
    scored.min_by_key(|(distance, _)| *distance).map(|(_, name)| name)
}

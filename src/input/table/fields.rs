//! One line of a table, cut into its fields.

use crate::input::spelling;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Semicolon,
    Tab,
    Comma,
    Spaces,
}

impl Separator {
    /// In the order in which they are tried: a later one can occur within an earlier one's fields.
    pub const ALL: [Self; 4] = [Self::Semicolon, Self::Tab, Self::Comma, Self::Spaces];

    fn matches(self, c: char) -> bool {
        match self {
            Self::Semicolon => c == ';',
            Self::Tab => c == '\t',
            Self::Comma => c == ',',
            Self::Spaces => c.is_whitespace(),
        }
    }

    /// The fields before any `#`, without their padding and quotes.
    pub fn split(self, line: &str) -> impl Iterator<Item = &str> {
        let mut rest = Some(line);
        let fields = std::iter::from_fn(move || {
            let line = rest.take()?;
            let (mut quoted, mut started) = (false, false);
            let mut after_quote = false;
            for (at, c) in line.char_indices() {
                if !quoted && self.matches(c) {
                    rest = Some(&line[at + c.len_utf8()..]);
                    return Some(&line[..at]);
                }
                let stands_apart = || !started || line[..at].ends_with(char::is_whitespace);
                if c == '#' && !quoted && stands_apart() && is_comment(&line[at..]) {
                    return Some(&line[..at]);
                }
                // A quote within a field is an ordinary character, unless it is a doubled one.
                after_quote = c == '"' && (quoted || !started || after_quote);
                quoted ^= after_quote;
                started |= !c.is_whitespace();
            }
            Some(line)
        });
        let fields = fields.map(str::trim).filter(move |f| self != Self::Spaces || !f.is_empty());
        fields.map(|field| {
            field.strip_prefix('"').and_then(|f| f.strip_suffix('"')).unwrap_or(field).trim()
        })
    }
}

/// Whether a line is neither a comment nor an empty row.
pub fn has_content(line: &str) -> bool {
    let start = line.trim_start_matches(|c: char| c.is_whitespace() || ",;\"".contains(c));
    !start.is_empty() && !is_comment(start)
}

/// The errors that spreadsheets write in place of a number must not pass for comments.
fn is_comment(text: &str) -> bool {
    const ERRORS: [&str; 6] = ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NUM!", "#NAME?"];
    text.starts_with('#') && !ERRORS.iter().any(|error| text.starts_with(error))
}

/// A number with a decimal point or a decimal comma.
pub fn number(field: &str) -> Option<f64> {
    match field.split_once(',') {
        None => spelling::number(field),
        Some((_, "")) => None,
        Some((whole, fraction)) => spelling::number(&format!("{whole}.{fraction}")),
    }
}

/// Whether the comma of a number could mark thousands as well as decimals.
pub fn may_be_thousands(field: &str) -> bool {
    field.trim_start_matches(['+', '-', '−']).split_once(',').is_some_and(|(whole, rest)| {
        let is_group = rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit());
        is_group && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
    })
}

//! Rewrites what libyaml accepts, and YAML 1.2 forbids, in a form that the parser takes.

use crate::input::limits::MAX_NESTING;

/// These end a line in YAML 1.1, and are letters in YAML 1.2.
pub const OLD_LINE_BREAKS: [char; 3] = ['\u{85}', '\u{2028}', '\u{2029}'];

/// Indents the lines within brackets and quotes, puts a space before each comment, and replaces
/// the old line breaks. Also returns the lines of the brackets that stay open.
pub fn to_strict(text: &str) -> (String, Vec<usize>) {
    let text = text.replace('\u{85}', "\n");
    let (mut strict, mut brackets) = (String::new(), Vec::new());
    // Brackets and quotes within an unquoted value, as in `Sqrt[x]`, are ordinary characters.
    let (mut quote, mut escaped, mut in_value) = (None, false, false);
    // The column of the outermost open bracket or quote.
    let mut margin = 0;
    // The column of the key whose `|` or `>` block is being read.
    let mut block_key = None;
    for (mut line, number) in text.split_inclusive(['\n', '\u{2028}', '\u{2029}']).zip(1..) {
        let indent = line.find(|c| c != ' ').unwrap_or(0);
        block_key = block_key.filter(|&column| indent > column || line.trim().is_empty());
        let in_block = block_key.is_some();
        if strict.ends_with(OLD_LINE_BREAKS) {
            // Within quotes such a break is part of the text, and the indentation after it is not.
            line = &line[indent..];
        } else if quote.is_some() || !brackets.is_empty() {
            // The bound keeps the new text small.
            strict += &" ".repeat(margin.min(2 * MAX_NESTING));
        } else {
            in_value = false;
        }
        // A prefix is an anchor or a tag, which stands before its value.
        let (mut in_comment, mut in_prefix) = (false, false);
        for (at, c) in line.char_indices() {
            let space_follows = || line[at + 1..].chars().next().is_none_or(char::is_whitespace);
            if !in_value && quote.is_none() && brackets.is_empty() {
                margin = at;
            }
            match c {
                _ if std::mem::take(&mut escaped) => {}
                '\\' if quote == Some('"') => escaped = true,
                _ if quote.is_some() => quote = quote.filter(|&quote| quote != c),
                '\u{2028}' | '\u{2029}' => {
                    strict.push('\n');
                    continue;
                }
                _ if in_block || in_comment || c.is_whitespace() => in_prefix = false,
                '#' if at == 0 || strict.ends_with(char::is_whitespace) => in_comment = true,
                '#' if !in_value => {
                    strict.push(' ');
                    in_comment = true;
                }
                '"' | '\'' if !in_value => quote = Some(c),
                '|' | '>' if !in_value => block_key = Some(indent),
                '[' | '{' if !in_value => brackets.push(number),
                ']' | '}' if brackets.pop().is_some() => in_value = false,
                ',' if !brackets.is_empty() => in_value = false,
                ':' if space_follows() || !(in_value || brackets.is_empty()) => in_value = false,
                '-' | '?' if !in_value && space_follows() => {}
                '&' | '!' if !in_value => in_prefix = true,
                _ => in_value = !in_prefix,
            }
            strict.push(c);
        }
    }
    (strict, brackets)
}

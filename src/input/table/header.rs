//! Finds the line that names a table's columns.

use super::fields::{self, Separator, has_content};
use crate::error::{Error, Result};
use crate::input::first_repeat;
use crate::input::limits::{MAX_COLUMNS, MAX_PREAMBLE_LINES};
use crate::input::spelling::{self, shorten, suggestion};

/// Other titles of a column.
const ALIASES: [(&str, &str); 6] =
    [("time", "t"), ("radius", "r"), ("φ", "phi"), ("ϕ", "phi"), ("θ", "theta"), ("th", "theta")];

pub struct TableHeader<'a> {
    /// Counted from 1.
    pub line: usize,
    pub titles: Vec<&'a str>,
    /// The wanted columns that it has, each with its position.
    pub columns: Vec<(&'a str, usize)>,
}

impl<'a> TableHeader<'a> {
    /// Reads a line as a header, with the separator that gives the most of the wanted names.
    pub fn read(line: usize, text: &'a str, wanted: &[&'a str]) -> Self {
        let text = text.trim_start_matches(['#', '%', ' ']);
        let cut = |separator: Separator| {
            let mut titles: Vec<&str> = separator.split(text).take(MAX_COLUMNS + 1).collect();
            while titles.last() == Some(&"") {
                titles.pop();
            }
            let column = |(position, title): (usize, &&str)| {
                let title = title.trim_start_matches(['#', ' ']).trim_matches('\'');
                let title = without_index(title);
                let is_name = title.starts_with(char::is_alphabetic) && title.len() < 64;
                Some((is_name.then(|| find_column(title, wanted))??, position))
            };
            let mut columns: Vec<_> = titles.iter().enumerate().filter_map(column).collect();
            // If both `r` and `R` are titles, only the exact spelling is the wanted column.
            columns.retain(|&(name, at)| titles[at] == name || !titles.contains(&name));
            // Likewise an alias gives way to the name itself.
            let is_spelt =
                |name, at: usize| spelling::find(without_index(titles[at]), &[name]).is_some();
            let all = columns.clone();
            columns.retain(|&(name, at)| {
                is_spelt(name, at) || !all.iter().any(|&(n, other)| n == name && is_spelt(n, other))
            });
            Self { line, titles, columns }
        };
        let cuts = Separator::ALL.map(cut);
        let most = cuts.iter().map(|cut| cut.columns.len()).max();
        cuts.into_iter().find(|cut| Some(cut.columns.len()) == most).expect("one has the most")
    }

    /// Finds the header above the first row of numbers. Titles and comments may mention columns too,
    /// so the line that names the most wins. A tie goes to a line as wide as the row, then to one
    /// that is not a comment, then to the last.
    pub fn find(text: &'a str, required: &[&str], wanted: &[&'a str]) -> Result<Self> {
        let mut candidates = Vec::new();
        let mut first_row = None;
        let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        for (line, number) in lines.by_ref().take(MAX_PREAMBLE_LINES) {
            let header = Self::read(number, line, wanted);
            if !header.columns.is_empty() {
                candidates.push((header, has_content(line)));
            } else if has_content(line) && is_mostly_numbers(line) {
                first_row = Some(line);
                if candidates.iter().any(|(header, _)| header.lacks(required).is_none()) {
                    break;
                }
            }
        }
        let best = candidates.into_iter().max_by_key(|(header, is_bare)| {
            let fits = first_row.is_some_and(|row| header.separator(row).is_some());
            (header.lacks(required).is_none(), header.columns.len(), fits, *is_bare)
        });
        let Some((header, _)) = best else {
            let names = required.join(", ");
            let within =
                lines.next().map(|_| format!(" within the limit of {MAX_PREAMBLE_LINES} lines"));
            let within = within.unwrap_or_default();
            return Err(Error::input(format!("no header line names the columns {names}{within}")));
        };
        header.check(text, required)?;
        Ok(header)
    }

    /// A header of these titles, just above the first row of numbers.
    pub fn given(
        text: &str,
        titles: &[&'a str],
        required: &[&str],
        wanted: &[&'a str],
    ) -> Result<Self> {
        let line =
            first_row(text).ok_or_else(|| Error::input("the table has no row of numbers"))?;
        let column = |(at, title): (usize, &&str)| Some((find_column(title, wanted)?, at));
        let columns = titles.iter().enumerate().filter_map(column).collect();
        let header = Self { line, titles: titles.to_vec(), columns };
        header.check(text, required)?;
        Ok(header)
    }

    /// Whether no line above the rows names a wanted column, and the first row has `width` fields.
    pub fn is_absent(text: &str, wanted: &[&str], width: usize) -> bool {
        let Some(above) = first_row(text) else { return false };
        let names_none =
            |line| !has_content(line) && TableHeader::read(0, line, wanted).columns.is_empty();
        let fits = |row| Separator::ALL.iter().any(|cut| cut.split(row).count() == width);
        text.lines().take(above).all(names_none) && text.lines().nth(above).is_some_and(fits)
    }

    pub fn lacks<'b>(&self, required: &[&'b str]) -> Option<&'b str> {
        required.iter().copied().find(|name| self.columns.iter().all(|(found, _)| found != name))
    }

    fn check(&self, text: &str, required: &[&str]) -> Result<()> {
        let refuse = |line, message: String| Err(Error::input(message).at(format!("line {line}")));
        if self.titles.len() > MAX_COLUMNS {
            let message = format!("the table is past the limit of {MAX_COLUMNS} columns");
            return refuse(self.line, message);
        }
        if let Some(name) = self.lacks(required) {
            let near = self.extras().find(|title| !suggestion(title, &[name]).is_empty());
            let hint =
                near.map(|title| format!("; is it `{}`?", shorten(title))).unwrap_or_default();
            let (titles, required) = (shorten(&self.titles.join(", ")), required.join(", "));
            let message = format!("the header ({titles}) has no column `{name}`{hint}");
            return refuse(self.line, format!("{message} (the table needs {required})"));
        }
        let names: Vec<&str> = self.columns.iter().map(|(name, _)| *name).collect();
        if let Some(name) = first_repeat(&names) {
            return refuse(self.line, format!("the header names the column `{name}` twice"));
        }
        let mut above = text.lines().zip(1..self.line);
        match above.find(|(line, _)| has_content(line) && self.separator(line).is_some()) {
            Some((_, line)) => refuse(
                line,
                format!("a row of numbers stands above the header of line {}", self.line),
            ),
            None => Ok(()),
        }
    }

    /// The titles of the columns that are not read.
    pub fn extras(&self) -> impl Iterator<Item = &'a str> {
        let is_extra = |at: &usize| self.columns.iter().all(|(_, position)| position != at);
        (0..self.titles.len()).filter(is_extra).map(|at| self.titles[at]).filter(|t| !t.is_empty())
    }

    /// Whether a row has a field for each title, and nothing more than trailing separators.
    pub fn spans(&self, row: &[&str]) -> bool {
        row.get(self.titles.len()..).is_some_and(|rest| rest.iter().all(|field| field.is_empty()))
    }

    /// The separator that cuts `line` into a valid row. It need not be the header's own.
    pub fn separator(&self, line: &str) -> Option<Separator> {
        Separator::ALL.into_iter().find(|separator| {
            let row: Vec<&str> = separator.split(line).take(2 * MAX_COLUMNS).collect();
            self.spans(&row)
                && self.columns.iter().all(|&(_, at)| fields::number(row[at]).is_some())
        })
    }
}

/// The number of lines above the first row of numbers.
fn first_row(text: &str) -> Option<usize> {
    text.lines().position(|line| has_content(line) && is_mostly_numbers(line))
}

fn find_column<'a>(title: &str, wanted: &[&'a str]) -> Option<&'a str> {
    spelling::find(title, wanted).or_else(|| {
        let (_, name) = ALIASES.iter().find(|(alias, _)| title.eq_ignore_ascii_case(alias))?;
        wanted.iter().copied().find(|wanted| wanted == name)
    })
}

/// The name in `1:t`, `1=t` or `[1]t`.
pub fn without_index(title: &str) -> &str {
    let numbered = title.trim_start_matches(['[', '(']);
    let rest = numbered.trim_start_matches(|c: char| c.is_ascii_digit());
    let name = rest.trim_start_matches([']', ')', ':', '=', ' ']);
    if name.len() < rest.len() && rest.len() < numbered.len() { name } else { title }
}

fn is_mostly_numbers(line: &str) -> bool {
    let tokens = line.split(|c: char| c.is_whitespace() || ",;\"".contains(c));
    let tokens: Vec<&str> = tokens.filter(|token| !token.is_empty()).take(MAX_COLUMNS).collect();
    2 * tokens.iter().filter(|token| spelling::number(token).is_some()).count()
        > tokens.len().max(2)
}

//! Text tables, as people, scripts and spreadsheets save them.

mod fields;
mod header;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::Path;

use num_complex::Complex64;

use super::limits::MAX_COLUMNS;
use super::read_text;
use super::spelling::{shorten, suggestion};
use crate::error::{Error, Result};
use crate::warning::Warnings;
use fields::{Separator, has_content};
use header::{TableHeader, without_index};

/// Named columns of finite numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    columns: BTreeMap<String, Vec<f64>>,
    unread: Vec<String>,
}

impl Table {
    /// Reads the named columns, and `NAME_im` for each. The first required one is the abscissa,
    /// which must rise or fall throughout, and is returned rising.
    pub fn read(
        path: &Path,
        required: &[&str],
        optional: &[&str],
        warnings: &mut Warnings,
    ) -> Result<Self> {
        Self::load(path, required, optional, Some(required[0]), warnings)
    }

    /// As [`Self::read`], with the `titles` of the key `columns` in place of the file's header. A
    /// file with neither has the required columns in their order, if it has that many.
    pub fn read_named(
        path: &Path,
        titles: Option<&[String]>,
        required: &[&str],
        optional: &[&str],
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let text = read_text(path)?;
        let mut titles: Option<Vec<&str>> =
            titles.map(|titles| titles.iter().map(String::as_str).collect());
        if titles.is_none() && TableHeader::is_absent(&text, required, required.len()) {
            let (path, names) = (path.display(), required.join(", "));
            warnings.push(format!(
                "{path}: no header names the columns, so they are taken as {names}; the key \
                 `columns` names them"
            ));
            titles = Some(required.to_vec());
        }
        let parsed =
            Self::parse_titled(&text, titles.as_deref(), required, optional, Some(required[0]));
        let with_remedy = |error: Error| match error.to_string() {
            message if titles.is_none() && message.contains("header") => {
                Error::input(format!("{message}; the key `columns` can name the columns instead"))
            }
            _ => error,
        };
        Self::noted(path, parsed.map_err(with_remedy), warnings)
    }

    /// Reads the named columns with the rows as they stand, in any order.
    pub fn read_unordered(path: &Path, required: &[&str], warnings: &mut Warnings) -> Result<Self> {
        Self::load(path, required, &[], None, warnings)
    }

    fn load(
        path: &Path,
        required: &[&str],
        optional: &[&str],
        abscissa: Option<&str>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        Self::noted(path, Self::parse(&read_text(path)?, required, optional, abscissa), warnings)
    }

    fn noted(
        path: &Path,
        parsed: Result<(Self, Vec<String>)>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let (table, notes) = parsed.map_err(|error| error.at(path.display()))?;
        for note in notes {
            warnings.push(format!("{}: {note}", path.display()));
        }
        Ok(table)
    }

    /// The table, and a note on each column that it leaves out.
    pub(super) fn parse(
        text: &str,
        required: &[&str],
        optional: &[&str],
        abscissa: Option<&str>,
    ) -> Result<(Self, Vec<String>)> {
        Self::parse_titled(text, None, required, optional, abscissa)
    }

    fn parse_titled(
        text: &str,
        titles: Option<&[&str]>,
        required: &[&str],
        optional: &[&str],
        abscissa: Option<&str>,
    ) -> Result<(Self, Vec<String>)> {
        let named = || required.iter().chain(optional).copied();
        let imaginary: Vec<String> = named().skip(1).map(|name| format!("{name}_im")).collect();
        let wanted: Vec<&str> = named().chain(imaginary.iter().map(String::as_str)).collect();
        let header = match titles {
            Some(titles) => TableHeader::given(text, titles, required, &wanted)?,
            None => TableHeader::find(text, required, &wanted)?,
        };

        let mut rows = RowReader::new(&header, abscissa);
        for (line, number) in text.lines().zip(1..).skip(header.line) {
            let outcome = if has_content(line) {
                rows.push(line, number)
            } else {
                rows.check_comment(line, &wanted)
            };
            outcome.map_err(|error| error.at(format!("line {number}")))?;
        }
        let table = rows.finish()?;

        let absent: Vec<&str> =
            wanted.iter().copied().filter(|n| table.real(n).is_none()).collect();
        let note = |title| {
            format!("the column `{}` is not used{}", shorten(title), suggestion(title, &absent))
        };
        Ok((table, header.extras().map(note).collect()))
    }

    /// The names of the file's other columns.
    pub fn unread(&self) -> impl Iterator<Item = &str> {
        self.unread.iter().map(String::as_str)
    }

    pub fn rows(&self) -> usize {
        self.columns.values().next().map_or(0, Vec::len)
    }

    pub fn real(&self, name: &str) -> Option<&[f64]> {
        self.columns.get(name).map(Vec::as_slice)
    }

    /// The columns `name` and `name_im`, of which one may be absent and is then zero.
    pub fn complex(&self, name: &str) -> Option<Vec<Complex64>> {
        let (re, im) = (self.real(name), self.real(&format!("{name}_im")));
        let part = |column: Option<&[f64]>, row: usize| column.map_or(0.0, |column| column[row]);
        let rows = 0..re.or(im)?.len();
        Some(rows.map(|row| Complex64::new(part(re, row), part(im, row))).collect())
    }
}

/// The rows below a header, as they are read.
struct RowReader<'a> {
    header: &'a TableHeader<'a>,
    /// In the order of the header's columns.
    values: Vec<Vec<f64>>,
    abscissa: Option<usize>,
    separator: Option<Separator>,
    /// The first number with a decimal point, and the first with a comma, each with its line.
    marks: [Option<(&'a str, usize)>; 2],
    comma_is_decimal: bool,
}

impl<'a> RowReader<'a> {
    fn new(header: &'a TableHeader<'a>, abscissa: Option<&str>) -> Self {
        Self {
            header,
            values: vec![Vec::new(); header.columns.len()],
            abscissa: header.columns.iter().position(|(name, _)| Some(*name) == abscissa),
            separator: None,
            marks: [None; 2],
            comma_is_decimal: false,
        }
    }

    fn push(&mut self, line: &'a str, number: usize) -> Result<()> {
        let header = self.header;
        let cut = |s: Separator| s.split(line).take(2 * MAX_COLUMNS).collect::<Vec<_>>();
        let mut separator = *self.separator.get_or_insert_with(|| {
            let closest = |s: &Separator| {
                let fields = cut(*s).len();
                (fields == 1, fields.abs_diff(header.titles.len()))
            };
            let likeliest = || Separator::ALL.into_iter().min_by_key(closest);
            header.separator(line).or_else(likeliest).unwrap_or(Separator::Spaces)
        });
        let mut row = cut(separator);
        // Hand-aligned columns mix tabs and spaces.
        if separator == Separator::Tab && header.separator(line) == Some(Separator::Spaces) {
            separator = Separator::Spaces;
            row = cut(separator);
        }
        if !header.spans(&row) {
            let is_open = line.matches('"').count() % 2 == 1;
            let hint = if is_open { "; a quoted field must not span lines" } else { "" };
            return Err(Error::input(format!(
                "the row `{}` has {} fields, and the header of line {} has {}{hint}",
                shorten(line.trim()),
                row.len(),
                header.line,
                header.titles.len()
            )));
        }
        for (values, &(name, position)) in self.values.iter_mut().zip(&header.columns) {
            let field = row[position];
            values.push(fields::number(field).ok_or_else(|| match field {
                "" => Error::input(format!("the column `{name}` is empty")),
                _ => Error::input(format!(
                    "`{}` in the column `{name}` is not a finite number",
                    shorten(field)
                )),
            })?);
            if field.contains(',') {
                self.marks[1].get_or_insert((field, number));
                self.comma_is_decimal |=
                    separator == Separator::Semicolon || !fields::may_be_thousands(field);
            } else if field.contains('.') {
                self.marks[0].get_or_insert((field, number));
            }
        }
        self.check_order()
    }

    fn check_order(&self) -> Result<()> {
        let Some(abscissa) = self.abscissa else { return Ok(()) };
        let (x, name) = (&self.values[abscissa], self.header.columns[abscissa].0);
        match x[..] {
            [.., before, last] if before == last || (before < last) != (x[0] < x[1]) => {
                Err(Error::input(format!(
                    "{name} = {last} follows {name} = {before}; `{name}` must rise throughout or \
                     fall throughout, without repeats"
                )))
            }
            _ => Ok(()),
        }
    }

    /// Joined files may repeat their header, but not with the columns in another order.
    fn check_comment(&self, line: &str, wanted: &[&str]) -> Result<()> {
        let other = TableHeader::read(0, line, wanted);
        let names: Vec<&str> = self.header.columns.iter().map(|(name, _)| *name).collect();
        let is_header =
            other.titles.len() == self.header.titles.len() && other.lacks(&names).is_none();
        if is_header && names.len() > 1 && other.columns != self.header.columns {
            let first = self.header.line;
            return Err(Error::input(format!("this header contradicts that of line {first}")));
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Table> {
        match self.marks {
            [Some((point, first)), Some((comma, second))] => {
                return Err(Error::input(format!(
                    "`{}` in line {first} has a point and `{}` in line {second} a comma; use one \
                     decimal mark, and none for thousands",
                    shorten(point),
                    shorten(comma)
                )));
            }
            [None, Some((comma, line))] if !self.comma_is_decimal => {
                return Err(Error::input(format!(
                    "line {line}: the comma of `{comma}` could mark decimals or thousands; use \
                     decimal points, or semicolons between the columns"
                )));
            }
            _ => {}
        }
        if self.values[0].is_empty() {
            return Err(Error::input("the table has a header but no rows"));
        }
        if self.abscissa.is_some_and(|x| self.values[x].first() > self.values[x].last()) {
            self.values.iter_mut().for_each(|column| column.reverse());
        }
        let names = self.header.columns.iter().map(|(name, _)| name.to_string());
        let unread = self.header.extras().map(|title| without_index(title).into()).collect();
        Ok(Table { columns: names.zip(self.values).collect(), unread })
    }
}

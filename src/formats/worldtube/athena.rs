//! The text series of GR-Athena++'s wave extraction: a numbered header, then iteration, time and
//! values on each line. Restarts append.

use num_complex::Complex64;

use super::latest_rows;
use crate::error::{Error, Result};

pub struct AthenaFile {
    /// The titles of the header, without their numbers.
    titles: Vec<String>,
    /// In the order of their times, which increase strictly.
    rows: Vec<Vec<f64>>,
    /// Whether the last line was incomplete, and so was left out.
    pub is_cut_off: bool,
}

impl AthenaFile {
    /// Whether a text begins as these files do.
    pub fn recognises(text: &str) -> bool {
        titles(text.trim_start().lines().next().unwrap_or("")).starts_with(&["iter", "time"])
    }

    pub fn parse(text: &str) -> Result<Self> {
        if !Self::recognises(text) {
            return Err(Error::input("it does not begin with GR-Athena++'s `# 1:iter 2:time …`"));
        }
        let header = titles(text.trim_start().lines().next().unwrap_or(""));
        let (mut rows, mut is_cut_off) = (Vec::new(), false);
        for (line, number) in text.split_inclusive('\n').zip(1..) {
            let refuse = |problem: String| Error::input(problem).at(format!("line {number}"));
            let content = line.trim();
            if content.starts_with('#') || content.is_empty() {
                if Self::recognises(content) && titles(content) != header {
                    return Err(refuse("this header differs from the first".into()));
                }
            } else if !line.ends_with('\n') && !is_whole(line, header.len()) {
                is_cut_off = true;
            } else {
                rows.push(parse_row(content, header.len()).map_err(refuse)?);
            }
        }
        let times: Vec<f64> = rows.iter().map(|row| row[1]).collect();
        let rows = latest_rows(&times).into_iter().map(|row| std::mem::take(&mut rows[row]));
        Ok(Self {
            titles: header.into_iter().map(String::from).collect(),
            rows: rows.collect(),
            is_cut_off,
        })
    }

    /// A column, counted from 0; the time is column 1.
    pub fn column(&self, index: usize) -> Option<Vec<f64>> {
        (index < self.titles.len()).then(|| self.rows.iter().map(|row| row[index]).collect())
    }

    pub fn times(&self) -> Vec<f64> {
        self.column(1).unwrap_or_default()
    }

    pub fn mode(&self, l: u32, m: u32) -> Option<Vec<Complex64>> {
        let (re, im) = (self.find(l, m, "Re")?, self.find(l, m, "Im")?);
        Some(self.rows.iter().map(|row| Complex64::new(row[re], row[im])).collect())
    }

    /// The highest l, if the file holds modes.
    pub fn l_max(&self) -> Option<u32> {
        (2..).take_while(|&l| self.find(l, 0, "Re").is_some()).last()
    }

    fn find(&self, l: u32, m: u32, part: &str) -> Option<usize> {
        let wanted = format!("l={l}-m={m}-{part}");
        self.titles.iter().position(|title| *title == wanted)
    }
}

fn titles(header: &str) -> Vec<&str> {
    let words = header.strip_prefix('#').unwrap_or("").split_whitespace();
    words.map(|word| word.split_once(':').map_or("", |(_, title)| title)).collect()
}

/// Whether a line without an end has all its fields, the last with its two-digit exponent.
fn is_whole(line: &str, columns: usize) -> bool {
    let exponent = line.rsplit_once(['e', 'E']).map(|(_, exponent)| exponent.trim_end().len());
    line.split_whitespace().count() == columns && exponent.is_some_and(|length| length >= 3)
}

fn parse_row(line: &str, columns: usize) -> std::result::Result<Vec<f64>, String> {
    let number = |(field, column): (&str, usize)| {
        let value = field.parse::<f64>().ok().filter(|value| value.is_finite());
        value.ok_or_else(|| format!("column {column} is `{field:.20}`, not a finite number"))
    };
    let row =
        line.split_whitespace().zip(1..).map(number).collect::<std::result::Result<Vec<_>, _>>()?;
    if row.len() != columns {
        return Err(format!("it has {} columns, but the header {columns}", row.len()));
    }
    Ok(row)
}

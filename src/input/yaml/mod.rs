//! Reads and writes an input as YAML.
//!
//! The text becomes a tree of untyped scalars, each `--set` is applied to it, and the tree is walked
//! along the schema of the input types. So every key, present or future, gets the same tolerance and
//! the same errors, and serde sees only values that it accepts.

mod conform;
mod origins;
mod overrides;
mod schema;
mod shape;
#[cfg(test)]
mod tests;
mod tree;

use std::path::{Path, PathBuf};

use serde_json::Value;

pub use origins::Origins;
pub use schema::editor_schema;

use super::limits::MAX_INPUT_BYTES;
use super::text;
use crate::error::{Error, Result};
use crate::problem::{Input, validate};
use tree::{Origin, YamlContent};

/// Reads an input file, with `sets` of the form `KEY=VALUE` applied in order.
pub fn load(path: &Path, sets: &[String]) -> Result<(Input, Origins)> {
    let text = plain_spaces(&text::read_at_most(path, MAX_INPUT_BYTES)?);
    parse(&text, &path.display().to_string(), path.parent().unwrap_or(Path::new("")), sets)
}

/// Text copied from a page has no-break spaces, which YAML takes for letters. Those within a word
/// stay, since they may be part of a file's name.
fn plain_spaces(text: &str) -> String {
    let plain = |(at, c): (usize, char)| {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        let in_word =
            || before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric);
        if c == '\u{a0}' && !in_word() { ' ' } else { c }
    };
    text.char_indices().map(plain).collect()
}

/// Reads an input from text that errors call `name`. Its files are relative to `base_dir`.
pub fn parse(text: &str, name: &str, base_dir: &Path, sets: &[String]) -> Result<(Input, Origins)> {
    let mut origins = Origins {
        name: name.to_owned(),
        text: text.to_owned(),
        sets: sets.to_vec(),
        places: Default::default(),
    };
    let mut root = tree::read(text, None).map_err(|error| error.at(name))?;
    for (index, set) in sets.iter().enumerate() {
        overrides::apply(&mut root, set, index)
            .map_err(|error| error.at(origins.describe(Origin::Set(index))))?;
    }
    if matches!(root.content, YamlContent::Blank) {
        return Err(
            Error::input("the input is empty; `rwz example` lists some to start from").at(name)
        );
    }
    let value =
        conform::Walker { origins: &mut origins, base_dir }.value("", &root, &shape::INPUT)?;
    let has_mass = value.get("mass").is_some();
    let mut input: Input =
        serde_json::from_value(value).map_err(|cause| Error::input(cause).at(name))?;
    if let Some(worldtube) = &mut input.worldtube
        && !has_mass
    {
        worldtube.adopt_mass.get_or_insert(true);
    }
    validate::validate(&input).map_err(|error| origins.locate(error))?;
    Ok((input, origins))
}

impl Input {
    /// The keys that are set, as text that parses to the same bits.
    pub fn to_yaml(&self) -> String {
        let mut input = self.clone();
        // The command line can name a folder that is not UTF-8.
        input.output.directory.take_if(|path| path.to_str().is_none());
        let mut value = serde_json::to_value(input).expect("all other paths were read from text");
        drop_nulls(&mut value);
        serde_yaml::to_string(&value).expect("every JSON value is also YAML")
    }

    /// The input with each key named `file` set to what `replace` makes of its dotted key and path.
    pub fn map_files(
        &self,
        mut replace: impl FnMut(&str, &Path) -> Result<PathBuf>,
    ) -> Result<Self> {
        let mut value = serde_json::to_value(self).map_err(Error::input)?;
        let mut pending = vec![(String::new(), &mut value)];
        while let Some((key, value)) = pending.pop() {
            match value {
                Value::Object(map) => pending
                    .extend(map.iter_mut().rev().map(|(name, value)| (join(&key, name), value))),
                Value::String(path) if is_file_key(&key) => {
                    let new = replace(&key, Path::new(path))?;
                    *value = serde_json::to_value(new).map_err(|cause| Error::key(key, cause))?;
                }
                _ => {}
            }
        }
        serde_json::from_value(value).map_err(Error::input)
    }
}

fn join(parent: &str, name: &str) -> String {
    if parent.is_empty() { name.to_owned() } else { format!("{parent}.{name}") }
}

/// Whether a dotted key holds a path. Under `define`, `file` is a name like any other.
fn is_file_key(key: &str) -> bool {
    key.ends_with(".file") && !key.ends_with(".define.file")
}

fn drop_nulls(value: &mut Value) {
    match value {
        Value::Object(map) => {
            map.retain(|_, value| !value.is_null());
            map.values_mut().for_each(drop_nulls);
        }
        Value::Array(items) => items.iter_mut().for_each(drop_nulls),
        _ => {}
    }
}

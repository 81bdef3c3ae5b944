//! Reads and writes an input as YAML.
//!
//! The text becomes a tree of untyped scalars, the overrides are applied to it, and the tree is
//! walked along the schema of the root type. So every key gets the same spellings and the same
//! errors, and serde sees only values that it accepts.

mod conform;
mod lenient;
mod origins;
mod overrides;
mod paths;
mod schema;
mod shape;
mod tree;

use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub use origins::Origins;
pub use overrides::Override;

use super::limits::MAX_INPUT_BYTES;
use super::text;
use crate::error::{Error, Result};
use conform::Walker;
use origins::Origin;
use shape::Shape;
use tree::YamlContent;

/// The text of an input.
#[derive(Clone, Debug)]
pub struct InputText {
    pub text: String,
    /// What errors call it.
    pub name: String,
    /// The folder to which its data files are relative.
    pub base_dir: PathBuf,
}

impl InputText {
    pub fn load(path: &Path) -> Result<Self> {
        let text = text::read_at_most(path, MAX_INPUT_BYTES)?;
        let base_dir = path.parent().unwrap_or(Path::new("")).into();
        Ok(Self { base_dir, ..Self::new(&text, &path.display().to_string()) })
    }

    /// Text that a person wrote, with data files relative to the working directory.
    pub fn new(text: &str, name: &str) -> Self {
        Self { text: plain_spaces(text), name: name.into(), base_dir: PathBuf::new() }
    }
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

/// What the reader must know of a key beyond its type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeyHint {
    /// The variant that this section takes when none is named.
    DefaultVariant(&'static str),
    /// Words that stand for the list of all choices. Editors offer the first.
    AllChoices(&'static [&'static str]),
    /// The advice for a negative number.
    IfNegative(&'static str),
    /// A folder, which may start with `~/` and otherwise stays as it was typed.
    Folder,
}

/// Dotted keys, each with its hint.
pub type KeyHints = &'static [(&'static str, KeyHint)];

/// The YAML form of the root type `T`.
pub struct InputFormat<T> {
    shape: Shape,
    hints: KeyHints,
    root: PhantomData<T>,
}

impl<T: JsonSchema + Serialize + DeserializeOwned> InputFormat<T> {
    pub fn new(hints: KeyHints) -> Self {
        Self { shape: Shape::of(schema::strict::<T>().as_value()), hints, root: PhantomData }
    }

    /// Reads a text, with the overrides applied in order.
    pub fn read(&self, input: &InputText, overrides: &[Override]) -> Result<(T, Origins)> {
        let InputText { text, name, base_dir } = input;
        let mut origins = Origins::new(name, overrides);
        let mut root = tree::read(text, &origins, None)?;
        for (index, change) in overrides.iter().enumerate() {
            change.apply(&mut root, &origins, Origin::Override(index))?;
        }
        if matches!(root.content, YamlContent::Blank | YamlContent::Null) {
            let message = "the input is empty; `rwz example` lists some to start from";
            return Err(Error::input(message).at(name));
        }
        let Self { shape, hints, .. } = self;
        let mut walker = Walker { origins: &mut origins, base_dir, root: shape, hints };
        let value = serde_json::from_value(walker.value("", &root, shape)?);
        Ok((value.map_err(|cause| Error::input(cause).at(name))?, origins))
    }

    /// The keys that are set, as text that parses to the same bits. Paths must be UTF-8.
    pub fn to_yaml(&self, input: &T) -> Result<String> {
        let mut value = serde_json::to_value(input).map_err(Error::input)?;
        drop_nulls(&mut value);
        serde_yaml::to_string(&value).map_err(Error::input)
    }

    /// The input with each [`DataPath`](super::DataPath) set to `replace(dotted key, path)`.
    pub fn map_files(
        &self,
        input: &T,
        mut replace: impl FnMut(&str, &Path) -> Result<PathBuf>,
    ) -> Result<T> {
        let mut value = serde_json::to_value(input).map_err(Error::input)?;
        paths::replace_all("", &mut value, &self.shape, &mut replace)?;
        serde_json::from_value(value).map_err(Error::input)
    }

    /// The JSON Schema for editors. It admits the common short forms, so that they are not marked.
    pub fn editor_schema(&self) -> Value {
        schema::for_editors(schema::strict::<T>(), self.hints)
    }
}

fn join(parent: &str, name: &str) -> String {
    if parent.is_empty() { name.to_owned() } else { format!("{parent}.{name}") }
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

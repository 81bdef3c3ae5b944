//! Changes to single keys of an input.

use serde::Serialize;
use serde_yaml::Value;

use super::origins::{Origin, Origins};
use super::tree::{self, YamlContent, YamlEntry, YamlNode};
use crate::error::{Error, Result};
use crate::input::limits::MAX_NESTING;
use crate::input::spelling::shorten;
use crate::math::fold_name;

/// A value that replaces all that a dotted key holds.
#[derive(Clone, Debug)]
pub enum Override {
    /// The argument of `--set`: `KEY=VALUE`, with the value in YAML.
    Argument(String),
    /// A value from a program. It is held as YAML, since JSON would turn NaN into null.
    Typed { key: String, value: Result<Value> },
}

impl Override {
    pub fn typed(key: &str, value: impl Serialize) -> Self {
        Self::Typed { key: key.into(), value: serde_yaml::to_value(value).map_err(Error::input) }
    }

    pub(super) fn describe(&self) -> String {
        match self {
            Self::Argument(argument) => format!("--set {}", shorten(argument)),
            Self::Typed { key, .. } => format!("set({:?})", shorten(key)),
        }
    }

    pub(super) fn apply(
        &self,
        root: &mut YamlNode,
        origins: &Origins,
        place: Origin,
    ) -> Result<()> {
        let locate = |error: Error| error.at(self.describe());
        let (key, value) = match self {
            Self::Argument(argument) => {
                let usage = "expected a dotted key and a value, such as grid.cells=4000";
                let (key, value) = argument.split_once('=').ok_or(locate(Error::input(usage)))?;
                (key, tree::read(value, origins, Some(place))?)
            }
            Self::Typed { key, value } => {
                (&**key, value.clone().and_then(|value| to_node(value, place)).map_err(locate)?)
            }
        };
        replace(root, key, value).map_err(locate)
    }
}

fn to_node(value: Value, place: Origin) -> Result<YamlNode> {
    let inner = |value| to_node(value, place);
    let content = match value {
        Value::Null => {
            return Err(Error::input(
                "the value contains a null, which is what `json!` makes of NaN and infinity; give \
                 a finite number, or leave the key out for its default",
            ));
        }
        Value::Bool(value) => YamlContent::Text(value.to_string()),
        // The shortest digits that give the same bits, or `.nan` or `.inf`, which no number takes.
        Value::Number(number) => YamlContent::Text(number.to_string()),
        Value::String(text) => YamlContent::Text(text),
        Value::Sequence(items) => {
            YamlContent::List(items.into_iter().map(inner).collect::<Result<_>>()?)
        }
        Value::Mapping(map) => {
            let entry = |(key, value)| YamlEntry::new(inner(key)?, inner(value)?);
            YamlContent::Map(map.into_iter().map(entry).collect::<Result<_>>()?)
        }
        Value::Tagged(_) => {
            return Err(Error::input("an enum with data needs `#[serde(tag = …)]` or `untagged`"));
        }
    };
    Ok(YamlNode { place, content })
}

fn replace(root: &mut YamlNode, key: &str, value: YamlNode) -> Result<()> {
    let names: Vec<&str> = key.split('.').map(str::trim).collect();
    if names.contains(&"") || names.len() > MAX_NESTING {
        return Err(Error::input("expected a dotted key, such as grid.cells"));
    }
    if matches!(value.content, YamlContent::Blank) {
        return Err(Error::input("the value is missing; write null for the default"));
    }
    let place = value.place;
    let mut node = root;
    for (depth, &name) in names.iter().enumerate() {
        if matches!(node.content, YamlContent::Blank | YamlContent::Null) {
            node.content = YamlContent::Map(Vec::new());
        }
        let YamlContent::Map(entries) = &mut node.content else {
            let parent = if depth == 0 { "the input".into() } else { names[..depth].join(".") };
            return Err(Error::input(format!("{parent} is not a section here; set it as a whole")));
        };
        // Below the second level a key may be the user's own name, where `h` and `H` differ.
        let exact = entries.iter().position(|entry| entry.key == name);
        let similar =
            || entries.iter().position(|e| depth < 2 && fold_name(&e.key) == fold_name(name));
        let found = exact.or_else(similar);
        let position = found.unwrap_or_else(|| {
            let value = YamlNode { place, content: YamlContent::Blank };
            entries.push(YamlEntry { key: name.to_owned(), place, value });
            entries.len() - 1
        });
        let entry = &mut entries[position];
        if depth + 1 == names.len() {
            entry.place = place;
        }
        node = &mut entry.value;
    }
    *node = value;
    Ok(())
}

//! YAML as a tree of untyped text, within the limits on nesting and aliases.

use std::collections::BTreeSet;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use crate::error::{Error, Result};
use crate::input::limits::{MAX_INPUT_BYTES, MAX_NESTING, MAX_NODES};

/// Where a key or value was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// The n-th node of the file, which `line_of` turns into a line.
    File(usize),
    /// The n-th `--set`.
    Set(usize),
}

#[derive(Clone, Debug)]
pub struct YamlNode {
    pub place: Origin,
    pub content: YamlContent,
}

#[derive(Clone, Debug)]
pub enum YamlContent {
    /// Nothing after the colon.
    Blank,
    /// An explicit `null` or `~`, which asks for the default.
    Null,
    /// A scalar as it was typed, so that a folder named 1.10 does not become 1.1.
    Text(String),
    List(Vec<YamlNode>),
    Map(Vec<YamlEntry>),
}

#[derive(Clone, Debug)]
pub struct YamlEntry {
    pub key: String,
    pub place: Origin,
    pub value: YamlNode,
}

/// Reads the file's text, or with `set` the value of that `--set`.
pub fn read(text: &str, set: Option<usize>) -> Result<YamlNode> {
    check_brackets(text)?;
    // The parser gives a scalar's text only to a caller who knows that a scalar comes next, so
    // the first pass finds those that it converts, and the second asks for their text.
    let mut reader = Reader { set, ..Reader::new(MAX_NODES) };
    let first = reader.read(text).map_err(|error| explain(text, &error))?;
    if matches!(first.content, YamlContent::Null) && set.is_none() {
        return Ok(YamlNode { content: YamlContent::Blank, ..first });
    }
    reader.read(text).map_err(|error| explain(text, &error))
}

/// The line of a node. The parser tells positions only in errors, so this provokes one there.
pub fn line_of(text: &str, node: usize) -> Option<usize> {
    Some(Reader::new(node).read(text).err()?.location()?.line())
}

/// The parser takes a time quadratic in the depth of brackets before it reports anything. The
/// margin over the real limit is for brackets in comments and strings.
fn check_brackets(text: &str) -> Result<()> {
    let mut depth = 0_usize;
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().starts_with('#'))
    {
        for byte in line.bytes() {
            match byte {
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > 4 * MAX_NESTING {
                return Err(Error::input(format!("{} at line {}", too_deep(), index + 1)));
            }
        }
    }
    Ok(())
}

fn too_deep() -> String {
    format!("lists and sections are nested deeper than the limit of {MAX_NESTING}")
}

fn explain(text: &str, error: &serde_yaml::Error) -> Error {
    let mut message = error.to_string();
    // It starts with the path to the fault, which aliases can make very long.
    if let Some((cut, _)) = message.char_indices().nth_back(200) {
        message.replace_range(..cut, "…");
    }
    let line = error.location().and_then(|at| text.lines().nth(at.line().saturating_sub(1)));
    let line = line.unwrap_or_default();
    let hint = if line.trim_start_matches(' ').starts_with('\t') {
        "; YAML is indented with spaces, not tabs"
    } else if line.starts_with("```") {
        "; remove the Markdown fence (```) around the input"
    } else if message.contains("repetition limit") {
        "; aliases repeat too much"
    } else if message.contains("more than one document") {
        "; remove the `---` between them"
    } else if message.contains("escape") || message.contains("hexdecimal") {
        "; put text with backslashes in single quotes"
    } else if message.contains("mapping values are not allowed") {
        "; check the indentation, and that each key above has a colon and a space after it"
    } else {
        ""
    };
    Error::input(format!("{message}{hint}"))
}

struct Reader {
    set: Option<usize>,
    node_limit: usize,
    nodes: usize,
    bytes: usize,
    depth: usize,
    /// The scalars that the parser turns into numbers, booleans or null.
    converted: BTreeSet<usize>,
    nulls: BTreeSet<usize>,
}

type Visited<E> = std::result::Result<YamlNode, E>;

impl Reader {
    fn new(node_limit: usize) -> Self {
        let (converted, nulls) = Default::default();
        Self { set: None, node_limit, nodes: 0, bytes: 0, depth: 0, converted, nulls }
    }

    fn read(&mut self, text: &str) -> Visited<serde_yaml::Error> {
        (self.nodes, self.bytes) = (0, 0);
        self.deserialize(serde_yaml::Deserializer::from_str(text))
    }

    /// Counts a node, and gives it its place.
    fn node<E: de::Error>(&mut self, content: YamlContent) -> Visited<E> {
        if self.nodes == self.node_limit {
            let limit = format!("the limit of {MAX_NODES} keys and values, with aliases expanded");
            return Err(E::custom(format!("the input is past {limit}")));
        }
        if self.bytes as u64 > 4 * MAX_INPUT_BYTES {
            return Err(E::custom(
                "aliases expand the input past four times the limit on its size",
            ));
        }
        if self.depth > MAX_NESTING {
            return Err(E::custom(too_deep()));
        }
        self.nodes += 1;
        Ok(YamlNode { place: self.set.map_or(Origin::File(self.nodes - 1), Origin::Set), content })
    }

    fn converted<E: de::Error>(&mut self) -> Visited<E> {
        self.converted.insert(self.nodes);
        self.node(YamlContent::Text(String::new()))
    }
}

impl<'de> DeserializeSeed<'de> for &mut Reader {
    type Value = YamlNode;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Visited<D::Error> {
        if self.converted.contains(&self.nodes) {
            deserializer.deserialize_str(self)
        } else {
            deserializer.deserialize_any(self)
        }
    }
}

macro_rules! visit_converted {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E: de::Error>(self, _: $type) -> Visited<E> {
            self.converted()
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Reader {
    type Value = YamlNode;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value without a `!` tag")
    }

    visit_converted!(visit_bool: bool, visit_f64: f64, visit_i64: i64, visit_u64: u64);
    visit_converted!(visit_i128: i128, visit_u128: u128);

    /// A file with nothing but comments.
    fn visit_none<E: de::Error>(self) -> Visited<E> {
        self.node(YamlContent::Blank)
    }

    fn visit_unit<E: de::Error>(self) -> Visited<E> {
        self.nulls.insert(self.nodes);
        Ok(YamlNode { content: YamlContent::Null, ..self.converted()? })
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Visited<E> {
        self.bytes += text.len();
        self.node(match self.nulls.contains(&self.nodes) {
            true if text.is_empty() => YamlContent::Blank,
            true => YamlContent::Null,
            false => YamlContent::Text(text.to_owned()),
        })
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut access: A) -> Visited<A::Error> {
        self.depth += 1;
        let place = self.node(YamlContent::Blank)?.place;
        let mut items = Vec::new();
        while let Some(item) = access.next_element_seed(&mut *self)? {
            items.push(item);
        }
        self.depth -= 1;
        Ok(YamlNode { place, content: YamlContent::List(items) })
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut access: A) -> Visited<A::Error> {
        self.depth += 1;
        let place = self.node(YamlContent::Blank)?.place;
        let mut entries = Vec::new();
        while let Some(YamlNode { place, content }) = access.next_key_seed(&mut *self)? {
            let YamlContent::Text(key) = content else {
                return Err(de::Error::custom("a key of this section is not a name"));
            };
            entries.push(YamlEntry { key, place, value: access.next_value_seed(&mut *self)? });
        }
        self.depth -= 1;
        Ok(YamlNode { place, content: YamlContent::Map(entries) })
    }
}

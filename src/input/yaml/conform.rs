//! Turns the text that people write into exactly the values that the input types take.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use super::origins::{Origin, Origins};
use super::shape::{SectionShape, Shape};
use super::tree::{YamlContent, YamlEntry, YamlNode};
use super::{KeyHint, KeyHints, join};
use crate::error::{Error, Result};
use crate::input::WallTime;
use crate::input::spelling::{self, alternatives, shorten, suggestion};

/// Walks a tree along its shape, and notes where each key came from.
pub struct Walker<'a> {
    pub origins: &'a mut Origins,
    pub base_dir: &'a Path,
    pub root: &'a Shape,
    pub hints: KeyHints,
}

impl Walker<'_> {
    fn hint(&self, key: &str) -> Option<KeyHint> {
        self.hints.iter().find(|(hinted, _)| *hinted == key).map(|&(_, hint)| hint)
    }

    fn refuse<T>(&self, key: &str, place: Origin, message: impl std::fmt::Display) -> Result<T> {
        let error =
            if key.is_empty() { Error::input(message) } else { Error::key(shorten(key), message) };
        Err(error.at(self.origins.describe(place)))
    }

    fn missing(&self, key: &str, place: Origin, expected: &str) -> Result<Value> {
        self.refuse(key, place, format!("this key is missing; give {expected}"))
    }

    pub fn value(&mut self, key: &str, node: &YamlNode, shape: &Shape) -> Result<Value> {
        let converted = match (shape, &node.content) {
            (Shape::Either(choices), _) => match choices.iter().find(|choice| fits(node, choice)) {
                Some(choice) => return self.value(key, node, choice),
                None => None,
            },
            (Shape::Section(section), YamlContent::Map(entries)) => {
                return self.section(key, node.place, entries, section);
            }
            (Shape::Tagged { tag, variants }, YamlContent::Map(entries)) => {
                return self.tagged(key, node.place, entries, tag, variants);
            }
            // `background: kerr-schild`
            (Shape::Tagged { tag, variants }, YamlContent::Text(_)) => {
                let entry = YamlEntry { key: tag.clone(), place: node.place, value: node.clone() };
                return self.tagged(key, node.place, &[entry], tag, variants);
            }
            (Shape::Names(shape), YamlContent::Map(entries)) => {
                let mut values = Map::new();
                for entry in entries {
                    let key = self.note(key, &entry.key, entry.place)?;
                    if !matches!(entry.value.content, YamlContent::Null) {
                        values.insert(entry.key.clone(), self.value(&key, &entry.value, shape)?);
                    }
                }
                Some(values.into())
            }
            (Shape::List { item, length }, YamlContent::List(items))
                if length.is_none_or(|length| length == items.len()) =>
            {
                let inside = format!("{key}.");
                let convert = |node| {
                    // The items of a list may have the same keys.
                    self.origins.places.retain(|other, _| !other.starts_with(&inside));
                    self.value(key, node, item)
                };
                return items.iter().map(convert).collect();
            }
            (Shape::List { .. }, YamlContent::Text(text))
                if matches!(self.hint(key), Some(KeyHint::AllChoices(words))
                    if spelling::find(text, words).is_some()) =>
            {
                Some(shape.words().into())
            }
            (Shape::List { item, length: None }, YamlContent::Text(_) | YamlContent::Map(_)) => {
                Some(vec![self.value(key, node, item)?].into())
            }
            (&Shape::Integer { min, max }, YamlContent::Text(text)) => match spelling::number(text)
            {
                Some(number) if number < min || number > max => {
                    let message = out_of_range(text, number < min, min, self.hint(key));
                    return self.refuse(key, node.place, message);
                }
                number => number.filter(|n| n.fract() == 0.0).map(|n| (n as i64).into()),
            },
            (Shape::Text | Shape::DataPath, YamlContent::Text(text)) if !text.trim().is_empty() => {
                Some(self.text(key, node.place, text, shape)?.into())
            }
            (_, YamlContent::Text(text)) => scalar(text, shape),
            _ => None,
        };
        converted.map_or_else(|| self.refuse(key, node.place, mismatch(node, shape)), Ok)
    }

    /// Text stays as it is, unless it is a path. A data file is relative to the input. In an
    /// override it is relative to the working directory, as the shell's completion assumes.
    fn text(&self, key: &str, place: Origin, text: &str, shape: &Shape) -> Result<String> {
        let is_file = matches!(shape, Shape::DataPath);
        if !is_file && self.hint(key) != Some(KeyHint::Folder) {
            return Ok(text.to_owned());
        }
        let mut path = match (text.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => PathBuf::from(text),
        };
        if is_file {
            let base = if matches!(place, Origin::Line(_)) { self.base_dir } else { Path::new("") };
            path = std::path::absolute(base.join(path)).or_else(|e| self.refuse(key, place, e))?;
        }
        let not_unicode = || format!("the path {} is not UTF-8; rename the folder", path.display());
        path.to_str().map_or_else(|| self.refuse(key, place, not_unicode()), |p| Ok(p.to_owned()))
    }

    /// Records the place of a key, which must be new, and returns its dotted name.
    fn note(&mut self, parent: &str, name: &str, place: Origin) -> Result<String> {
        let key = join(parent, name);
        match self.origins.places.insert(key.clone(), place) {
            None => Ok(key),
            Some(first) => {
                let first = self.origins.describe(first);
                self.refuse(&key, place, format!("duplicate key; it is also at {first}"))
            }
        }
    }

    fn section(
        &mut self,
        key: &str,
        place: Origin,
        entries: &[YamlEntry],
        section: &SectionShape,
    ) -> Result<Value> {
        let mut values = Map::new();
        for entry in entries {
            let Some(field) = section.field(&entry.key) else {
                let message = unknown(&entry.key, section, self.root);
                return self.refuse(&join(key, &entry.key), entry.place, message);
            };
            let key = self.note(key, &field.name, entry.place)?;
            if !asks_for_default(&entry.value, &field.shape) {
                values.insert(field.name.clone(), self.value(&key, &entry.value, &field.shape)?);
                self.origins.given.insert(key);
            }
        }
        match section.fields.iter().find(|f| f.required && !values.contains_key(&f.name)) {
            Some(field) => self.missing(&join(key, &field.name), place, &field.shape.describe()),
            None => Ok(values.into()),
        }
    }

    fn tagged(
        &mut self,
        key: &str,
        place: Origin,
        entries: &[YamlEntry],
        tag: &str,
        variants: &[(String, SectionShape)],
    ) -> Result<Value> {
        let words: Vec<&str> = variants.iter().map(|(word, _)| &**word).collect();
        let mut entries = entries.to_vec();
        let is_tag = |entry: &YamlEntry| spelling::find(&entry.key, &[tag]).is_some();
        if !entries.iter().any(is_tag)
            && let Some(KeyHint::DefaultVariant(default)) = self.hint(key)
        {
            let value = YamlNode { place, content: YamlContent::Text(default.to_owned()) };
            entries.push(YamlEntry { key: tag.to_owned(), place, value });
        }
        let Some(named) = entries.iter().find(|entry| is_tag(entry)) else {
            return self.missing(&join(key, tag), place, &alternatives(&words));
        };
        let choice = Shape::Either(words.iter().map(|&word| Shape::Word(word.into())).collect());
        let chosen = self.value(&join(key, tag), &named.value, &choice)?;
        let (word, section) = &variants[words.iter().position(|&w| chosen == w).unwrap_or(0)];
        let mut kept = Vec::new();
        for entry in entries {
            let takes_it = |(_, other): &&(String, SectionShape)| other.field(&entry.key).is_some();
            let owners: Vec<&String> = variants.iter().filter(takes_it).map(|(w, _)| w).collect();
            if owners.is_empty() || owners.contains(&word) {
                kept.push(entry);
            } else if !matches!(entry.value.content, YamlContent::Null) {
                let message = format!(
                    "this key has no effect with {tag}: {word}; remove it, or use {tag}: {}",
                    alternatives(&owners)
                );
                return self.refuse(&join(key, &entry.key), entry.place, message);
            }
        }
        self.section(key, place, &kept, section)
    }
}

/// `null`, or a section whose keys are all commented out.
fn asks_for_default(node: &YamlNode, shape: &Shape) -> bool {
    match &node.content {
        YamlContent::Null => true,
        YamlContent::Blank => {
            matches!(shape, Shape::Section(_) | Shape::Tagged { .. } | Shape::Names(_))
        }
        YamlContent::Map(entries) => entries.is_empty() && matches!(shape, Shape::Tagged { .. }),
        _ => false,
    }
}

fn scalar(text: &str, shape: &Shape) -> Option<Value> {
    match shape {
        Shape::Number | Shape::Integer { .. } => spelling::number(text).map(Value::from),
        Shape::Word(word) => spelling::word(text, &[word]).map(Value::from),
        Shape::Boolean => spelling::word(text, &shape.words()).map(|word| (word == "true").into()),
        Shape::WallTime => text.parse::<WallTime>().ok().map(|_| text.into()),
        Shape::Text | Shape::DataPath if !text.trim().is_empty() => Some(text.into()),
        _ => None,
    }
}

/// Whether the node has the outward form of `shape`. What is inside it is not checked.
fn fits(node: &YamlNode, shape: &Shape) -> bool {
    match (shape, &node.content) {
        (Shape::Either(choices), _) => choices.iter().any(|choice| fits(node, choice)),
        (Shape::List { .. }, YamlContent::List(_)) => true,
        (Shape::List { item, length: None }, _) => fits(node, item),
        (Shape::Section(_) | Shape::Names(_) | Shape::Tagged { .. }, YamlContent::Map(_)) => true,
        (_, YamlContent::Text(text)) => scalar(text, shape).is_some(),
        _ => false,
    }
}

fn out_of_range(text: &str, too_low: bool, min: f64, hint: Option<KeyHint>) -> String {
    let text = shorten(text);
    match hint {
        _ if !too_low => format!("{text} is far above the limit; use a smaller number"),
        Some(KeyHint::IfNegative(advice)) => format!("{text} is negative; {advice}"),
        _ if min == 0.0 => format!("{text} is negative; use a positive whole number"),
        _ => format!("{text} is out of range; use at least {min}"),
    }
}

fn mismatch(node: &YamlNode, shape: &Shape) -> String {
    let expected = shape.describe();
    let text = match &node.content {
        YamlContent::Text(text) => text,
        YamlContent::Blank | YamlContent::Null => {
            return format!("the value is missing; give {expected}");
        }
        YamlContent::List(items) => {
            return format!("expected {expected}, not a list of {}", items.len());
        }
        YamlContent::Map(_) => return format!("expected {expected}, not a section"),
    };
    let hint = if !shape.fields().is_empty() && text.contains([':', '=']) {
        "; write `key: value`, with a space after the colon".into()
    } else if text.contains(',') {
        "; write decimals with a point, thousands without a comma, and a list as [a, b]".into()
    } else if text.contains('#') {
        "; a comment needs a space before its #".into()
    } else if text.strip_suffix('M').and_then(spelling::number).is_some() {
        "; lengths and times are plain numbers, in the units of `mass`".into()
    } else {
        suggestion(text, &shape.words())
    };
    format!("expected {expected}, not `{}`{hint}", shorten(text))
}

fn unknown(key: &str, section: &SectionShape, root: &Shape) -> String {
    let names = section.names();
    let mut homes: Vec<String> = Vec::new();
    for top in root.fields() {
        if spelling::find(key, &[&top.name]).is_some() {
            homes.insert(0, "at the top level, without indentation".into());
        } else if top.shape.fields().iter().any(|field| field.name == key) {
            homes.push(format!("under `{}:`", top.name));
        }
    }
    let hint = if key == "<<" {
        "; YAML merge keys are not supported".into()
    } else if key.contains(':') {
        "; write `key: value`, with a space after the colon".into()
    } else if spelling::number(key).is_some() {
        "; write decimals with a point, and a list as [a, b]".into()
    } else if let Some((parent, name)) = key.split_once('.') {
        format!("; write it as `{}: {{{}: …}}`", shorten(parent), shorten(name))
    } else if homes.is_empty() {
        suggestion(key, &names)
    } else {
        format!("; it belongs {}", alternatives(&homes))
    };
    format!("unknown key{hint} (the keys here are {})", names.join(", "))
}

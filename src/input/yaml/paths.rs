//! Finds the data files of an input by their type.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::join;
use super::shape::Shape;
use crate::error::{Error, Result};

/// Replaces each data path within `value`, which is what the dotted `key` holds.
pub fn replace_all(
    key: &str,
    value: &mut Value,
    shape: &Shape,
    replace: &mut dyn FnMut(&str, &Path) -> Result<PathBuf>,
) -> Result<()> {
    match (form_of(value, shape), &mut *value) {
        (Some(Shape::DataPath), Value::String(path)) => {
            let new = replace(key, Path::new(path))?;
            *value = serde_json::to_value(new).map_err(|cause| Error::key(key, cause))?;
        }
        (Some(Shape::List { item, .. }), Value::Array(values)) => {
            for (index, value) in values.iter_mut().enumerate() {
                replace_all(&format!("{key}[{index}]"), value, item, replace)?;
            }
        }
        (Some(shape), Value::Object(values)) => {
            let shapes: Vec<_> = values.keys().map(|name| shape.below(name, values)).collect();
            for ((name, value), shape) in values.iter_mut().zip(shapes) {
                let Some(shape) = shape else { continue };
                replace_all(&join(key, name), value, shape, replace)?;
            }
        }
        _ => {}
    }
    Ok(())
}

/// The alternative of `shape` that `value` has.
fn form_of<'a>(value: &Value, shape: &'a Shape) -> Option<&'a Shape> {
    let fits = match shape {
        Shape::Either(choices) => return choices.iter().find_map(|choice| form_of(value, choice)),
        Shape::Word(word) => value == word,
        Shape::Text | Shape::DataPath => value.is_string(),
        Shape::List { item, length: None } if !value.is_array() => return form_of(value, item),
        Shape::List { .. } => value.is_array(),
        Shape::Section(_) | Shape::Names(_) | Shape::Tagged { .. } => value.is_object(),
        _ => false,
    };
    fits.then_some(shape)
}

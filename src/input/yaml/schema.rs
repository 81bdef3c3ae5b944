//! The JSON Schema of the input types.

use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
use schemars::{JsonSchema, Schema};
use serde_json::{Value, json};

use super::{KeyHint, KeyHints};
use crate::input::spelling::SYNONYMS;

/// Exactly what serde accepts, without references.
pub fn strict<T: JsonSchema>() -> Schema {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    settings.into_generator().into_root_schema_for::<T>()
}

/// A strict schema with the synonyms and short forms added.
pub fn for_editors(mut schema: Schema, hints: KeyHints) -> Value {
    RecursiveTransform(|schema: &mut Schema| loosen(schema, hints)).transform(&mut schema);
    schema.insert("title".into(), "rwz input".into());
    for (key, hint) in hints {
        let pointer = format!("/properties/{}/anyOf", key.replace('.', "/properties/"));
        if let KeyHint::AllChoices(words) = hint
            && let Some(Value::Array(choices)) = schema.pointer_mut(&pointer)
        {
            choices.push(json!({"const": words[0]}));
        }
    }
    schema.to_value()
}

fn loosen(schema: &mut Schema, hints: KeyHints) {
    let Some(schema) = schema.as_object_mut() else { return };
    let has_type = |name: &str| {
        let kind = schema.get("type").unwrap_or(&Value::Null);
        kind == name || kind.as_array().is_some_and(|kinds| kinds.contains(&name.into()))
    };
    let (is_text, is_list) = (has_type("string"), has_type("array"));
    // Formats such as `double` mean nothing to an editor, and some warn of them.
    schema.remove("format");

    if let Some(words) = schema.get("enum").or(schema.get("const")) {
        let words = words.as_array().cloned().unwrap_or(vec![words.clone()]);
        let rows =
            SYNONYMS.iter().filter(|row| words.iter().any(|word| row.iter().any(|w| word == w)));
        let others = rows.flat_map(|row| row.iter().map(|&word| Value::from(word)));
        let others: Vec<Value> = others.filter(|word| !words.contains(word)).collect();
        if !others.is_empty() {
            schema.remove("const");
            schema.insert("enum".into(), [words, others].concat().into());
        }
    } else if is_text {
        schema.insert("type".into(), json!(["string", "number", "null"]));
    } else if is_list && !schema.contains_key("minItems") {
        // One item stands for a list of one.
        if let (Some(kind), Some(item)) = (schema.remove("type"), schema.remove("items")) {
            let list = json!({"type": kind, "items": item, "minItems": 0});
            schema.insert("anyOf".into(), json!([list, item]));
        }
    }

    // A kind that needs no other key stands for its section.
    if let Some(Value::Array(kinds)) = schema.get_mut("oneOf") {
        let word = |kind: &Value| match kind["required"].as_array()?.as_slice() {
            [tag] => kind["properties"][tag.as_str()?].get("const").cloned(),
            _ => None,
        };
        let words: Vec<Value> = kinds.iter().filter_map(word).collect();
        if !words.is_empty() {
            kinds.push(json!({"enum": words}));
        }
    }

    let properties = schema.get("properties").cloned().unwrap_or_default();
    if let Some(Value::Array(required)) = schema.get_mut("required") {
        let has_default = |name: &Value| {
            let tag = &properties[name.as_str().unwrap_or_default()]["const"];
            hints
                .iter()
                .any(|(_, hint)| matches!(hint, KeyHint::DefaultVariant(word) if tag == word))
        };
        required.retain(|name| !has_default(name));
    }
}

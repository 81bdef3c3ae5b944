//! The JSON Schema of the input types.

use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
use serde_json::{Value, json};

use crate::input::spelling::SYNONYMS;
use crate::problem::Input;

/// The variants that a section takes when its `kind` or `slicing` is left out.
pub const DEFAULT_VARIANTS: [&str; 2] = ["gaussian", "kerr-schild"];

fn settings() -> SchemaSettings {
    SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true)
}

/// Exactly what serde accepts, without references.
pub fn strict_schema() -> Value {
    settings().into_generator().into_root_schema_for::<Input>().to_value()
}

/// The schema for editors. It also admits the common short forms, so that they are not marked.
pub fn editor_schema() -> Value {
    let mut schema = settings().into_generator().into_root_schema_for::<Input>();
    RecursiveTransform(loosen).transform(&mut schema);
    schema.insert("title".into(), "rwz input".into());
    if let Some(Value::Array(choices)) =
        schema.pointer_mut("/properties/modes/properties/parity/anyOf")
    {
        choices.push(json!({"const": "both"}));
    }
    schema.to_value()
}

fn loosen(schema: &mut Schema) {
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

    let properties = schema.get("properties").cloned().unwrap_or_default();
    if let Some(Value::Array(required)) = schema.get_mut("required") {
        let has_default = |name: &Value| {
            let tag = &properties[name.as_str().unwrap_or_default()]["const"];
            DEFAULT_VARIANTS.iter().any(|variant| tag == variant)
        };
        required.retain(|name| !has_default(name));
    }
}

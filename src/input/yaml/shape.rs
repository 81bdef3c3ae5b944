//! What each key takes, read from the JSON Schema of the input types.

use serde_json::{Map, Value};

use crate::input::spelling::{alternatives, find};
use crate::input::wall_time;

#[derive(Clone, Debug)]
pub enum Shape {
    Number,
    Integer {
        min: f64,
        max: f64,
    },
    Boolean,
    Text,
    DataPath,
    WallTime,
    Word(String),
    List {
        item: Box<Shape>,
        length: Option<usize>,
    },
    Section(SectionShape),
    /// Names of the user's choice, each with such a value.
    Names(Box<Shape>),
    /// A section whose keys depend on the value of its key `tag`.
    Tagged {
        tag: String,
        variants: Vec<(String, SectionShape)>,
    },
    Either(Vec<Shape>),
}

#[derive(Clone, Debug)]
pub struct SectionShape {
    pub fields: Vec<KeyShape>,
}

#[derive(Clone, Debug)]
pub struct KeyShape {
    pub name: String,
    pub required: bool,
    pub shape: Shape,
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

impl Shape {
    pub fn of(schema: &Value) -> Self {
        let mut choices = Self::choices(schema);
        if let Some(tagged) = Self::tagged(&choices) {
            return tagged;
        }
        if choices.len() == 1 { choices.remove(0) } else { Self::Either(choices) }
    }

    /// Every alternative of a schema but null.
    fn choices(schema: &Value) -> Vec<Self> {
        if let Some(union) = ["oneOf", "anyOf", "allOf"].iter().find_map(|key| schema.get(key)) {
            let mut choices: Vec<Self> = items(union).iter().flat_map(Self::choices).collect();
            // A struct with a flattened enum has keys that all variants share.
            for choice in &mut choices {
                if let Self::Section(section) = choice {
                    section.fields.extend(SectionShape::of(schema).fields);
                }
            }
            return choices;
        }
        if let Some(words) = schema.get("enum").or(schema.get("const")) {
            let words = items(words).iter().filter_map(Value::as_str);
            return words.map(|word| Self::Word(word.to_owned())).collect();
        }
        items(&schema["type"])
            .iter()
            .filter_map(|name| Self::typed(name.as_str()?, schema))
            .collect()
    }

    fn typed(name: &str, schema: &Value) -> Option<Self> {
        Some(match name {
            "number" => Self::Number,
            "integer" => {
                // Beyond 2^53 a count that is written as a float is no longer exact.
                let widest = match schema["format"].as_str() {
                    Some("uint32") => f64::from(u32::MAX),
                    Some("int32") => f64::from(i32::MAX),
                    _ => 2_f64.powi(53) - 1.0,
                };
                let bound = |key: &str, default| schema[key].as_f64().unwrap_or(default);
                Self::Integer { min: bound("minimum", -widest), max: bound("maximum", widest) }
            }
            "boolean" => Self::Boolean,
            "string" if schema["format"] == "wall-time" => Self::WallTime,
            "string" if schema["format"] == "data-path" => Self::DataPath,
            "string" => Self::Text,
            "array" => Self::List {
                item: Box::new(Self::of(items(&schema["items"]).first()?)),
                length: schema["maxItems"].as_u64().map(|length| length as usize),
            },
            "object" if schema["additionalProperties"].is_object() => {
                Self::Names(Box::new(Self::of(&schema["additionalProperties"])))
            }
            "object" => Self::Section(SectionShape::of(schema)),
            _ => return None,
        })
    }

    /// The choices as one tagged section, if each is a section with a key that names it.
    fn tagged(choices: &[Self]) -> Option<Self> {
        let mut tag = None;
        let mut variants = Vec::new();
        for choice in choices {
            let Self::Section(section) = choice else { return None };
            variants.push(section.fields.iter().find_map(|field| match &field.shape {
                Self::Word(word) if field.required => {
                    tag = Some(field.name.clone());
                    Some((word.clone(), section.clone()))
                }
                _ => None,
            })?);
        }
        Some(Self::Tagged { tag: tag?, variants })
    }

    /// The words that may stand here.
    pub fn words(&self) -> Vec<&str> {
        match self {
            Self::Word(word) => vec![word],
            Self::Boolean => vec!["true", "false"],
            Self::List { item, .. } => item.words(),
            Self::Tagged { variants, .. } => variants.iter().map(|(word, _)| &**word).collect(),
            Self::Either(choices) => choices.iter().flat_map(Self::words).collect(),
            _ => Vec::new(),
        }
    }

    /// The keys that may stand directly below, in any variant.
    pub fn fields(&self) -> Vec<&KeyShape> {
        match self {
            Self::Section(section) => section.fields.iter().collect(),
            Self::Tagged { variants, .. } => variants.iter().flat_map(|(_, v)| &v.fields).collect(),
            Self::Either(choices) => choices.iter().flat_map(Self::fields).collect(),
            _ => Vec::new(),
        }
    }

    /// The shape of the key `name` in a section that holds `values`.
    pub fn below(&self, name: &str, values: &Map<String, Value>) -> Option<&Self> {
        let section = match self {
            Self::Names(shape) => return Some(shape),
            Self::Section(section) => section,
            Self::Tagged { tag, variants } => {
                &variants.iter().find(|(word, _)| values[tag] == *word)?.1
            }
            _ => return None,
        };
        Some(&section.field(name)?.shape)
    }

    /// What to write here, for messages.
    pub fn describe(&self) -> String {
        match self {
            Self::Number => "a finite number".into(),
            Self::Integer { .. } => "a whole number".into(),
            Self::Text => "text".into(),
            Self::DataPath => "the path of a file".into(),
            Self::WallTime => wall_time::FORMS.into(),
            Self::Word(_) | Self::Boolean | Self::Tagged { .. } => alternatives(&self.words()),
            Self::List { item, length: None } => format!("{} (or a list of them)", item.describe()),
            Self::List { length: Some(length), .. } => format!("a list of {length}"),
            Self::Section(section) => {
                format!("a section with the keys {}", section.names().join(", "))
            }
            Self::Names(_) => "a section of names and their values".into(),
            Self::Either(choices) => {
                alternatives(&choices.iter().map(Self::describe).collect::<Vec<_>>())
            }
        }
    }
}

impl SectionShape {
    fn of(schema: &Value) -> Self {
        let field = |(name, property): (&String, &Value)| KeyShape {
            name: name.clone(),
            required: items(&schema["required"]).iter().any(|required| required == name),
            shape: Shape::of(property),
        };
        Self { fields: schema["properties"].as_object().into_iter().flatten().map(field).collect() }
    }

    pub fn names(&self) -> Vec<&str> {
        self.fields.iter().map(|field| &*field.name).collect()
    }

    /// The field that `key` spells.
    pub fn field(&self, key: &str) -> Option<&KeyShape> {
        let name = find(key, &self.names())?;
        self.fields.iter().find(|field| field.name == name)
    }
}

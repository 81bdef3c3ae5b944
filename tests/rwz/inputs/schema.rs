use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Sandbox, repository};

fn schema() -> Value {
    serde_json::from_str(&Sandbox::new().succeed(0, "schema").stdout).unwrap()
}

fn collect_keys(schema: &Value, keys: &mut BTreeSet<String>) {
    for (key, property) in schema["properties"].as_object().into_iter().flatten() {
        keys.insert(key.clone());
        collect_keys(property, keys);
    }
    for union in ["anyOf", "oneOf"] {
        schema[union]
            .as_array()
            .into_iter()
            .flatten()
            .for_each(|choice| collect_keys(choice, keys));
    }
}

#[test]
fn the_schema_describes_keys_and_closes_sections() {
    let schema = schema();
    let scheme = &schema["properties"]["scheme"];
    assert_eq!(scheme["additionalProperties"], false);
    assert_eq!(scheme["properties"]["order"]["default"], 8);
    assert!(
        scheme["properties"]["order"]["description"].as_str().unwrap().contains("2, 4, 6 or 8")
    );
}

#[test]
fn the_manual_names_every_key() {
    let mut keys = BTreeSet::new();
    collect_keys(&schema(), &mut keys);
    assert!(keys.contains("cells") && keys.contains("mu0"), "{keys:?}");
    let pages = std::fs::read_dir(repository("docs")).unwrap();
    let manual: String =
        pages.filter_map(|page| std::fs::read_to_string(page.unwrap().path()).ok()).collect();
    keys.retain(|key| {
        ![format!("`{key}`"), format!("`{key}."), format!(".{key}`"), format!("{key}: ")]
            .iter()
            .any(|k| manual.contains(k))
    });
    assert!(keys.is_empty(), "not in docs/: {keys:?}");
}

//! `--set KEY=VALUE`.

use super::tree::{self, Origin, YamlContent, YamlEntry, YamlNode};
use crate::error::{Error, Result};
use crate::input::limits::MAX_NESTING;
use crate::math::fold_name;

/// Puts the value of the `index`-th `--set` in place of whatever its key holds.
pub fn apply(root: &mut YamlNode, set: &str, index: usize) -> Result<()> {
    let usage = || Error::input("expected a dotted key and a value, such as grid.cells=4000");
    let (key, value) = set.split_once('=').ok_or_else(usage)?;
    let names: Vec<&str> = key.split('.').map(str::trim).collect();
    if names.contains(&"") || names.len() > MAX_NESTING {
        return Err(usage());
    }
    let value = tree::read(value, Some(index))?;
    if matches!(value.content, YamlContent::Blank) {
        return Err(Error::input("the value is missing; write null for the default"));
    }
    let place = Origin::Set(index);
    let mut node = root;
    for (depth, &name) in names.iter().enumerate() {
        if matches!(node.content, YamlContent::Blank | YamlContent::Null) {
            node.content = YamlContent::Map(Vec::new());
        }
        let YamlContent::Map(entries) = &mut node.content else {
            let parent = if depth == 0 { "the input".into() } else { names[..depth].join(".") };
            return Err(Error::input(format!("{parent} is not a section here; set it as a whole")));
        };
        // Deeper keys include the user's own names, in which case matters.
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

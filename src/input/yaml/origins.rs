//! Where each key of an input was written.

use std::collections::BTreeMap;

use super::tree::{Origin, line_of};
use crate::error::Error;
use crate::input::spelling::shorten;

/// The file and line, or the `--set`, that each dotted key came from.
#[derive(Clone, Debug)]
pub struct Origins {
    pub(super) name: String,
    pub(super) text: String,
    pub(super) sets: Vec<String>,
    pub(super) places: BTreeMap<String, Origin>,
}

impl Origins {
    /// Puts the place of an error's key before its text. A key that was left to its default gets
    /// the place of its section, or else the file's name.
    pub fn locate(&self, error: Error) -> Error {
        let Some(key) = error.offending_key() else { return error };
        let key = key.split('[').next().unwrap_or(key);
        // A complaint about a whole section is most likely due to what was changed in it last.
        let inside = format!("{key}.");
        let changed = self.places.iter().filter_map(|(other, place)| match place {
            Origin::Set(index) if other.starts_with(&inside) => Some(*index),
            _ => None,
        });
        let mut enclosing = std::iter::successors(Some(key), |key| Some(key.rsplit_once('.')?.0));
        let written = || {
            let (found, place) = enclosing.find_map(|key| self.places.get_key_value(key))?;
            (found == key || matches!(place, Origin::File(_))).then_some(*place)
        };
        let place = changed.max().map(Origin::Set).or_else(written);
        error.at(place.map_or(self.name.clone(), |place| self.describe(place)))
    }

    pub(super) fn describe(&self, place: Origin) -> String {
        match place {
            Origin::Set(index) => format!("--set {}", shorten(&self.sets[index])),
            Origin::File(node) => match line_of(&self.text, node) {
                Some(line) => format!("{}, line {line}", self.name),
                None => self.name.clone(),
            },
        }
    }
}

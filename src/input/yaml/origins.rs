//! Where each key of an input was written.

use std::collections::{BTreeMap, BTreeSet};

use super::Override;
use crate::error::Error;

/// Where a key or value was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// A line of the text, counted from 1.
    Line(usize),
    /// The override with this index.
    Override(usize),
}

/// The file and line, or the override, that each dotted key came from.
#[derive(Clone, Debug)]
pub struct Origins {
    name: String,
    overrides: Vec<String>,
    pub(super) places: BTreeMap<String, Origin>,
    pub(super) given: BTreeSet<String>,
}

impl Origins {
    pub(super) fn new(name: &str, overrides: &[Override]) -> Self {
        let overrides = overrides.iter().map(Override::describe).collect();
        Self { name: name.into(), overrides, places: BTreeMap::new(), given: BTreeSet::new() }
    }

    /// Whether a dotted key was given a value. `null` is none.
    pub fn is_given(&self, key: &str) -> bool {
        self.given.contains(key)
    }

    /// Puts the place of an error's key before its text. A key that was left to its default gets
    /// the place of its section, or else the file's name.
    pub fn locate(&self, error: Error) -> Error {
        let Some(key) = error.offending_key() else { return error };
        let key = key.split('[').next().unwrap_or(key);
        // A complaint about a whole section is most likely due to what was changed in it last.
        let inside = format!("{key}.");
        let changed = self.places.iter().filter_map(|(other, place)| match place {
            Origin::Override(index) if other.starts_with(&inside) => Some(*index),
            _ => None,
        });
        let mut enclosing = std::iter::successors(Some(key), |key| Some(key.rsplit_once('.')?.0));
        let written = || {
            let (found, place) = enclosing.find_map(|key| self.places.get_key_value(key))?;
            (found == key || matches!(place, Origin::Line(_))).then_some(*place)
        };
        let place = changed.max().map(Origin::Override).or_else(written);
        error.at(place.map_or(self.name.clone(), |place| self.describe(place)))
    }

    pub(super) fn describe(&self, place: Origin) -> String {
        match place {
            Origin::Override(index) => self.overrides[index].clone(),
            Origin::Line(line) => format!("{}, line {line}", self.name),
        }
    }
}

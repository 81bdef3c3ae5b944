//! Checks that the values of many keys share.

use crate::error::{Error, Result};

/// Refuses a value that is set and does not work.
pub fn require<T: Copy + std::fmt::Debug>(
    key: &str,
    value: Option<T>,
    works: impl Fn(T) -> bool,
    what_works: &str,
) -> Result<()> {
    match value {
        Some(value) if !works(value) => {
            Err(Error::key(key, format!("{value:?} is out of range; use {what_works}")))
        }
        _ => Ok(()),
    }
}

/// The first item that equals an earlier one.
pub fn first_repeat<T: Ord>(items: &[T]) -> Option<&T> {
    let mut seen = std::collections::BTreeSet::new();
    items.iter().find(|&item| !seen.insert(item))
}

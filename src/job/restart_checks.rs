//! What may change between the jobs of one run, and what may not.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde_json::Value;

use super::Existing;
use crate::error::{Context, Error, Result};
use crate::formats::disk::{Fingerprint, cannot_read};
use crate::problem::Input;
use crate::storage::checkpoint::{DataFile, DataFiles};

/// Keys and sections that change neither the solution nor the stored series.
const FREE: [&str; 4] = ["time.end", "checkpoint", "parallel", "output.directory"];

/// Refuses any other difference between the `stored` input and the `resolved` one, which came from
/// `given`. Data files may have moved: `check_data_files` compares their contents.
pub fn check_keys(stored: &Input, given: &Input, resolved: &Input) -> Result<()> {
    let value = |input: &Input| {
        let mut input = input.map_files(|_, _| Ok("a file".into()))?;
        input.output.directory = None;
        serde_json::to_value(input).context("cannot compare the inputs")
    };
    let found = differences("", &value(stored)?, &value(given)?, &value(resolved)?);
    let Some((key, first)) = found.first() else { return Ok(()) };
    let others: String = found[1..].iter().map(|(key, text)| format!("; {key}: {text}")).collect();
    let message = format!(
        "{first}{others}. A run can continue only with another time.end, checkpoint or \
         parallel; start anew in another folder"
    );
    Err(Error::key(key, message))
}

/// Each key that differs, and how.
fn differences(
    key: &str,
    stored: &Value,
    given: &Value,
    resolved: &Value,
) -> Vec<(String, String)> {
    // An earlier version may have left a default out of the stored input.
    let is_default_in_both = stored.is_null() && given.is_null();
    if stored == resolved || FREE.contains(&key) || is_default_in_both {
        return Vec::new();
    }
    if let (Value::Object(old), Value::Object(new)) = (stored, resolved) {
        let names = old.keys().chain(new.keys().filter(|name| !old.contains_key(*name)));
        let inside = |name: &String| {
            let inner = if key.is_empty() { name.clone() } else { format!("{key}.{name}") };
            differences(&inner, &stored[name], &given[name], &resolved[name])
        };
        return names.flat_map(inside).collect();
    }
    let shown = |value: &Value| if value.is_null() { "unset".into() } else { value.to_string() };
    vec![(key.into(), format!("{} here, but {} in the run", shown(resolved), shown(stored)))]
}

pub fn end_is_past(input: &Input, reached: f64) -> Error {
    let end = input.time.end.unwrap_or_default();
    Error::key("time.end", format!("{end} is before t = {reached}, which the run has reached"))
}

fn paths(input: &Input) -> Result<BTreeMap<String, PathBuf>> {
    let mut paths = BTreeMap::new();
    input.map_files(|key, path| {
        paths.insert(key.into(), path.into());
        Ok(path.into())
    })?;
    Ok(paths)
}

fn is_needed_after_start(key: &str) -> bool {
    !key.starts_with("initial_data.")
}

/// Records the input's data files for a run in `folder`.
pub fn data_files(input: &Input, folder: &Path) -> Result<DataFiles> {
    let record = |(key, path): (String, PathBuf)| {
        let content = Fingerprint::of_file(&path).context(cannot_read(&path))?;
        Ok((key, DataFile { content, from_folder: route(folder, &path) }))
    };
    paths(input)?.into_iter().map(record).collect()
}

/// The relative path from a folder to a file, as far as both can be found.
fn route(folder: &Path, file: &Path) -> String {
    let [folder, file] = [folder, file].map(|path| path.canonicalize().unwrap_or(path.into()));
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(file.components().skip(shared)).collect::<PathBuf>().to_string_lossy().into_owned()
}

/// Finds the data files that have moved along with the folder.
pub fn relocate(input: &Input, folder: &Path, recorded: &DataFiles) -> Result<Input> {
    input.map_files(|key, path| {
        let lost = recorded.get(key).filter(|_| is_needed_after_start(key) && !path.exists());
        let moved = lost.and_then(|file| folder.join(&file.from_folder).canonicalize().ok());
        Ok(moved.unwrap_or(path.into()))
    })
}

/// Refuses a data file whose content is not the one that the run began with. Initial data count
/// only where the user names them again.
pub fn check_data_files(
    stored: &Input,
    given: &Input,
    recorded: &DataFiles,
    existing: Existing,
) -> Result<()> {
    let stored_paths = paths(stored)?;
    for (key, path) in paths(given)? {
        let is_named = stored_paths.get(&key) != Some(&path)
            || (existing == Existing::Resume && path.exists());
        if !is_needed_after_start(&key) && !is_named {
            continue;
        }
        let content = Fingerprint::of_file(&path)
            .map_err(|error| Error::key(&key, format!("{}: {error}", cannot_read(&path))))?;
        if let Some(file) = recorded.get(&key).filter(|file| file.content != content) {
            let (path, then) = (path.display(), file.content);
            let message =
                format!("{path} has changed since the run began, from {then} to {content}");
            return Err(Error::key(key, message));
        }
    }
    Ok(())
}

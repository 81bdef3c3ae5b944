//! What may change between the jobs of one run, and what may not.

use serde_json::Value;

use crate::error::{Context, Error, Result};
use crate::problem::Input;

/// Keys and sections that change neither the solution nor the stored series.
const FREE: [&str; 4] = ["time.end", "checkpoint", "parallel", "output.directory"];
/// Those that change what is recorded from then on.
const RECORDING: [&str; 3] = ["output.observers", "output.interval", "output.snapshot_interval"];

/// Whether a job may change the keys of [`RECORDING`].
#[derive(Clone, Copy, PartialEq)]
pub enum Recording {
    Free,
    Fixed,
}

/// Refuses any other difference between the `stored` input and the `resolved` one, which came from
/// `given`. Data files may have moved; their contents are compared elsewhere.
pub fn check_keys(
    stored: &Input,
    given: &Input,
    resolved: &Input,
    recording: Recording,
) -> Result<()> {
    let value = |input: &Input| {
        let mut input = input.map_files(|_, _| Ok("a file".into()))?;
        input.output.directory = None;
        serde_json::to_value(input).context("cannot compare the inputs")
    };
    let mut found = differences("", &value(stored)?, &value(given)?, &value(resolved)?);
    found.retain(|(key, _)| recording == Recording::Fixed || !RECORDING.contains(&&**key));
    let Some((key, first)) = found.first() else { return Ok(()) };
    let others: String = found[1..].iter().map(|(key, text)| format!("; {key}: {text}")).collect();
    let free = match recording {
        Recording::Free => "time.end, output, checkpoint or parallel",
        Recording::Fixed => "time.end, checkpoint or parallel",
    };
    let message = format!(
        "{first}{others}. This run can continue only with another {free}; start anew in another folder"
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

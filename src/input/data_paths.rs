//! The value of a key that names one data file or several.

use std::ffi::OsStr;
use std::fmt;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::DataPath;
use crate::error::{Error, Result};

/// Paths or patterns. A single one is written without a list.
#[derive(Clone, Debug, PartialEq, JsonSchema)]
#[schemars(description = "")]
pub struct DataPaths(Vec<DataPath>);

impl DataPaths {
    pub fn iter(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|path| &**path)
    }

    /// The first file, which exists once they are [`expanded`](Self::expanded).
    pub fn first(&self) -> &Path {
        &self.0[0]
    }

    /// With each pattern replaced by its files, in the order of their names. A path that exists is
    /// no pattern. Errors name the `key`.
    pub fn expanded(&self, key: &str) -> Result<Self> {
        if self.0.is_empty() {
            return Err(Error::key(key, "the list is empty; give the path of a file"));
        }
        let mut files = Vec::new();
        for path in self.iter() {
            let found =
                if is_pattern(path.as_os_str()) { matches(path) } else { vec![path.into()] };
            if found.is_empty() {
                return Err(Error::key(key, format!("no file matches {}", path.display())));
            }
            if let Some(file) = found.iter().find(|file| file.to_str().is_none()) {
                let message = format!("the path {} is not UTF-8; rename it", file.display());
                return Err(Error::key(key, message));
            }
            files.extend(found);
        }
        Ok(files.into_iter().collect())
    }
}

fn is_pattern(text: &OsStr) -> bool {
    text.as_bytes().iter().any(|byte| b"*?[".contains(byte))
}

/// The files that a shell would find.
fn matches(pattern: &Path) -> Vec<PathBuf> {
    let mut found = vec![PathBuf::new()];
    for part in pattern {
        let below = |folder: &PathBuf| match folder.join(part) {
            path if path.exists() || !is_pattern(part) => vec![path],
            _ => {
                let entries = folder.read_dir().into_iter().flatten().flatten();
                entries
                    .filter(|it| name_matches(part, &it.file_name()))
                    .map(|it| it.path())
                    .collect()
            }
        };
        found = found.iter().flat_map(below).collect();
    }
    found.retain(|path| path.is_file());
    found.sort();
    found
}

fn name_matches(pattern: &OsStr, name: &OsStr) -> bool {
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    Pattern::new(&pattern.to_string_lossy())
        .is_ok_and(|pattern| pattern.matches_with(&name.to_string_lossy(), options))
}

impl FromIterator<PathBuf> for DataPaths {
    fn from_iter<I: IntoIterator<Item = PathBuf>>(paths: I) -> Self {
        Self(paths.into_iter().map(DataPath).collect())
    }
}

impl fmt::Display for DataPaths {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0[..] {
            [] => f.write_str("no file"),
            [only] => only.display().fmt(f),
            [first, rest @ ..] => write!(f, "{} and {} more", first.display(), rest.len()),
        }
    }
}

impl Serialize for DataPaths {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match &self.0[..] {
            [only] => only.serialize(serializer),
            all => all.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for DataPaths {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum WrittenPaths {
            One(DataPath),
            List(Vec<DataPath>),
        }
        Ok(Self(match WrittenPaths::deserialize(deserializer)? {
            WrittenPaths::One(path) => vec![path],
            WrittenPaths::List(paths) => paths,
        }))
    }
}

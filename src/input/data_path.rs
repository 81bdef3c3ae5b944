//! The value of a key that names a data file.

use std::ops::Deref;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The path of a data file. Reading an input makes it absolute.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(description = "", extend("format" = "data-path"))]
pub struct DataPath(pub PathBuf);

impl Deref for DataPath {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

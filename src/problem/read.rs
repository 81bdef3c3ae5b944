//! Reads and writes an [`Input`] as YAML.

use std::path::Path;

use super::Input;
use crate::error::Result;
use crate::input::{self, Origins};

impl Input {
    /// Reads an input file, with `sets` of the form `KEY=VALUE` applied in order.
    pub fn load(path: &Path, sets: &[String]) -> Result<(Self, Origins)> {
        input::load(path, sets)
    }

    /// Reads an input from text that errors call `name`. Its files are relative to `base_dir`.
    pub fn parse(
        text: &str,
        name: &str,
        base_dir: &Path,
        sets: &[String],
    ) -> Result<(Self, Origins)> {
        input::parse(text, name, base_dir, sets)
    }
}

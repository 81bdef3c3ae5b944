//! The description of a problem, for programs.

use std::path::Path;

use serde::Serialize;

use crate::error::Result;
use crate::input::{InputText, Origins, Override};
use crate::problem::Input;

/// The keys of an input file, from YAML, from typed values, or from both.
///
/// Nothing here fails. Errors, such as a missing file or an unknown key, come from the call that
/// takes the parameters.
///
/// ```
/// let parameters = rwz::Parameters::from_yaml("source: {kind: circular, radius: 10}")
///     .set("modes.l", [2, 3])
///     .set("time.end", 500.0);
/// ```
#[derive(Clone, Debug)]
pub struct Parameters {
    text: Result<InputText>,
    overrides: Vec<Override>,
}

impl Parameters {
    /// Every key at its default.
    pub fn new() -> Self {
        Self::from_yaml("{}")
    }

    /// The text of an input file. Its data files are relative to the working directory.
    pub fn from_yaml(text: &str) -> Self {
        Self { text: Ok(InputText::new(text, "parameters")), overrides: Vec::new() }
    }

    /// An input file, which is read at once. Its data files are relative to its folder.
    pub fn from_file(path: impl AsRef<Path>) -> Self {
        Self { text: InputText::load(path.as_ref()), overrides: Vec::new() }
    }

    /// Replaces all that a dotted key holds, as `rwz run --set` does.
    ///
    /// The value is a number, a string, a path, an array, or for a whole section a struct or a
    /// `serde_json::json!` object. Paths are relative to the working directory. Numbers keep their
    /// bits and must be finite, except that `f64::INFINITY` names the observer `infinity`.
    ///
    /// `None` and null are errors wherever they stand, because `json!` writes NaN as null. To
    /// restore a key's default, set its section without it.
    #[must_use]
    pub fn set(mut self, key: &str, value: impl Serialize) -> Self {
        self.overrides.push(Override::typed(key, value));
        self
    }

    pub(crate) fn read(&self) -> Result<(Input, Origins)> {
        Input::read(self.text.as_ref().map_err(Clone::clone)?, &self.overrides)
    }
}

impl Default for Parameters {
    fn default() -> Self {
        Self::new()
    }
}

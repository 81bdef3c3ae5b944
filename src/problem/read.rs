//! Reads and writes an [`Input`] as YAML.

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::{Input, validate};
use crate::error::Result;
use crate::input::{InputFormat, InputText, KeyHint, KeyHints, Origins, Override};

const HINTS: KeyHints = &[
    ("background", KeyHint::DefaultVariant("kerr-schild")),
    ("initial_data", KeyHint::DefaultVariant("gaussian")),
    ("modes.parity", KeyHint::AllChoices(&["both", "all"])),
    ("modes.m", KeyHint::IfNegative(NEGATIVE_M)),
    ("second_order.parity", KeyHint::AllChoices(&["both", "all"])),
    ("second_order.m", KeyHint::IfNegative(NEGATIVE_M)),
    ("output.directory", KeyHint::Folder),
];

const NEGATIVE_M: &str = "use m ≥ 0, since perturbations are real and negative m follow from \
                          Z(l, −m) = (−1)^m conj Z(l, m)";

static FORMAT: LazyLock<InputFormat<Input>> = LazyLock::new(|| InputFormat::new(HINTS));

impl Input {
    /// Reads an input file, with `sets` of the form `KEY=VALUE` applied in order.
    pub fn load(path: &Path, sets: &[String]) -> Result<(Self, Origins)> {
        Self::read(&InputText::load(path)?, &overrides(sets))
    }

    /// Reads an input from text that errors call `name`. Its files are relative to `base_dir`.
    pub fn parse(
        text: &str,
        name: &str,
        base_dir: &Path,
        sets: &[String],
    ) -> Result<(Self, Origins)> {
        let text = InputText { text: text.into(), name: name.into(), base_dir: base_dir.into() };
        Self::read(&text, &overrides(sets))
    }

    /// Reads and validates an input, with the overrides applied in order.
    pub fn read(text: &InputText, overrides: &[Override]) -> Result<(Self, Origins)> {
        let (mut input, origins) = FORMAT.read(text, overrides)?;
        if let Some(worldtube) = &mut input.worldtube
            && !origins.is_given("mass")
        {
            worldtube.adopt_mass.get_or_insert(true);
        }
        validate::validate(&input).map_err(|error| origins.locate(error))?;
        Ok((input, origins))
    }

    /// The keys that are set, as text that parses to the same bits.
    pub fn to_yaml(&self) -> String {
        let mut input = self.clone();
        // The command line can name a folder that is not UTF-8.
        input.output.directory.take_if(|path| path.to_str().is_none());
        FORMAT.to_yaml(&input).expect("all other paths were read from text")
    }

    /// The input with the path of each data file set to `replace(dotted key, path)`.
    pub fn map_files(&self, replace: impl FnMut(&str, &Path) -> Result<PathBuf>) -> Result<Self> {
        let mut input = self.clone();
        let directory = input.output.directory.take();
        let mut mapped = FORMAT.map_files(&input, replace)?;
        mapped.output.directory = directory;
        Ok(mapped)
    }

    /// The JSON Schema that `rwz schema` prints.
    pub fn editor_schema() -> serde_json::Value {
        FORMAT.editor_schema()
    }
}

fn overrides(sets: &[String]) -> Vec<Override> {
    sets.iter().cloned().map(Override::Argument).collect()
}

//! Warnings as values.

use std::fmt::{self, Display};

/// Something that may make a result wrong, but does not stop the run. Its text is meant for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(String);

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The distinct warnings so far, oldest first.
#[derive(Clone, Debug, Default)]
pub struct Warnings(Vec<Warning>);

impl Warnings {
    /// Keeps a new warning, and logs it so that a command shows it at once.
    pub fn push(&mut self, text: impl Display) {
        let warning = Warning(text.to_string());
        if !self.0.contains(&warning) {
            log::warn!("{warning}");
            self.0.push(warning);
        }
    }

    pub fn as_slice(&self) -> &[Warning] {
        &self.0
    }

    pub fn texts(&self) -> Vec<String> {
        self.0.iter().map(Warning::to_string).collect()
    }
}

//! Warnings as values.

use std::fmt::{self, Display};

/// The words of warnings that follow from `time.end`. A restart may move that, so it finds them anew.
pub const ENDS_EARLY: &str = "the run ends before the strongest waves arrive";
pub const REFLECTS_IN_TIME: &str = "the edge reflects slow waves almost whole";

pub fn follows_from_the_end(text: &str) -> bool {
    [ENDS_EARLY, REFLECTS_IN_TIME].iter().any(|words| text.contains(words))
}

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
pub struct Warnings {
    list: Vec<Warning>,
    is_silent: bool,
}

impl Warnings {
    /// One that logs nothing.
    pub fn silent() -> Self {
        Self { list: Vec::new(), is_silent: true }
    }

    /// One that is as silent as this.
    pub fn emptied(&self) -> Self {
        Self { list: Vec::new(), ..*self }
    }

    /// Keeps a new warning, and logs it so that a command shows it at once.
    pub fn push(&mut self, text: impl Display) {
        let warning = Warning(text.to_string());
        if !self.list.contains(&warning) {
            if !self.is_silent {
                log::warn!("{warning}");
            }
            self.list.push(warning);
        }
    }

    /// Whether any warning contains these words.
    pub fn mention(&self, words: &str) -> bool {
        self.list.iter().any(|warning| warning.0.contains(words))
    }

    pub fn as_slice(&self) -> &[Warning] {
        &self.list
    }

    pub fn texts(&self) -> Vec<String> {
        self.list.iter().map(Warning::to_string).collect()
    }
}

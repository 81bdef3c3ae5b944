//! The one error type, and the exit code that each kind stands for.

use std::fmt::Display;

/// Why a call failed. Its text is meant for the user.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}{message}", key.as_ref().map(|key| format!("{key}: ")).unwrap_or_default())]
pub struct Error {
    kind: ErrorKind,
    needs_abort: bool,
    key: Option<String>,
    message: String,
}

/// What sort of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input, a data file or an argument is at fault.
    BadInput,
    /// The evolution broke down, or did not reach the accuracy that was asked for.
    Numerical,
    /// The machine is at fault: a file could not be written or is damaged, or threads would not start.
    System,
}

#[derive(serde::Serialize, serde::Deserialize)]
#[serde(remote = "ErrorKind")]
enum WireKind {
    BadInput,
    Numerical,
    System,
}

/// How an error travels between ranks, which is no part of its public interface.
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(remote = "Error")]
pub(crate) struct Wire {
    #[serde(with = "WireKind")]
    kind: ErrorKind,
    needs_abort: bool,
    key: Option<String>,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// A bad value of a dotted input key. The message gives the value and what would work.
    pub(crate) fn key(key: impl Into<String>, message: impl Display) -> Self {
        Self { key: Some(key.into()), ..Self::input(message) }
    }

    /// Bad input or usage that belongs to no key.
    pub(crate) fn input(message: impl Display) -> Self {
        Self { kind: ErrorKind::BadInput, ..Self::failure(message) }
    }

    /// A failure of the solution itself.
    pub(crate) fn numerical(message: impl Display) -> Self {
        Self { kind: ErrorKind::Numerical, ..Self::failure(message) }
    }

    /// A failure of the machine or of its files.
    pub(crate) fn failure(message: impl Display) -> Self {
        Self {
            kind: ErrorKind::System,
            needs_abort: false,
            key: None,
            message: message.to_string(),
        }
    }

    /// The input key at fault, if there is one.
    pub(crate) fn offending_key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// The same kind of error, with `place: ` before its text.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {self}"), key: None, ..self }
    }

    /// Whether an MPI job must end by aborting. Shutting MPI down also shuts HDF5 down, which after
    /// a failed write may hang or crash.
    pub(crate) fn needs_abort(&self) -> bool {
        self.needs_abort
    }

    pub(crate) fn aborting_if(self, needed: bool) -> Self {
        Self { needs_abort: self.needs_abort || needed, ..self }
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether the caller's input is at fault, rather than the machine or the solution.
    pub fn is_bad_input(&self) -> bool {
        self.kind == ErrorKind::BadInput
    }

    pub(crate) fn exit_code(&self) -> u8 {
        if self.is_bad_input() { 2 } else { 1 }
    }
}

/// Turns a library's error into a failure that says what was being done.
pub(crate) trait Context<T> {
    fn context(self, action: impl Display) -> Result<T>;
}

impl<T, E: Display> Context<T> for std::result::Result<T, E> {
    fn context(self, action: impl Display) -> Result<T> {
        self.map_err(|cause| Error::failure(format!("{action}: {cause}")))
    }
}

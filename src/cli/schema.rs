//! `rwz schema`.

use std::io::Write;

use crate::error::{Context, Result};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn execute(_arguments: Arguments) -> Result<()> {
    writeln!(std::io::stdout(), "{:#}", crate::input::editor_schema())
        .context("printing the schema")
}

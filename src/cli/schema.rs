//! `rwz schema`.

use crate::error::Result;

#[derive(clap::Args)]
pub struct Arguments {}

pub fn execute(_arguments: Arguments) -> Result<()> {
    super::print(format!("{:#}", crate::input::editor_schema()))
}

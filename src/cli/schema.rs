//! `rwz schema`.

use crate::error::Result;

#[derive(clap::Args)]
pub struct SchemaArguments {}

pub fn execute(_arguments: SchemaArguments) -> Result<()> {
    super::print(format!("{:#}", crate::input::editor_schema()))
}

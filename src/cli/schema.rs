//! `rwz schema`.

use crate::error::Result;
use crate::problem::Input;

#[derive(clap::Args)]
pub struct SchemaArguments {}

pub fn execute(_arguments: SchemaArguments) -> Result<()> {
    super::print(format!("{:#}", Input::editor_schema()))
}

//! `rwz extract`.

use crate::error::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn execute(_arguments: Arguments) -> Result<()> {
    Err(Error::failure("this command is not built yet"))
}

//! `rwz example`.

use clap::builder::PossibleValuesParser;

use crate::error::Result;

/// The name and the text of each file in `inputs/`.
const EXAMPLES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

#[derive(clap::Args)]
pub struct ExampleArguments {
    /// The input to print
    #[arg(value_parser = PossibleValuesParser::new(EXAMPLES.iter().map(|example| example.0)))]
    name: Option<String>,
}

pub fn execute(arguments: ExampleArguments) -> Result<()> {
    if let Some((_, text)) =
        EXAMPLES.iter().find(|(name, _)| arguments.name.as_deref() == Some(name))
    {
        return super::print(text);
    }
    let width = EXAMPLES.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let line = |(name, text): &(&str, &str)| {
        let description = text.lines().next().unwrap_or_default().trim_start_matches(['#', ' ']);
        format!("{name:width$}  {description}\n")
    };
    super::print(EXAMPLES.iter().map(line).collect::<String>())
}

//! Users' formulas of t and x: parsed once, then evaluated in any number type.

mod batch;
mod parser;
mod program;
mod scope;
mod symbol;
#[cfg(test)]
mod tests;

pub use batch::BatchProgram;
pub use program::Program;
pub use scope::{Expression, Scope};

//! Inputs that once gave a wrong number or a dead end.

mod grid;
mod paths;
mod stated_errors;
mod worldtubes;

//! Inputs that once gave a wrong number or a dead end.

mod paths;
mod grid;
mod stated_errors;
mod worldtubes;

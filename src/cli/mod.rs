//! Arguments, progress and exit codes.

mod converge;
mod export;
mod extract;
mod reconstruct;
mod report;
mod schema;

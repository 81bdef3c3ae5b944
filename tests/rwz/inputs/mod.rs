//! Inputs and tables as people save them, the limits on them, and their schema.

mod limits;
mod reading;
mod saved_files;
mod schema;

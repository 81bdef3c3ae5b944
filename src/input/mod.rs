//! From the user's text to typed values, with errors that name the cause and the place.

mod checks;
mod data_path;
mod data_paths;
pub mod limits;
#[cfg(test)]
pub mod properties;
mod spelling;
mod table;
mod text;
mod wall_time;
mod yaml;

pub use checks::{first_repeat, require};
pub use data_path::DataPath;
pub use data_paths::DataPaths;
pub use spelling::byte_count;
pub use table::Table;
pub use text::read_text;
pub use wall_time::WallTime;
pub use yaml::{InputFormat, InputText, KeyHint, KeyHints, Origins, Override};

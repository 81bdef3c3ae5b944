//! From the user's text to typed values, with errors that name the cause and the place.

mod data_path;
pub mod limits;
#[cfg(test)]
pub mod properties;
mod spelling;
mod table;
mod text;
mod wall_time;
mod yaml;

pub use data_path::DataPath;
pub use spelling::byte_count;
pub use table::Table;
pub use text::read_text;
pub use wall_time::WallTime;
pub use yaml::{InputFormat, InputText, KeyHint, KeyHints, Origins, Override};

/// The first item that equals an earlier one.
pub fn first_repeat<T: Ord>(items: &[T]) -> Option<&T> {
    let mut seen = std::collections::BTreeSet::new();
    items.iter().find(|&item| !seen.insert(item))
}

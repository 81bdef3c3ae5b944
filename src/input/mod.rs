//! From the user's text to typed values, with errors that name the cause and the place.

mod background;
mod close_limit;
mod gauge;
mod initial_data;
pub mod limits;
mod modes;
#[cfg(test)]
mod properties;
mod sections;
mod slice_data;
mod source;
mod spelling;
mod table;
mod text;
mod validate;
mod wall_time;
mod worldtube;
mod yaml;

pub use background::*;
pub use close_limit::*;
pub use gauge::*;
pub use initial_data::*;
pub use modes::*;
pub use sections::*;
pub use slice_data::*;
pub use source::*;
pub use table::Table;
pub use text::read_text;
pub use wall_time::WallTime;
pub use worldtube::*;
pub use yaml::{Origins, editor_schema, load, parse};

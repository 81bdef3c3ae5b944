//! From the user's text to typed values, with errors that name the cause and the place.

mod background;
mod close_limit;
mod gauge;
mod initial_data;
mod sections;
mod slice_data;
mod source;
mod worldtube;

pub use background::*;
pub use close_limit::*;
pub use gauge::*;
pub use initial_data::*;
pub use sections::*;
pub use slice_data::*;
pub use source::*;
pub use worldtube::*;

//! From a metric on a coordinate sphere to its background and master functions, and from one
//! sphere's master functions to a nearby one's.

mod decomposition;
mod projection;
mod riemann;

pub use decomposition::{Decomposer, Decomposition, advanced_derivative};
pub use riemann::RiemannGreenFunction;

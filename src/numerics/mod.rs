//! The method of lines for a wave equation in first-order form. Nothing here knows of black
//! holes, ranks or files.
//!
//! With y = Z' and v = ∂t Z + κ Z, which damps the constraint y = Z' at the rate κ:
//!
//! ```text
//! ∂t Z = v − κ Z
//! ∂t y = v' − κ y
//! ∂t v = a₁ v' + a₂ y' + a₃ v + a₄ y + a₅ Z + source
//! ```

mod blend;
mod block;
mod block_table;
mod edge;
mod forcing;
mod integrator;
pub mod jump;
mod kernel;
mod lanes;
mod products;
mod quadratic;
#[cfg(test)]
mod reference;
mod scheme;
pub mod stability;
pub mod stencil;
mod step;
mod strip;
mod tiles;
mod wavefront;

pub use blend::Blended;
pub use block::{BLOCK, LANES, Packing, ROWS, Row, V, Y, Z};
pub use block_table::BlockTable;
pub use edge::{Edge, Penalty};
pub use forcing::{Forcing, SeparableSample};
pub use integrator::{Integrator, MAX_ORDER};
pub use lanes::Number;
pub use products::GAUGE_INPUTS;
pub use quadratic::{JET_PAIRS, QuadraticForm, QuadraticScratch, SHARED_JET_WEIGHTS, TermGroup};
pub use scheme::{Scheme, instruction_set};
pub use step::{COUPLING_ROWS, Scratch, Terms};
pub use strip::Strip;
pub use tiles::{MARGIN, MAX_STEPS, Sweep, Tile};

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

mod block;
mod edge;
mod integrator;
mod kernel;
mod lanes;
#[cfg(test)]
mod reference;
mod scheme;
pub mod stability;
mod stencil;
mod step;
mod tiles;

pub use block::{BLOCK, Block, Strip, V, Y, Z, block_of, blocks_of, points_of};
pub use edge::{Edge, Penalty};
pub use integrator::{Integrator, MAX_NODES};
pub use kernel::Coupling;
pub use lanes::Number;
pub use scheme::{Scheme, instruction_set};
pub use step::{Forcing, Scratch, Terms};
pub use tiles::{MARGIN, Sweep, Tile};

//! Slicings of Schwarzschild's spacetime, their derivatives, and the layer to null infinity.

mod background;
mod built_in;
mod checks;
mod cone;
mod custom;
mod layer;
mod limit;
mod locate;
mod null_times;
mod sampler;
mod slicing;
mod table;

pub use background::{Background, OuterEnd};
pub use built_in::{BuiltIn, TILT, tortoise_radius};
pub use cone::{Metric, WaveOperator};
pub use custom::CustomSlicing;
pub use sampler::OperatorSampler;
pub use slicing::Slicing;
pub use table::TableSlicing;

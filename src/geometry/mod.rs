//! Slicings of Schwarzschild's spacetime, their derivatives, and the layer to null infinity.

mod background;
mod built_in;
mod checks;
mod cone;
mod layer;
mod locate;
mod null_times;
mod sampler;
mod slicing;

pub use background::Background;
pub use built_in::{BuiltIn, tortoise_radius};
pub use cone::{Metric, WaveOperator};
pub use sampler::OperatorSampler;
pub use slicing::Slicing;

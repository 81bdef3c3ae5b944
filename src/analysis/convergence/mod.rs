//! The order and the error of one problem at spacings that halve.

mod estimate;
mod study;

pub use estimate::Regime;
pub use study::{ModeConvergence, Study, Verdict};

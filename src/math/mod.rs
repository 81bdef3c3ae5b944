//! Number types and small tools that know nothing of the problem.

mod double_double;
mod dual;
mod exact_sum;
pub mod expression;
pub mod gregory;
pub mod lagrange;
mod real;

pub use double_double::DoubleDouble;
pub use dual::Dual;
pub use exact_sum::ExactSum;
pub use real::Real;

//! Number types and small tools that know nothing of the problem.

mod double_double;
mod dual;
pub mod expression;
pub mod lagrange;
mod real;

pub use double_double::DoubleDouble;
pub use dual::Dual;
pub use real::Real;

//! Number types and small tools that know nothing of the problem.

mod digits;
mod double_double;
mod dual;
mod exact_sum;
pub mod expression;
pub mod gregory;
pub mod hermite;
pub mod lagrange;
mod names;
pub mod ode;
pub mod power_series;
pub mod quadrature;
mod real;
pub mod smoothing;
pub mod spline;
mod statistics;
pub mod switch_on;

pub use digits::{plain, to_digits};
pub use double_double::DoubleDouble;
pub use dual::Dual;
pub use exact_sum::ExactSum;
pub use names::{fold_name, nearest_name};
pub use real::{Linear, Real};
pub use statistics::{median, modulus, peak};

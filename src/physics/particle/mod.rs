//! A point mass: its worldlines, and the source that it puts into the master equation.

mod bound;
mod geodesic;
mod samples;
mod shifted;
mod source;
mod trajectory;
mod worldline;

pub use bound::{Circular, Eccentric};
pub use geodesic::Geodesic;
pub use samples::PathRows;
pub use shifted::{ARRIVING, ShiftedWorldline, schwarzschild_time, trace_back};
pub use source::{ModeCoupling, Motion, Plane};
pub use trajectory::Trajectory;
pub use worldline::{Cycle, Event, Worldline};

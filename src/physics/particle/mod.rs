//! A point mass: its worldlines, and the source that it puts into the master equation.

mod bound;
mod encounter;
mod geodesic;
mod inspiral;
mod orientation;
mod planar;
mod samples;
mod self_field;
mod shifted;
mod source;
mod trajectory;
mod worldline;

pub use bound::{Circular, Eccentric};
pub use encounter::Encounter;
pub use geodesic::Geodesic;
pub use inspiral::Inspiral;
pub use orientation::{Orientation, direction};
pub use planar::PlanarPath;
pub use samples::PathRows;
pub use self_field::{FourVelocity, METRIC_AMPLITUDES, metric_amplitudes, on_equator};
pub use shifted::{ARRIVING, ShiftedWorldline, schwarzschild_time, trace_back};
pub use source::{ModeCoupling, Motion, MotionSeries, Plane};
pub use trajectory::Trajectory;
pub use worldline::{Cycle, Event, Worldline};

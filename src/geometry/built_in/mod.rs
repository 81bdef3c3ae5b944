//! The slicings that are known in closed form. Each is stationary, and its t is Killing time.
//!
//! T is Schwarzschild's time, r* the tortoise radius, v = T + r* and u = T − r*. To add a slicing,
//! implement [`ClosedFormSlicing`] in a new module, and add it to the list at the end of this file.

mod kerr_schild;
mod minimal_gauge;
mod painleve_gullstrand;
mod schwarzschild;
mod tilted;

pub use schwarzschild::tortoise_radius;
pub use tilted::TILT;

use super::cone::{Cone, Metric};
use crate::math::Real;

/// The formulas of one slicing.
trait ClosedFormSlicing {
    /// The x of null infinity, if the slices reach it.
    const NULL_INFINITY: Option<f64> = None;

    fn cone<T: Real>(mass: f64, x: T) -> Cone<T>;

    fn metric<T: Real>(mass: f64, x: T) -> Metric<T> {
        Self::cone(mass, x).metric()
    }

    /// The x of an areal radius, if the slices reach it.
    fn position<T: Real>(mass: f64, radius: f64) -> Option<T>;

    /// v − t.
    fn advance(mass: f64, x: f64) -> f64;

    /// t − u = 2r* − (v − t). Slices that reach null infinity need a form that is finite there.
    fn delay(mass: f64, x: f64) -> f64 {
        2.0 * tortoise_radius(mass, Self::metric(mass, x).r) - Self::advance(mass, x)
    }
}

/// Defines [`BuiltIn`], whose methods call the [`ClosedFormSlicing`] that the variant names.
macro_rules! built_in_slicings {
    ($($module:ident::$name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum BuiltIn { $($name),* }

        impl BuiltIn {
            pub(super) fn null_infinity(self) -> Option<f64> {
                match self { $(Self::$name => $module::$name::NULL_INFINITY),* }
            }
            pub(super) fn cone<T: Real>(self, mass: f64, x: T) -> Cone<T> {
                match self { $(Self::$name => $module::$name::cone(mass, x)),* }
            }
            pub(super) fn metric<T: Real>(self, mass: f64, x: T) -> Metric<T> {
                match self { $(Self::$name => $module::$name::metric(mass, x)),* }
            }
            pub(super) fn position<T: Real>(self, mass: f64, radius: f64) -> Option<T> {
                match self { $(Self::$name => $module::$name::position(mass, radius)),* }
            }
            pub(super) fn advance(self, mass: f64, x: f64) -> f64 {
                match self { $(Self::$name => $module::$name::advance(mass, x)),* }
            }
            pub(super) fn delay(self, mass: f64, x: f64) -> f64 {
                match self { $(Self::$name => $module::$name::delay(mass, x)),* }
            }
        }
    };
}

built_in_slicings! {
    kerr_schild::KerrSchild,
    minimal_gauge::MinimalGauge,
    painleve_gullstrand::PainleveGullstrand,
    schwarzschild::Schwarzschild,
    tilted::Tilted,
}

//! Every kind of slicing behind one type.

use super::BuiltIn;
use super::cone::{Cone, Metric};
use crate::math::Real;

/// Coordinates (t, x) on Schwarzschild's spacetime.
#[derive(Clone, Debug)]
pub enum Slicing {
    BuiltIn(BuiltIn),
}

impl Slicing {
    pub(super) fn metric<T: Real>(&self, mass: f64, _t: T, x: T) -> Metric<T> {
        match self {
            Self::BuiltIn(slicing) => slicing.metric(mass, x),
        }
    }

    pub(super) fn cone<T: Real>(&self, mass: f64, _t: T, x: T) -> Cone<T> {
        match self {
            Self::BuiltIn(slicing) => slicing.cone(mass, x),
        }
    }
}

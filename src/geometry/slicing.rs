//! Every kind of slicing behind one type.

use std::sync::Arc;

use super::cone::{Cone, Metric};
use super::{BuiltIn, CustomSlicing, TableSlicing};
use crate::math::Real;

/// Coordinates (t, x) on Schwarzschild's spacetime.
#[derive(Clone, Debug)]
pub enum Slicing {
    BuiltIn(BuiltIn),
    Custom(Arc<CustomSlicing>),
    Table(Arc<TableSlicing>),
}

impl Slicing {
    pub fn built_in(slicing: BuiltIn, mass: f64) -> Self {
        // For M = 0, every built-in slicing that exists is Minkowski's, as Kerr-Schild's is.
        Self::BuiltIn(if mass == 0.0 { BuiltIn::KerrSchild } else { slicing })
    }

    pub fn metric<T: Real>(&self, mass: f64, t: T, x: T) -> Metric<T> {
        match self {
            Self::BuiltIn(slicing) => slicing.metric(mass, x),
            Self::Custom(slicing) => slicing.metric(t, x),
            Self::Table(slicing) => slicing.metric(x),
        }
    }

    pub(super) fn cone<T: Real>(&self, mass: f64, t: T, x: T) -> Cone<T> {
        match self {
            Self::BuiltIn(slicing) => slicing.cone(mass, x),
            _ => self.metric(mass, t, x).cone(),
        }
    }

    pub fn is_stationary(&self) -> bool {
        !matches!(self, Self::Custom(slicing) if !slicing.stationary)
    }

    /// The relative error that the slicing is allowed; none for one that needs no check.
    pub(super) fn tolerance(&self) -> Option<f64> {
        match self {
            Self::BuiltIn(_) => None,
            Self::Custom(slicing) => Some(slicing.tolerance),
            Self::Table(slicing) => Some(slicing.tolerance),
        }
    }

    /// Whether r has a simple pole at `x`, as at the end of a compactified slice. If so, a point
    /// 1000 times closer to `x` has 1000 times the radius.
    pub fn has_pole(&self, mass: f64, x: f64) -> bool {
        let radius = |gap: f64| self.metric(mass, 0.0, x - gap * x.abs().max(1e-3)).r;
        (radius(1e-9) / radius(1e-6) / 1e3 - 1.0).abs() < 0.1
    }
}

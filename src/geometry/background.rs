//! A slicing with its mass and, perhaps, a layer to null infinity.

use super::cone::{Cone, Metric, WaveOperator};
use super::layer::Layer;
use super::{BuiltIn, Slicing};
use crate::math::{DoubleDouble, Dual, Real};

/// The spacetime that perturbations live on, in the coordinates of a run.
#[derive(Clone, Debug)]
pub struct Background {
    pub(super) slicing: Slicing,
    pub(super) mass: f64,
    pub(super) layer: Option<Layer>,
}

impl Background {
    /// A built-in slicing without a layer.
    pub fn built_in(slicing: BuiltIn, mass: f64) -> Self {
        // Without a mass, the slicings that exist are all Minkowski's.
        let slicing = if mass == 0.0 { BuiltIn::KerrSchild } else { slicing };
        Self { slicing: Slicing::BuiltIn(slicing), mass, layer: None }
    }

    /// Adds a layer from `start` on, which puts null infinity at `end`.
    pub fn with_layer(self, start: f64, end: f64) -> Self {
        Self { layer: Some(Layer { start, end, killing_t: DoubleDouble::of(1.0) }), ..self }
    }

    pub fn mass(&self) -> f64 {
        self.mass
    }

    pub fn is_stationary(&self) -> bool {
        true
    }

    /// Whether the slicing is known to the 30 digits of double-double numbers.
    pub fn has_full_precision(&self) -> bool {
        true
    }

    pub fn layer_start(&self) -> Option<f64> {
        self.layer.map(|layer| layer.start)
    }

    /// The x of null infinity, if the slices reach it.
    pub fn null_infinity(&self) -> Option<f64> {
        match self.slicing {
            Slicing::BuiltIn(BuiltIn::MinimalGauge) => Some(1.0),
            _ => self.layer.map(|layer| layer.end),
        }
    }

    /// The metric; with dual numbers, also its derivatives. It is infinite at null infinity.
    pub fn metric<T: Real>(&self, t: T, x: T) -> Metric<T> {
        match self.layer_at(x.value()) {
            Some(_) => self.cone(t, x).metric(),
            None => self.slicing.metric(self.mass, t, x),
        }
    }

    /// The coefficients of the master equation. They are finite at null infinity.
    pub fn operator<T: Real>(&self, t: T, x: T) -> WaveOperator<T> {
        let (t, x) = Dual::coordinates(t, x);
        let operator = self.cone(t, x).operator();
        WaveOperator { killing_t: T::of(1.0), killing_x: T::of(0.0), ..operator }
    }

    pub(super) fn layer_at(&self, x: f64) -> Option<&Layer> {
        self.layer.as_ref().filter(|layer| x > layer.start)
    }

    pub(super) fn cone<T: Real>(&self, t: T, x: T) -> Cone<T> {
        match self.layer_at(x.value()) {
            Some(layer) => layer.bend(self.mass, x, self.slicing.cone(self.mass, T::of(0.0), x)),
            None => self.slicing.cone(self.mass, t, x),
        }
    }
}

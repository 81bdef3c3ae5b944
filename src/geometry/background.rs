//! A slicing, the hole's mass, and how the slices reach null infinity.

use std::sync::Arc;

use super::cone::{Cone, Metric, WaveOperator};
use super::limit::{self, Limit};
use super::null_times::Clock;
use super::{BuiltIn, Slicing, layer};
use crate::error::Result;
use crate::math::{DoubleDouble, Dual, Real};

/// The spacetime that perturbations live on, in the coordinates of a run.
#[derive(Clone, Debug)]
pub struct Background {
    pub(super) slicing: Slicing,
    pub(super) mass: f64,
    /// dt per unit of Killing time, wherever the slicing is stationary.
    pub(super) killing_t: DoubleDouble,
    pub(super) far_zone: Option<FarZone>,
    /// Whether an edge at a finite radius ends the slices.
    is_cut: bool,
    pub(super) clock: Arc<Clock>,
}

/// How far the slices go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OuterEnd {
    Finite,
    /// To null infinity, through a layer that starts at this x.
    Layer(f64),
    /// To null infinity, by themselves.
    Compactified,
}

/// The stationary stretch of x that ends at null infinity: a layer, unless it has a `limit`.
#[derive(Clone, Debug)]
pub(super) struct FarZone {
    pub start: f64,
    pub end: f64,
    pub limit: Option<Arc<Limit>>,
}

impl Background {
    /// A slicing between two values of x. It is not checked: see [`Self::check`].
    pub fn new(
        slicing: Slicing,
        mass: f64,
        [inner, outer]: [f64; 2],
        reach: OuterEnd,
    ) -> Result<Self> {
        let built_in = matches!(slicing, Slicing::BuiltIn(_));
        let far_zone = match reach {
            OuterEnd::Layer(start) => Some(FarZone { start, end: outer, limit: None }),
            OuterEnd::Compactified if !built_in => {
                let start = outer - limit::WIDTH * (outer - inner);
                let limit = Limit::new(&slicing, mass, [start, outer])?;
                Some(FarZone { start, end: outer, limit: Some(Arc::new(limit)) })
            }
            _ => None,
        };
        let killing_t = if built_in {
            DoubleDouble::of(1.0)
        } else {
            let x = far_zone.as_ref().map_or(0.5 * (inner + outer), |zone| zone.start);
            let (t, x) = Dual::coordinates(DoubleDouble::of(0.0), DoubleDouble::of(x));
            slicing.cone(mass, t, x).operator().killing_t
        };
        let clock = Arc::new(Clock::new(inner, outer));
        Ok(Self { slicing, mass, killing_t, far_zone, is_cut: reach == OuterEnd::Finite, clock })
    }

    /// A built-in slicing without a layer.
    pub fn built_in(slicing: BuiltIn, mass: f64) -> Self {
        let (slicing, killing_t) = (Slicing::built_in(slicing, mass), DoubleDouble::of(1.0));
        Self { slicing, mass, killing_t, far_zone: None, is_cut: false, clock: Arc::default() }
    }

    /// The same slicing in its own coordinates throughout.
    pub fn without_layer(&self) -> Self {
        let far_zone = self.far_zone.clone().filter(|zone| zone.limit.is_some());
        let clock = Arc::new(Clock::new(self.clock.inner, self.clock.outer));
        Self { far_zone, clock, ..self.clone() }
    }

    pub fn mass(&self) -> f64 {
        self.mass
    }

    pub fn is_stationary(&self) -> bool {
        self.slicing.is_stationary()
    }

    /// The x at which the layer starts. At smaller x the coordinates are the slicing's own.
    pub fn layer_start(&self) -> Option<f64> {
        self.far_zone.as_ref().filter(|zone| zone.limit.is_none()).map(|zone| zone.start)
    }

    /// How much the layer changes the radius at `x`: 0 below it, and 1 at null infinity.
    pub fn layer_stretch(&self, x: f64) -> f64 {
        let layer = self.far_zone.as_ref().filter(|zone| zone.limit.is_none());
        layer.map_or(0.0, |zone| layer::stretch(x, [zone.start, zone.end]))
    }

    /// The x of null infinity, if the slices reach it.
    pub fn null_infinity(&self) -> Option<f64> {
        let own = match self.slicing {
            Slicing::BuiltIn(slicing) if !self.is_cut => slicing.null_infinity(),
            _ => None,
        };
        own.or(self.far_zone.as_ref().map(|zone| zone.end))
    }

    /// The metric; with dual numbers, also its derivatives. It is infinite at null infinity.
    pub fn metric<T: Real>(&self, t: T, x: T) -> Metric<T> {
        match self.far_zone_at(x.value()) {
            Some(_) => self.cone(t, x).metric(),
            None => self.slicing.metric(self.mass, t, x),
        }
    }

    /// The coefficients of the master equation. They are finite at null infinity.
    pub fn operator<T: Real>(&self, t: T, x: T) -> WaveOperator<T> {
        let (t, x) = Dual::coordinates(t, x);
        let mut operator = self.cone(t, x).operator();
        if self.is_stationary_at(x.value()) {
            (operator.killing_t, operator.killing_x) = (T::of_wide(self.killing_t), T::of(0.0));
        }
        operator
    }

    pub(super) fn far_zone_at(&self, x: f64) -> Option<&FarZone> {
        self.far_zone.as_ref().filter(|zone| x > zone.start)
    }

    /// Whether the slicing is the same at all times at `x`. It then is so further out too.
    pub fn is_stationary_at(&self, x: f64) -> bool {
        self.is_stationary() || self.far_zone_at(x).is_some()
    }

    pub(super) fn cone<T: Real>(&self, t: T, x: T) -> Cone<T> {
        match self.far_zone_at(x.value()) {
            None => self.slicing.cone(self.mass, t, x),
            Some(FarZone { end, limit: Some(limit), .. }) => limit.cone(x - *end),
            Some(&FarZone { start, end, limit: None }) => {
                let base = self.slicing.cone(self.mass, T::of(0.0), x);
                layer::bend(base, x, [start, end], self.mass, self.killing_t)
            }
        }
    }
}

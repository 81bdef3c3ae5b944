//! Where the usual grid lies in a coordinate x that a user has defined.

use super::ChosenSlicing;
use crate::geometry::{Background, BuiltIn, OuterEnd, Slicing};
use crate::math::{Dual, to_digits};
use crate::solver::length_scale;

/// The areal radii, in M, that are tried for the inner edge. A trumpet may end outside the first.
const INSIDE_HORIZON: [f64; 5] = [1.5, 1.75, 1.9, 1.97, 2.0];
/// r/2M − 1 at the inner edge of slices that never reach the horizon, as at r* = −50 M.
const THROAT: f64 = 5e-12;
/// Where r grows more slowly than this with proper distance, a trumpet is all but at its end.
const CYLINDER: f64 = 0.02;
/// A user's x is treated like the areal radius while the two agree within this factor.
const LIKENESS: f64 = 4.0;

impl ChosenSlicing {
    /// The slicing in its own coordinates, before there is a grid. It is not checked.
    pub fn between(&self, edges: [f64; 2]) -> Background {
        Background::new(self.slicing.clone(), self.mass, edges, OuterEnd::Finite)
            .expect("only a compactified end can fail")
    }

    /// The length in x that stands for M in the defaults.
    pub fn unit(&self) -> f64 {
        let scale = length_scale(self.mass);
        let slope = |x: f64| {
            let (t, x) = Dual::coordinates(0.0, x);
            self.slicing.metric(self.mass, t, x).r.x
        };
        match self.position(10.0 * scale).map(slope) {
            Some(slope) if slope > 0.0 && !is_like(slope, 1.0) => to_digits(scale / slope, 2),
            _ => scale,
        }
    }

    /// The x of an areal radius, which is the radius itself where that is near enough.
    pub fn near_radius(&self, radius: f64) -> f64 {
        match self.position(radius) {
            Some(x) if !is_like(self.radius(radius), radius) => to_digits(x, 6),
            _ => radius,
        }
    }

    /// `usual` if that lies on or inside the horizon; or else such a place, if the slices have one.
    pub(super) fn inner_edge(&self, usual: f64) -> f64 {
        let horizon = 2.0 * self.mass;
        let is_inside = |x: f64| {
            (self.mass..=horizon * (1.0 + 1e-13)).contains(&self.radius(x)) && self.is_regular(x)
        };
        if horizon == 0.0 {
            return self.near_radius(usual);
        }
        if is_inside(usual) {
            return usual;
        }
        let places = INSIDE_HORIZON.into_iter().filter_map(|r| self.position(r * self.mass));
        // In a coordinate like r* the throat is long. In one like r it is too short for any grid.
        let throat = || {
            let [x, next] = [1.0, 2.0].map(|k| self.position(horizon * (1.0 + k * THROAT)));
            x.filter(|&x| next.is_some_and(|next| next - x > 0.01 * self.unit()))
        };
        let inside = places.flat_map(|x| [to_digits(x, 6), x]).find(|&x| is_inside(x));
        throat().map(|x| to_digits(x, 3)).or(inside).unwrap_or(usual)
    }

    /// Whether the slices reach null infinity by themselves, where the grid ends by default.
    pub fn is_compactified(&self) -> bool {
        matches!(self.slicing, Slicing::BuiltIn(BuiltIn::MinimalGauge))
            || self.usual_pole().is_some()
    }

    /// The x at which a custom slicing reaches null infinity, if that is 1 or M.
    pub(super) fn usual_pole(&self) -> Option<f64> {
        let is_custom = matches!(self.slicing, Slicing::Custom(_));
        [1.0, self.mass].into_iter().find(|&x| is_custom && self.slicing.has_pole(self.mass, x))
    }

    fn position(&self, radius: f64) -> Option<f64> {
        if matches!(self.slicing, Slicing::BuiltIn(_)) {
            return None;
        }
        let below_pole = self.usual_pole().map(|pole| pole * (1.0 - 1e-6));
        self.slicing.position(self.mass, radius, below_pole.as_slice())
    }

    fn radius(&self, x: f64) -> f64 {
        self.slicing.metric(self.mass, 0.0, x).r
    }

    fn is_regular(&self, x: f64) -> bool {
        let (t, x) = Dual::coordinates(0.0, x);
        let metric = self.slicing.metric(self.mass, t, x);
        metric.alpha.value > 0.0 && metric.r.x / metric.gamma.value > CYLINDER
    }
}

fn is_like(value: f64, other: f64) -> bool {
    (other / LIKENESS..=other * LIKENESS).contains(&value)
}

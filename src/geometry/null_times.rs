//! Advanced time v = T + r* and retarded time u = T − r*, where T is Schwarzschild's time.
//!
//! On a user's slicing their gradients are integrated from an anchor outside the horizon: v
//! inwards and u outwards, since each is regular on its side. The free constant is chosen as on
//! Kerr-Schild slices: at t = 0, v = r on the horizon, or at the inner edge if that lies outside.

use std::sync::OnceLock;

use super::{Background, Slicing, tortoise_radius};
use crate::math::Dual;
use crate::math::quadrature::{Antiderivative, Integrand};

/// Panels between the anchor and each edge.
const PANELS: f64 = 64.0;
/// The integrals' tolerance, as a fraction of the slicing's.
const ACCURACY: f64 = 1e-4;

/// The range of x, and a cache of the integrals that give u and v.
#[derive(Debug, Default)]
pub(super) struct Clock {
    pub inner: f64,
    pub outer: f64,
    anchor: OnceLock<f64>,
    /// v at the anchor at t = 0.
    start: OnceLock<f64>,
    in_time: Antiderivative,
    inwards: Antiderivative,
    outwards: Antiderivative,
}

impl Clock {
    pub fn new(inner: f64, outer: f64) -> Self {
        Self { inner, outer, ..Self::default() }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Null {
    Advanced,
    Retarded,
}

/// ∂t and ∂x of a null time.
struct NullGradient {
    t: f64,
    x: f64,
}

impl Background {
    /// v at (t, x). It is finite on the horizon.
    pub fn advanced_time(&self, t: f64, x: f64) -> f64 {
        match self.slicing {
            Slicing::BuiltIn(slicing) if self.far_zone_at(x).is_none() => {
                t + slicing.advance(self.mass, x)
            }
            Slicing::Custom(_) | Slicing::Table(_) if x <= self.anchor() => {
                self.advanced_time_at_anchor(t) + self.change_from_anchor(Null::Advanced, t, x)
            }
            _ => self.retarded_time(t, x) + self.twice_tortoise(t, x),
        }
    }

    /// u at (t, x). It is finite at null infinity.
    pub fn retarded_time(&self, t: f64, x: f64) -> f64 {
        match self.slicing {
            Slicing::BuiltIn(slicing) => t - slicing.delay(self.mass, x),
            _ if x <= self.anchor() => self.advanced_time(t, x) - self.twice_tortoise(t, x),
            _ => {
                self.retarded_time(t, self.anchor()) + self.change_from_anchor(Null::Retarded, t, x)
            }
        }
    }

    fn twice_tortoise(&self, t: f64, x: f64) -> f64 {
        2.0 * tortoise_radius(self.mass, self.metric(t, x).r)
    }

    fn anchor(&self) -> f64 {
        let Clock { inner, outer, ref anchor, .. } = *self.clock;
        *anchor.get_or_init(|| match &self.far_zone {
            None => outer,
            Some(zone) if zone.limit.is_none() => zone.start,
            Some(zone) => {
                let radius = 2.0 * self.metric(0.0, inner).r.max(2.0 * self.mass);
                self.locate(0.0, radius, inner, zone.start).unwrap_or(zone.start)
            }
        })
    }

    fn advanced_time_at_anchor(&self, t: f64) -> f64 {
        let (clock, anchor) = (&self.clock, self.anchor());
        let start = clock.start.get_or_init(|| {
            let horizon = self.locate(0.0, 2.0 * self.mass, clock.inner, anchor);
            let x = horizon.unwrap_or(clock.inner);
            self.metric(0.0, x).r - self.change_from_anchor(Null::Advanced, 0.0, x)
        });
        if self.is_stationary() || self.layer_start().is_some() {
            return start + t / self.killing_t.hi;
        }
        let rate = self.integrand(|t| self.gradient(Null::Advanced, t, anchor).t);
        start + clock.in_time.at(&rate, 0.0, 0.125 * self.metric(0.0, anchor).r, t)
    }

    /// A null time at `x`, less its value at the anchor on the same slice.
    fn change_from_anchor(&self, null: Null, t: f64, x: f64) -> f64 {
        let (clock, anchor) = (&self.clock, self.anchor());
        let slope = self.integrand(|x| self.gradient(null, t, x).x);
        let (known, edge, stationary) = match null {
            Null::Advanced => (&clock.inwards, clock.inner, self.is_stationary()),
            Null::Retarded => {
                (&clock.outwards, clock.outer, self.is_stationary_at(anchor.next_up()))
            }
        };
        if stationary {
            known.at(&slope, anchor, (edge - anchor) / PANELS, x)
        } else {
            slope.integral(anchor, x)
        }
    }

    /// A null time is constant along its light rays dx/dt = c, and grows at unit rate along the
    /// Killing vector, so its slope is −α γ/(∂t r + c r').
    fn gradient(&self, null: Null, t: f64, x: f64) -> NullGradient {
        let (t, x) = Dual::coordinates(t, x);
        let cone = self.cone(t, x);
        let speed = if null == Null::Advanced { cone.speed_in } else { cone.speed_out }.value;
        let slope = cone.volume.value / (cone.inverse_radius.t + speed * cone.inverse_radius.x);
        NullGradient { t: -speed * slope, x: slope }
    }

    fn integrand<F: Fn(f64) -> f64>(&self, function: F) -> Integrand<F> {
        Integrand { function, tolerance: ACCURACY * self.slicing.tolerance().unwrap_or(0.0) }
    }
}

//! From an areal radius to the coordinate x.

use super::{Background, Slicing};
use crate::math::{Dual, Real};

/// A radius that misses an edge by this fraction counts as lying on it.
const ROUND_OFF: f64 = 1e-13;

impl Background {
    /// The x from `inner` to `outer` at which the slice `t` has the areal radius `radius`.
    pub fn locate<T: Real>(&self, t: T, radius: f64, inner: f64, outer: f64) -> Option<T> {
        let (mut x, exact) = match self.closed_form::<T>(radius) {
            Some(x) => (x?, true),
            None if radius == f64::INFINITY => (T::of(self.null_infinity()?), true),
            None => (T::of(self.search(t.value(), radius, inner, outer)?), false),
        };
        // Newton's method supplies the digits, or the derivatives, that T has beyond a double.
        for _ in 0..if exact { 0 } else { 2 } {
            let (t, position) = Dual::coordinates(t, x);
            let miss = self.cone(t, position).inverse_radius * radius - 1.0;
            x = x - miss.value / miss.x;
        }
        let slack = ROUND_OFF * inner.abs().max(outer.abs());
        match x.value() {
            value if (inner..=outer).contains(&value) => Some(x),
            value if (inner - slack..=outer + slack).contains(&value) => {
                Some(x - value + value.clamp(inner, outer))
            }
            _ => None,
        }
    }

    /// The x of `radius`, or that there is none, if a built-in slicing's formula tells.
    fn closed_form<T: Real>(&self, radius: f64) -> Option<Option<T>> {
        let Slicing::BuiltIn(slicing) = self.slicing else { return None };
        let x = slicing.position::<T>(self.mass, radius);
        (radius.is_finite() && x.is_none_or(|x| self.far_zone_at(x.value()).is_none())).then_some(x)
    }

    /// Newton's method, kept within a shrinking bracket.
    fn search(&self, t: f64, radius: f64, inner: f64, outer: f64) -> Option<f64> {
        let miss = |x: f64| {
            let (t, x) = Dual::coordinates(t, x);
            self.cone(t, x).inverse_radius * radius - 1.0
        };
        let (below, above) = (miss(inner).value, miss(outer).value);
        if !(below >= -ROUND_OFF && above <= ROUND_OFF) {
            return None;
        }
        if below <= 0.0 || above >= 0.0 {
            return Some(if below <= 0.0 { inner } else { outer });
        }
        let (mut low, mut high, mut x) = (inner, outer, 0.5 * (inner + outer));
        for _ in 0..200 {
            let here = miss(x);
            *(if here.value > 0.0 { &mut low } else { &mut high }) = x;
            let newton = x - here.value / here.x;
            if here.value.abs() < 1e-12 || newton == x {
                break;
            }
            x = if low < newton && newton < high { newton } else { 0.5 * (low + high) };
        }
        Some(x)
    }
}

impl Slicing {
    /// The x of an areal radius on the slice t = 0, when no grid is known yet. A user's slicing is
    /// searched between the `hints`, and between 0 and the powers of two times the radius.
    pub fn position(&self, mass: f64, radius: f64, hints: &[f64]) -> Option<f64> {
        let mut marks = match self {
            Self::BuiltIn(slicing) => return slicing.position(mass, radius),
            Self::Table(table) => table.range().to_vec(),
            Self::Custom(_) => {
                let sizes = (-40..=20).map(|power| libm::ldexp(radius, power));
                let signed = sizes.flat_map(|size| [size, -size]);
                signed.chain([0.0]).chain(hints.iter().copied()).collect()
            }
        };
        marks.sort_by(f64::total_cmp);
        let r = |x: f64| self.metric(mass, 0.0, x).r;
        let pair = marks.windows(2).rfind(|pair| r(pair[0]) <= radius && radius <= r(pair[1]))?;
        let (mut low, mut high) = (pair[0], pair[1]);
        while r(low) < radius && (low.next_up()..high).contains(&low.midpoint(high)) {
            let middle = low.midpoint(high);
            *(if r(middle) <= radius { &mut low } else { &mut high }) = middle;
        }
        Some(if r(high) == radius { high } else { low })
    }
}

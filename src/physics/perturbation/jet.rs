//! Functions of (t, x) at a point, with the derivatives that the maps read.

use num_complex::Complex64;

use crate::math::Dual;
pub use crate::math::Linear;

/// What multiplies a harmonic: an `f64` or a `Complex64`.
pub trait Amplitude: Linear + Into<Complex64> {}

impl Amplitude for f64 {}
impl Amplitude for Complex64 {}

/// A function of (t, x) and its partial derivatives: `txx` is ∂t ∂x ∂x.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Jet<V> {
    pub value: V,
    pub t: V,
    pub x: V,
    pub tx: V,
    pub xx: V,
    /// Read by π_h alone.
    pub txx: V,
    /// Read by π_h alone.
    pub xxx: V,
}

impl Jet<f64> {
    /// With ∂t² set to zero.
    pub(crate) fn to_dual(self) -> Dual<Dual<f64>> {
        let Self { value, t, x, tx, xx, .. } = self;
        Dual {
            value: Dual { value, t, x },
            t: Dual { value: t, t: 0.0, x: tx },
            x: Dual { value: x, t: tx, x: xx },
        }
    }
}

/// A function of (t, x) with the fewer derivatives that gauge functions and the metric need.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Field<V> {
    pub value: V,
    pub t: V,
    pub x: V,
    pub xx: V,
}

impl Field<f64> {
    pub(crate) fn of(f: Dual<Dual<f64>>) -> Self {
        Self { value: f.value.value, t: f.t.value, x: f.x.value, xx: f.x.x }
    }
}

impl<V: Linear> Field<V> {
    pub(crate) fn plus(self, g: Self) -> Self {
        Self { value: self.value + g.value, t: self.t + g.t, x: self.x + g.x, xx: self.xx + g.xx }
    }

    pub(crate) fn minus(self, g: Self) -> Self {
        Self { value: self.value - g.value, t: self.t - g.t, x: self.x - g.x, xx: self.xx - g.xx }
    }

    pub(crate) fn times(self, g: Field<f64>) -> Self {
        Self {
            value: self.value * g.value,
            t: self.t * g.value + self.value * g.t,
            x: self.x * g.value + self.value * g.x,
            xx: self.xx * g.value + self.x * (2.0 * g.x) + self.value * g.xx,
        }
    }

    pub(crate) fn over(self, g: Field<f64>) -> Self {
        let value = self.value / g.value;
        let x = (self.x - value * g.x) / g.value;
        Self {
            value,
            t: (self.t - value * g.t) / g.value,
            x,
            xx: (self.xx - x * (2.0 * g.x) - value * g.xx) / g.value,
        }
    }
}

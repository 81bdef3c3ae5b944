//! The slicings that are known in closed form. Each is stationary, and its t is Killing time.

use super::cone::{Cone, Metric};
use crate::math::Real;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BuiltIn {
    /// Ingoing Kerr-Schild, r = x. The only one that also serves M = 0.
    KerrSchild,
    /// Flat slices with unit lapse, r = x.
    PainleveGullstrand,
    /// Schwarzschild's static slices, with the tortoise radius for x.
    Schwarzschild,
    /// Hyperboloidal slices of Ansorg and Macedo, r = 2M/(1 − x).
    MinimalGauge,
}

impl BuiltIn {
    pub(super) fn metric<T: Real>(self, mass: f64, x: T) -> Metric<T> {
        let (one, horizon) = (T::of(1.0), T::of(2.0 * mass));
        match self {
            Self::KerrSchild => {
                let gamma = (horizon / x + 1.0).sqrt();
                Metric { alpha: gamma.recip(), beta: horizon / (x + horizon), gamma, r: x }
            }
            Self::PainleveGullstrand => {
                Metric { alpha: one, beta: (horizon / x).sqrt(), gamma: one, r: x }
            }
            Self::Schwarzschild => {
                let height = height_above_horizon(x / (2.0 * mass));
                let alpha = (height / (height + 1.0)).sqrt();
                Metric { alpha, beta: T::of(0.0), gamma: alpha, r: (height + 1.0) * horizon }
            }
            Self::MinimalGauge => self.cone(mass, x).metric(),
        }
    }

    pub(super) fn cone<T: Real>(self, mass: f64, x: T) -> Cone<T> {
        let (one, horizon) = (T::of(1.0), 2.0 * mass);
        let areal = |speed_out, speed_in| {
            let inverse_radius = x.recip();
            Cone { speed_out, speed_in, volume: inverse_radius.squared(), inverse_radius }
        };
        match self {
            Self::KerrSchild => areal((x - horizon) / (x + horizon), -one),
            Self::PainleveGullstrand => {
                let beta = (T::of(horizon) / x).sqrt();
                areal(one - beta, -one - beta)
            }
            Self::Schwarzschild => {
                let height = height_above_horizon(x / horizon);
                let inverse_radius = (height + 1.0).recip() / horizon;
                let volume = height * horizon * inverse_radius * inverse_radius.squared();
                Cone { speed_out: one, speed_in: -one, volume, inverse_radius }
            }
            Self::MinimalGauge => {
                let sigma = one - x;
                Cone {
                    speed_out: x / (2.0 * horizon),
                    speed_in: -sigma.squared() / ((sigma + 1.0) * (2.0 * horizon)),
                    volume: one / horizon,
                    inverse_radius: sigma / horizon,
                }
            }
        }
    }

    /// The x of an areal radius, if the slices reach it.
    pub(super) fn position<T: Real>(self, mass: f64, radius: f64) -> Option<T> {
        let (r, horizon) = (T::of(radius), 2.0 * mass);
        match self {
            Self::KerrSchild | Self::PainleveGullstrand => Some(r),
            Self::Schwarzschild => (radius > horizon).then(|| tortoise_radius(mass, r)),
            Self::MinimalGauge => Some((r - horizon) / r),
        }
    }

    /// v − t, where v = T + r* and T is Schwarzschild's time.
    pub(super) fn advance(self, mass: f64, x: f64) -> f64 {
        match self {
            Self::KerrSchild | Self::Schwarzschild => x,
            Self::PainleveGullstrand => {
                let root = (x / (2.0 * mass)).sqrt();
                x + 4.0 * mass * (libm::log1p(root) - root)
            }
            Self::MinimalGauge => 4.0 * mass * ((1.0 - x).recip() - libm::log1p(-x)),
        }
    }

    /// t − u, where u = T − r*.
    pub(super) fn delay(self, mass: f64, x: f64) -> f64 {
        match self {
            Self::KerrSchild | Self::PainleveGullstrand => {
                2.0 * tortoise_radius(mass, x) - self.advance(mass, x)
            }
            Self::Schwarzschild => x,
            Self::MinimalGauge => 4.0 * mass * libm::log(x.abs()),
        }
    }
}

/// r* = r + 2M ln|r/2M − 1|.
pub fn tortoise_radius<T: Real>(mass: f64, r: T) -> T {
    if mass == 0.0 {
        return r;
    }
    let height = (r - 2.0 * mass) / (2.0 * mass);
    r + (height * height.value().signum()).ln() * (2.0 * mass)
}

/// y = r/2M − 1 from r*/2M = 1 + y + ln y, to full relative precision however small y is, and with
/// exact derivatives up to the fourth.
fn height_above_horizon<T: Real>(scaled_tortoise: T) -> T {
    let target = scaled_tortoise.value() - 1.0;
    // Halley's method for ln y.
    let mut logarithm = if target < 1.0 { target - 0.5 } else { libm::log(target) };
    for _ in 0..8 {
        let y = libm::exp(logarithm);
        let newton = (y + logarithm - target) / (y + 1.0);
        logarithm -= newton / (1.0 - 0.5 * newton * y / (y + 1.0));
        if newton.abs() < 1e-4 {
            break;
        }
    }
    // The Taylor series about that root supplies the last digits and the derivatives.
    let y = T::of(logarithm).exp();
    let (inverse, offset) = ((y + 1.0).recip(), scaled_tortoise - 1.0 - logarithm - y);
    let step = offset * inverse.squared();
    let fourth = ((y * 6.0 - 8.0) * y + 1.0) / 24.0;
    let third = (y * -2.0 + 1.0) / 6.0;
    y + y * inverse * offset * (((fourth * step + third) * step + 0.5) * step + 1.0)
}
